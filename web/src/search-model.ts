/** The state of one search box: its text, its results, and the result that is highlighted. */
import { computed, signal } from "@preact/signals";
import type { Found, Radio, Track } from "songradio";
import { radio } from "./catalog";
import { messageOf } from "./errors";
import { trackName } from "./track-urls";

const MAX_RESULTS = 8;
/** A search waits this long for another letter. */
const DEBOUNCE_MS = 60;

export interface SearchResults extends Found {
  /** The text that was searched for. */
  query: string;
  error?: string;
}

export class SearchModel {
  readonly text = signal("");
  readonly query = computed(() => this.text.value.trim());
  readonly activeIndex = signal(0);
  readonly #isOpen = signal(false);
  readonly #results = signal<SearchResults>();
  readonly visibleResults = computed(() =>
    this.#isOpen.value && this.query.value ? this.#results.value : undefined,
  );

  open(): void {
    this.#isOpen.value = true;
  }

  close(): void {
    this.#isOpen.value = false;
  }

  type(text: string): void {
    this.text.value = text;
    this.open();
  }

  clear(): void {
    this.text.value = "";
    this.#results.value = undefined;
  }

  /** Moves the highlight down or up, round the ends of the list. */
  moveHighlight(step: 1 | -1): void {
    const count = this.visibleResults.value?.tracks.length || 1;
    this.activeIndex.value = (this.activeIndex.value + step + count) % count;
    this.open();
  }

  /** Searches after a short wait, and returns what cancels that. */
  scheduleSearch(): () => void {
    const controller = new AbortController();
    const timer = setTimeout(() => {
      if (this.query.value) this.#search(controller.signal);
    }, DEBOUNCE_MS);
    return () => {
      clearTimeout(timer);
      controller.abort();
    };
  }

  /** Enter may come before the results of the last letters do, so this may search first. */
  async highlightedTrack(): Promise<Track | undefined> {
    if (this.#results.value?.query !== this.query.value) await this.#search();
    return this.#results.value?.tracks[this.activeIndex.value];
  }

  async #search(abortSignal?: AbortSignal): Promise<void> {
    const results = await (radio.value && findTracks(radio.value, this.query.value, abortSignal));
    if (abortSignal?.aborted) return;
    this.#results.value = results;
    this.activeIndex.value = 0;
  }
}

async function findTracks(
  catalog: Radio,
  query: string,
  abortSignal: AbortSignal | undefined,
): Promise<SearchResults> {
  try {
    const found = await catalog.search(query, { limit: MAX_RESULTS, signal: abortSignal });
    return { ...found, tracks: withDistinctNames(found.tracks), query };
  } catch (error) {
    return { tracks: [], near: false, query, error: messageOf(error) };
  }
}

/** Catalogs list one recording under several ids, which would look like one result twice. */
function withDistinctNames(tracks: Track[]): Track[] {
  const names = tracks.map(trackName);
  return tracks.filter((track, index) => names.indexOf(trackName(track)) === index);
}
