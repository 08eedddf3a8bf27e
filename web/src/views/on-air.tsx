import type { JSX } from "preact";
import type { Radio, RadioTrack } from "songradio";
import { addressOf } from "../address";
import { loaded } from "../catalog";
import { download } from "../export";
import { ends, notice, queue, tuning } from "../station";
import { Curves } from "./curve";
import { Diagnostics } from "./diagnostics";
import { Icon } from "./icon";
import { Lists } from "./lists";
import { CatalogMap } from "./map";
import { NowPlaying } from "./now-playing";
import { Steering } from "./steering";

async function share(): Promise<void> {
  const link = location.origin + location.pathname + addressOf(tuning.value);
  try {
    await navigator.clipboard.writeText(link);
    notice.value = "A link to this radio is on your clipboard.";
  } catch {
    notice.value = `Copy this link: ${link}`;
  }
}

/** A radio that is playing. */
export function OnAir({ radio, track }: { radio: Radio; track: RadioTrack }): JSX.Element {
  const { seed, to } = ends.value;
  const tracks = [track, ...queue.value];
  const name =
    seed?.title ??
    tuning.value.genre ??
    (track.id === tuning.value.seed ? track.title : "Most played");
  return (
    <>
      <div class="masthead">
        <h1>{to ? `From ${name} to ${to.title}` : `${name} radio`}</h1>
        <div class="actions">
          <button type="button" class="pill" onClick={share}>
            <Icon name="link" /> Share
          </button>
          <button
            type="button"
            class="pill"
            aria-label="Export as M3U"
            onClick={() => download(tracks, "m3u8")}
          >
            <Icon name="download" /> M3U
          </button>
          <button
            type="button"
            class="pill"
            aria-label="Export as CSV"
            onClick={() => download(tracks, "csv")}
          >
            <Icon name="download" /> CSV
          </button>
        </div>
      </div>
      <div class="on-air">
        <NowPlaying track={track} />
        <Steering />
        <Lists />
        <section class="card insight" aria-label="Where the radio is going">
          <h2>The route ahead</h2>
          {loaded.value ? (
            <CatalogMap
              radio={radio}
              ends={[seed, to].filter((end) => end !== undefined)}
              route={tracks.slice(0, to ? 21 : 11)}
            />
          ) : (
            <p class="quiet">The map appears once the catalog has loaded.</p>
          )}
          <Curves tracks={tracks.slice(0, 51)} />
        </section>
        <Diagnostics />
      </div>
    </>
  );
}
