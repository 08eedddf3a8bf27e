/** What `Radio` asks of whatever does the work. Every argument and result can cross to a Web Worker. */
import type { Bytes } from "./options.js";
import type {
  Degraded,
  Feedback,
  Manifest,
  Play,
  RadioTrack,
  Request,
  Source,
  Track,
} from "./schema.js";

export interface Drawn {
  tracks: RadioTrack[];
  source: Source;
  degraded: Degraded[];
}

export interface Draw {
  count: number;
  /** Count the tracks as played. Otherwise they stay first in the queue. */
  take: boolean;
  /** It empties the queue. */
  feedback?: Feedback | undefined;
}

export interface Found {
  tracks: Track[];
  /** Nothing matched every word, and these come nearest. */
  near: boolean;
}

export interface ListenEvent {
  type: "play" | "skip" | "like" | "dislike";
  track_id: string;
  ms_played?: number | undefined;
}

export interface Backend {
  /** Loads as much as must be there before the radio can be used. */
  open(): Promise<void>;
  manifest(): Promise<Manifest>;
  load(): Promise<void>;
  /** Gives a number for the other calls. */
  start(request: Request, plays?: Play[]): Promise<number>;
  draw(session: number, draw: Draw): Promise<Drawn>;
  report(session: number, event: ListenEvent): Promise<void>;
  end(session: number): Promise<void>;
  search(text: string, limit: number): Promise<Found>;
  track(id: string): Promise<Track | undefined>;
  genres(): Promise<string[]>;
  forget(user: string | undefined): Promise<void>;
  close(): Promise<void>;
}

/** What differs between browsers, Node and workerd. Each entry file fills it in. */
export const platform: {
  wasm?: () => Promise<WebAssembly.Module | Bytes | URL> | WebAssembly.Module | URL;
  worker?: () => Worker;
  /** Reads a bundle from a folder, and gives `undefined` for a URL. */
  folder?: (bundle: string | URL) => Folder | undefined;
} = {};

export interface Folder {
  name: string;
  read(path: string): Promise<Uint8Array>;
  /** A listener's stored record. */
  listener?(model: bigint, key: bigint): Promise<Uint8Array | undefined>;
}

/** Runs tasks one after another, whether or not they fail. */
export function inTurn(): <T>(task: () => Promise<T>) => Promise<T> {
  let last: Promise<unknown> = Promise.resolve();
  return (task) => {
    const next = last.then(task);
    last = next.catch(() => {});
    return next;
  };
}

/** Shares one run of `task` among its callers. A failure is not kept. */
export function once<T>(task: () => Promise<T>): () => Promise<T> {
  let running: Promise<T> | undefined;
  return () =>
    (running ??= task().catch((error) => {
      running = undefined;
      throw error;
    }));
}
