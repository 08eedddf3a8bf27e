import { useSignal } from "@preact/signals";
import type { JSX } from "preact";
import { addressOf } from "../address";
import { blocked, forget, history, next, queue, showMore, unblock } from "../station";
import { Cover, TrackName } from "./cover";

function Queue(): JSX.Element {
  return (
    <>
      <ol class="tracks" aria-label="Up next">
        {queue.value.map((track, at) => (
          <li
            key={`${track.id} ${queue.value.slice(0, at).filter(({ id }) => id === track.id).length}`}
          >
            <button type="button" onClick={() => next(at + 1)}>
              <span class="number">{at + 1}</span>
              <Cover track={track} />
              <TrackName track={track} />
              <span class="aside reason">{track.reason}</span>
            </button>
          </li>
        ))}
      </ol>
      {queue.value.length === 0 && (
        <p class="quiet">Nothing else in this catalog can play with these blocks.</p>
      )}
      <button type="button" class="pill" onClick={showMore}>
        Show more
      </button>
    </>
  );
}

function History(): JSX.Element {
  return (
    <>
      <ol class="tracks" aria-label="History">
        {history.value.map((track, at) => (
          <li key={`${track.id} ${history.value.length - at}`}>
            <a href={addressOf({ seed: track.id })}>
              <Cover track={track} />
              <TrackName track={track} />
              <span class="aside">Start a radio</span>
            </a>
          </li>
        ))}
      </ol>
      {history.value.length === 0 && <p class="quiet">Nothing has been played yet.</p>}
      <div class="actions">
        {blocked.value.map((artist) => (
          <button key={artist} type="button" class="pill" onClick={() => unblock(artist)}>
            Unblock {artist}
          </button>
        ))}
        <button type="button" class="pill" onClick={forget}>
          Erase my history
        </button>
      </div>
    </>
  );
}

export function Lists(): JSX.Element {
  const shown = useSignal("Up next");
  return (
    <section class="card lists" aria-label="Tracks">
      <div class="tabs">
        {["Up next", "History"].map((name) => (
          <button
            key={name}
            type="button"
            aria-pressed={shown.value === name}
            onClick={() => (shown.value = name)}
          >
            {name}
          </button>
        ))}
      </div>
      {shown.value === "Up next" ? <Queue /> : <History />}
    </section>
  );
}
