import { useSignal } from "@preact/signals";
import type { JSX } from "preact";
import { useEffect, useId } from "preact/hooks";
import type { Found, Track } from "songradio";
import { messageOf, radio } from "../catalog";
import { nameOf } from "../links";
import { Cover, TrackName } from "./cover";
import { Icon } from "./icon";

const TYPING_MS = 60;

/** A combobox that finds tracks as one types. */
export function Search({
  label,
  onChoose,
}: {
  label: string;
  onChoose: (track: Track) => void;
}): JSX.Element {
  const id = useId();
  const text = useSignal("");
  const found = useSignal<Found & { text: string; failure?: string }>();
  const active = useSignal(0);
  const open = useSignal(false);
  const [catalog, wanted] = [radio.value, text.value.trim()];

  async function find(signal?: AbortSignal): Promise<void> {
    const result = await catalog
      ?.search(wanted, { limit: 8, signal })
      .catch((error) => ({ tracks: [], near: false, failure: messageOf(error) }));
    // Catalogs list one recording under several ids, which would look like one result twice.
    const tracks =
      result?.tracks.filter(
        (track, at, all) => all.findIndex((other) => nameOf(other) === nameOf(track)) === at,
      ) ?? [];
    if (!signal?.aborted)
      [found.value, active.value] = [result && { ...result, tracks, text: wanted }, 0];
  }

  useEffect(() => {
    const abort = new AbortController();
    if (wanted) setTimeout(() => abort.signal.aborted || find(abort.signal), TYPING_MS);
    return () => abort.abort();
  }, [wanted, catalog]);

  const shown = open.value && wanted ? found.value : undefined;
  const tracks = shown?.tracks ?? [];

  function choose(track: Track | undefined): void {
    if (!track) return;
    [text.value, found.value] = ["", undefined];
    onChoose(track);
  }

  async function onKeyDown(event: KeyboardEvent): Promise<void> {
    const step = { ArrowDown: 1, ArrowUp: tracks.length - 1 }[event.key];
    if (event.isComposing) return;
    if (event.key === "Escape") open.value = false;
    else if (step !== undefined) {
      event.preventDefault();
      [active.value, open.value] = [(active.value + step) % (tracks.length || 1), true];
    } else if (event.key === "Enter" && wanted) {
      // Enter may come before the results of the last letters do.
      if (found.value?.text !== wanted) await find();
      choose(found.value?.tracks[active.value]);
    }
  }

  const remark =
    shown?.failure ??
    (tracks.length === 0
      ? "No track matches that."
      : shown?.near
        ? "No exact match. These come nearest."
        : "");
  return (
    <div class="search">
      <Icon name="search" />
      <input
        type="text"
        role="combobox"
        aria-label={label}
        placeholder={label}
        autocomplete="off"
        spellcheck={false}
        aria-autocomplete="list"
        aria-controls={id}
        aria-expanded={tracks.length > 0}
        aria-activedescendant={tracks.length > 0 ? `${id}-${active}` : undefined}
        value={text.value}
        onInput={(event) => {
          [text.value, open.value] = [event.currentTarget.value, true];
        }}
        onFocus={() => (open.value = true)}
        onBlur={() => (open.value = false)}
        onKeyDown={onKeyDown}
      />
      <div class="results" hidden={!shown}>
        {remark && <p role="status">{remark}</p>}
        <div id={id} role="listbox" aria-label="Matching tracks" hidden={tracks.length === 0}>
          {tracks.map((track, at) => (
            <div
              key={track.id}
              id={`${id}-${at}`}
              role="option"
              tabIndex={-1}
              aria-selected={at === active.value}
              onMouseDown={(event) => {
                event.preventDefault();
                choose(track);
              }}
            >
              <Cover track={track} />
              <TrackName track={track} />
              <span class="aside">{track.year}</span>
            </div>
          ))}
        </div>
      </div>
    </div>
  );
}
