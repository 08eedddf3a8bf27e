import type { JSX } from "preact";
import { Cover, TrackName } from "../views/cover";
import { Card, reasonFor } from "./card";
import { choose, current, problem, startAgain, state, upcoming } from "./feed";

function Upcoming(): JSX.Element {
  return (
    <section class="card upcoming">
      <h2 id="upcoming">Up next</h2>
      {upcoming.value.length === 0 && <p class="quiet">This is the last one.</p>}
      <ol class="tracks" aria-labelledby="upcoming">
        {upcoming.value.map((track) => (
          <li key={track.id}>
            <button type="button" onClick={() => choose(track).then(() => scrollTo({ top: 0 }))}>
              <Cover track={track} />
              <TrackName
                track={{
                  ...track,
                  artist: [track.album, reasonFor(track)].filter(Boolean).join(" · "),
                }}
              />
            </button>
          </li>
        ))}
      </ol>
    </section>
  );
}

function Feed(): JSX.Element {
  if (state.value === "opening")
    return problem.value ? (
      <h1>The previews could not be opened</h1>
    ) : (
      <h1 class="waiting">Finding previews…</h1>
    );
  if (state.value === "none")
    return (
      <div>
        <h1>This catalog has no previews</h1>
        <p class="lead">
          Make some with <code>songradio preview podcasts --out feed</code>, and serve that folder.
        </p>
      </div>
    );
  if (!current.value)
    return (
      <div class="masthead">
        <h1>You have heard every preview</h1>
        <button type="button" class="pill" onClick={startAgain}>
          Start again
        </button>
      </div>
    );
  return (
    <>
      <h1>A minute of each episode</h1>
      <div class="feed">
        <Card track={current.value} />
        <Upcoming />
      </div>
    </>
  );
}

export function Page(): JSX.Element {
  return (
    <>
      <header>
        <a class="brand" href="./">
          <img src="icon.svg" alt="" width={30} height={30} /> songradio
        </a>
      </header>
      <main>
        <Feed />
        {problem.value && (
          <p class="card trouble" role="alert">
            {problem.value}
          </p>
        )}
      </main>
    </>
  );
}
