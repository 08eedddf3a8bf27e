import { useSignal } from "@preact/signals";
import type { JSX } from "preact";
import { useEffect } from "preact/hooks";
import type { Radio, Track } from "songradio";
import { addressOf } from "../address";
import { history } from "../station";
import { Cover, TrackName } from "./cover";
import { ChooseFolder } from "./own-music";

const SHOWN = 12;

async function mostPlayed(radio: Radio): Promise<Track[]> {
  const session = await radio.start();
  return session.peek(SHOWN).finally(() => session.close());
}

function Shelf({ title, tracks }: { title: string; tracks: Track[] }): JSX.Element {
  return (
    <section>
      <h2>{title}</h2>
      <ul class="shelf">
        {tracks.map((track) => (
          <li key={track.id}>
            <a href={addressOf({ seed: track.id })}>
              <Cover track={track} />
              <TrackName track={track} />
            </a>
          </li>
        ))}
      </ul>
    </section>
  );
}

/** What shows before a radio starts. */
export function Welcome({ radio }: { radio: Radio }): JSX.Element {
  const popular = useSignal<Track[]>([]);
  const genres = useSignal<string[]>([]);
  useEffect(() => {
    // These are suggestions. If they fail, the search box still works and reports the cause.
    Promise.allSettled([
      mostPlayed(radio).then((tracks) => (popular.value = tracks)),
      radio.genres().then((names) => (genres.value = names)),
    ]);
  }, [radio]);
  const recent = [...new Map(history.value.map((track) => [track.id, track])).values()].slice(
    0,
    SHOWN / 2,
  );
  return (
    <div class="welcome">
      <div>
        <h1>One song in. Endless radio out.</h1>
        <p class="lead">
          Search {radio.catalog.tracks.toLocaleString("en")} tracks, or pick one below. Every skip
          and thumb reshapes what comes next.
        </p>
      </div>
      <ChooseFolder />
      {genres.value.length > 0 && (
        <ul class="chips" aria-label="Genres">
          {genres.value.slice(0, 16).map((genre) => (
            <li key={genre}>
              <a href={addressOf({ genre })}>{genre}</a>
            </li>
          ))}
        </ul>
      )}
      {recent.length > 0 && <Shelf title="Played lately" tracks={recent} />}
      {popular.value.length > 0 && <Shelf title="Most played" tracks={popular.value} />}
    </div>
  );
}
