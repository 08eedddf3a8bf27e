import { type JSX, render } from "preact";
import { Cover, TrackName } from "../views/cover";
import { IconButton } from "../views/icon";
import {
  type Aired,
  type Feed,
  feed,
  follow,
  played,
  reachable,
  tuned,
  tuneIn,
  tuneOut,
} from "./feed";
import "../styles/base.css";
import "../styles/layout.css";
import "../styles/parts.css";
import "./live.css";

const QUEUES = { picks: "Tracks picked", plans: "Transitions planned", sound: "Sound ready" };
const WAYS_IN = { matched: "Beat-matched in", fade: "Faded in", cut: "Opened the station" };

function trackOf({
  track: { id, title, artist, album },
}: Aired): Parameters<typeof Cover>[0]["track"] {
  return { id, title, artist, artists: [artist], genres: [], ...(album && { album }) };
}

function listeners(count: number): string {
  return `${count.toLocaleString("en")} ${count === 1 ? "listener" : "listeners"}`;
}

function OnAir({ now, count }: { now: Aired | undefined; count: number }): JSX.Element {
  const tempo = now?.track.tempo && `${Math.round(now.track.tempo)} BPM`;
  return (
    <section class="card now" aria-label="On the air">
      {now ? (
        <Cover track={trackOf(now)} />
      ) : (
        <span class="cover" style={{ "--hue": 20, "--x": "30%", "--y": "30%" }} />
      )}
      <div class="about" aria-live="polite">
        <p class="eyebrow">{count > 0 ? "On the air" : "Resting until someone tunes in"}</p>
        <h2>{now?.track.title ?? "Press play"}</h2>
        <p class="artist">{now?.track.artist}</p>
        <p class="quiet">{[tempo, now && WAYS_IN[now.transition]].filter(Boolean).join(" · ")}</p>
      </div>
      <div class="transport">
        <IconButton
          main
          icon={tuned.value ? "pause" : "play"}
          label={tuned.value ? "Tune out" : "Tune in"}
          onClick={tuned.value ? tuneOut : tuneIn}
        />
        <a class="pill" href="stream.mp3">
          The MP3 stream
        </a>
      </div>
    </section>
  );
}

function Queues({ queues }: Pick<Feed, "queues">): JSX.Element {
  // A packet of sound is half a second.
  const amount = (name: string, count: number): number =>
    name === "sound" ? Math.round(count * 0.496) : count;
  return (
    <section class="card queues">
      <h2>Ahead of the broadcast</h2>
      {queues.map(({ name, length, bound }) => (
        <label key={name}>
          {QUEUES[name]}
          <span class="quiet">
            {amount(name, length)} of {amount(name, bound)}
            {name === "sound" && " s"}
          </span>
          <meter max={bound} value={length} />
        </label>
      ))}
      <p class="quiet">A full queue stops the stage that fills it.</p>
    </section>
  );
}

function Live(): JSX.Element {
  const [now, ...earlier] = played.value;
  return (
    <>
      <header>
        <span class="brand">
          <img src="icon.svg" alt="" width={30} height={30} /> songradio
        </span>
      </header>
      <main class="live">
        <div class="masthead">
          <h1>{feed.value?.name ?? "Tuning in…"}</h1>
          {feed.value && <span class="badge">{listeners(feed.value.listeners)}</span>}
        </div>
        {!reachable.value && (
          <p class="card trouble" role="alert">
            The station does not answer. This page keeps trying. It is served by{" "}
            <code>songradio station</code>.
          </p>
        )}
        {feed.value && <OnAir now={now} count={feed.value.listeners} />}
        {feed.value && feed.value.queues.length > 0 && <Queues queues={feed.value.queues} />}
        {earlier.length > 0 && (
          <section class="card">
            <h2>Played before</h2>
            <ol aria-label="Played before">
              {earlier.map((aired) => (
                <li key={aired.start}>
                  <TrackName track={trackOf(aired)} />
                  <span class="quiet">{listeners(aired.listeners)}</span>
                </li>
              ))}
            </ol>
          </section>
        )}
      </main>
    </>
  );
}

played.subscribe(([now]) => {
  if (!now || !navigator.mediaSession || navigator.mediaSession.metadata?.title === now.track.title)
    return;
  document.title = `${now.track.title} · ${feed.peek()?.name}`;
  navigator.mediaSession.metadata = new MediaMetadata({
    title: now.track.title,
    artist: now.track.artist,
  });
});
render(<Live />, document.getElementById("app") as HTMLElement);
follow();
