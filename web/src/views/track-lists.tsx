/** The queue and the history, as two tabs. */
import { useSignal } from "@preact/signals";
import type { JSX } from "preact";
import type { Track } from "songradio";
import { eraseHistory, next, unblockArtist } from "../player/actions";
import { lengthenQueue } from "../player/session";
import { blockedArtists, playHistory, queue } from "../player/state";
import { hashOf } from "../radio-link";
import { Cover, TrackName } from "./cover";

const TABS = ["Up next", "History"] as const;
type Tab = (typeof TABS)[number];

export function TrackLists(): JSX.Element {
  const selected = useSignal<Tab>("Up next");
  function select(tab: Tab): void {
    selected.value = tab;
  }
  return (
    <section class="card lists" aria-label="Tracks">
      <div class="tabs">
        {TABS.map((tab) => (
          <button
            key={tab}
            type="button"
            aria-pressed={selected.value === tab}
            onClick={() => select(tab)}
          >
            {tab}
          </button>
        ))}
      </div>
      {selected.value === "Up next" ? <Queue /> : <History />}
    </section>
  );
}

function Queue(): JSX.Element {
  const tracks = queue.value;
  return (
    <>
      <ol class="tracks" aria-label="Up next">
        {tracks.map((track, index) => (
          <li key={queueKey(track, tracks.slice(0, index))}>
            <button type="button" onClick={() => next(index + 1)}>
              <span class="number">{index + 1}</span>
              <Cover track={track} />
              <TrackName track={track} />
              <span class="aside reason">{track.reason}</span>
            </button>
          </li>
        ))}
      </ol>
      {tracks.length === 0 && (
        <p class="quiet">Nothing else in this catalog can play with these blocks.</p>
      )}
      <button type="button" class="pill" onClick={lengthenQueue}>
        Show more
      </button>
    </>
  );
}

/** A key that stays as the queue moves up. A small catalog may queue one track several times. */
function queueKey(track: Track, earlier: Track[]): string {
  const repeats = earlier.filter(({ id }) => id === track.id).length;
  return `${track.id} ${repeats}`;
}

function History(): JSX.Element {
  const tracks = playHistory.value;
  return (
    <>
      <ol class="tracks" aria-label="History">
        {tracks.map((track, index) => (
          <li key={`${track.id} ${tracks.length - index}`}>
            <a href={hashOf({ seed: track.id })}>
              <Cover track={track} />
              <TrackName track={track} />
              <span class="aside">Start a radio</span>
            </a>
          </li>
        ))}
      </ol>
      {tracks.length === 0 && <p class="quiet">Nothing has been played yet.</p>}
      <div class="actions">
        {blockedArtists.value.map((artist) => (
          <button key={artist} type="button" class="pill" onClick={() => unblockArtist(artist)}>
            Unblock {artist}
          </button>
        ))}
        <button type="button" class="pill" onClick={eraseHistory}>
          Erase my history
        </button>
      </div>
    </>
  );
}
