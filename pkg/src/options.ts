import { invalid } from "./errors.js";
import type { Filters, Mood, Order, Play, Preset, Request } from "./schema.js";

export type Bytes = ArrayBuffer | ArrayBufferView;

export interface Abortable {
  signal?: AbortSignal;
}

/** How much of the hot set is in memory, in bytes. */
export interface Progress {
  loaded: number;
  total: number;
}

/** Where a radio gets its catalog, and how it runs. */
export interface OpenOptions extends Abortable {
  /**
   * The URL of a bundle's folder; in Node, also a path. Or a function that gives each file.
   * Without it, the edge computes everything and no WebAssembly is loaded.
   */
  bundle?: string | URL | ((path: string) => Bytes | Promise<Bytes>);
  /** The URL of a songradio Worker or origin. */
  edge?: string | URL;
  /** The listener's JWT for the edge, or a function that gives the current one. */
  token?: string | (() => string | Promise<string>);
  /**
   * Open at once, and load only the tracks around a seed before its first playlist.
   * It is always so with an `edge`.
   */
  progressive?: boolean;
  /** Also keep every title in the browser, so that search and new radios work offline. */
  offline?: boolean;
  /** Run in a Web Worker. The synchronous methods are then not available. */
  worker?: boolean;
  /** `false` keeps nothing in IndexedDB. */
  persist?: boolean;
  /** The engine's module, its bytes or its URL. Only `songradio/slim` needs it. */
  wasm?: WebAssembly.Module | Bytes | string | URL;
  onProgress?: (progress: Progress) => void;
}

/** What to play, and for whom. */
export interface StartOptions extends Abortable {
  /** A track's id, or several. There may be five seeds of all kinds together. */
  seed?: string | string[];
  artists?: string[];
  genres?: string[];
  /** Play the seed first. */
  includeSeed?: boolean;
  /** A track to travel to, in `steps` tracks (20 by default). The radio then stays around it. */
  to?: string;
  steps?: number;
  /** Whose history and taste to use and keep. Without it or a token, nothing is kept. */
  user?: string;
  /** Plays to take the listener's taste from, in place of what is stored. */
  plays?: Play[];
  mood?: Mood;
  filters?: Filters;
  noExplicit?: boolean;
  blockedArtists?: string[];
  blockedTracks?: string[];
  /** Play only tracks that have one of these genres. */
  onlyGenres?: string[];
  blockedGenres?: string[];
  /** Play only tracks whose audio lies in one of these folders, such as `"Jazz/Live"`. */
  onlyFolders?: string[];
  blockedFolders?: string[];
  /** Play no song that is among the listener's listens or in their history. */
  unheard?: boolean;
  /** Let Christmas music play all year. */
  anySeason?: boolean;
  /** From 0 to 1: how unlike each other the tracks should be. 0.3 by default. */
  diversity?: number;
  /** From 0, familiar, to 1, adventurous. 0.5 by default. */
  adventure?: number;
  /** `"flow"`, for mixing, moves by short steps of tempo, key and energy. */
  order?: Order;
  preset?: Preset;
  /** Any whole number but 0 varies the playlist, in the same way each time. */
  randomSeed?: number;
}

/** The field of the request that each option becomes. */
const FIELDS: Record<keyof StartOptions, keyof Request | null> = {
  seed: "seed_tracks",
  artists: "seed_artists",
  genres: "seed_genres",
  includeSeed: "include_seed",
  to: "to",
  steps: "steps",
  user: "user_id",
  mood: "mood",
  filters: "filters",
  noExplicit: "no_explicit",
  blockedArtists: "blocked_artists",
  blockedTracks: "blocked_tracks",
  onlyGenres: "only_genres",
  blockedGenres: "blocked_genres",
  onlyFolders: "only_folders",
  blockedFolders: "blocked_folders",
  unheard: "unheard",
  anySeason: "any_season",
  diversity: "diversity",
  adventure: "adventure",
  order: "order",
  preset: "preset",
  randomSeed: "random_seed",
  plays: null,
  signal: null,
};

/** A misspelt option is refused, since ignoring a block would play what was forbidden. */
export function toRequest(options: StartOptions): Request {
  if (typeof options !== "object") {
    throw invalid("start takes an object, such as { seed: 'track-id' }");
  }
  const request: Record<string, unknown> = {};
  for (const [name, value] of Object.entries(options)) {
    if (!Object.hasOwn(FIELDS, name)) {
      throw invalid(`there is no option '${name}'. There are: ${Object.keys(FIELDS).join(", ")}`);
    }
    const field = FIELDS[name as keyof StartOptions];
    if (!field || value == null) continue;
    request[field] = name === "seed" ? [value].flat() : value;
  }
  if (options.filters) {
    const given = Object.entries(options.filters).filter(([, bound]) => bound !== undefined);
    request.filters = Object.fromEntries(given);
  }
  return request;
}
