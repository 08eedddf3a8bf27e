import type { Backend, Found } from "./backend.js";
import { Client } from "./client.js";
import { abortable, checkWhole, invalid, RadioError } from "./errors.js";
import type { HotSet } from "./local/hot-set.js";
import { call } from "./local/wasm.js";
import { type Abortable, type OpenOptions, type StartOptions, toRequest } from "./options.js";
import type { Track } from "./schema.js";
import { Session } from "./session.js";
import { inWorker } from "./worker-proxy.js";

const MOST_ROWS = 2 ** 24;
const NO_VECTOR = new Float32Array();

export interface CatalogInfo {
  name: string;
  /** The catalog was generated, and its songs do not exist. */
  synthetic: boolean;
  tracks: number;
  /** Rows run from 0 to just under this. */
  hotTracks: number;
  builtAt: Date;
}

export interface Neighbours {
  /** Rows of the hot set, nearest first. */
  rows: Uint32Array;
  /** Their cosines. */
  scores: Float32Array;
}

/** A catalog to play from. */
export class Radio {
  #closed = false;
  readonly #backend: Backend;

  private constructor(
    backend: Backend,
    readonly catalog: CatalogInfo,
  ) {
    this.#backend = backend;
  }

  /** With a `bundle` alone, it resolves once the hot set is in memory. */
  static async open(options: OpenOptions): Promise<Radio> {
    options?.signal?.throwIfAborted();
    const backend = options?.worker ? inWorker(options) : new Client(options ?? {});
    try {
      const manifest = await abortable(backend.open().then(backend.manifest), options.signal);
      const { name = "", synthetic = false, tracks = 0, hot_tracks = 0, built_at = 0 } = manifest;
      return new Radio(backend, {
        name,
        synthetic,
        tracks,
        hotTracks: hot_tracks,
        builtAt: new Date(built_at * 1000),
      });
    } catch (error) {
      backend.close();
      throw error;
    }
  }

  get #open(): Backend {
    if (this.#closed) throw new RadioError("closed", "the radio is closed");
    return this.#backend;
  }

  /** Resolves once the hot set is in memory. */
  async load({ signal }: Abortable = {}): Promise<void> {
    return abortable(this.#open.load(), signal);
  }

  /** An unknown seed is no error: the most played tracks stand in, and `degraded` says so. */
  async start(options: StartOptions = {}): Promise<Session> {
    const [backend, request] = [this.#open, toRequest(options)];
    options.signal?.throwIfAborted();
    const starting = backend
      .start(request, options.plays)
      .then((handle) => new Session(backend, handle));
    return abortable(starting, options.signal).catch((error) => {
      starting.then((session) => session.close()).catch(() => {});
      throw error;
    });
  }

  /** Finds tracks by words of their title and artist, blind to case and accents. The last word may be unfinished. */
  async search(
    text: string,
    { limit = 10, signal }: Abortable & { limit?: number } = {},
  ): Promise<Found> {
    return abortable(
      this.#open.search(String(text).slice(0, 128), checkWhole("limit", limit, 1, 50)),
      signal,
    );
  }

  async track(id: string, { signal }: Abortable = {}): Promise<Track | undefined> {
    return abortable(this.#open.track(String(id)), signal);
  }

  async genres({ signal }: Abortable = {}): Promise<string[]> {
    return abortable(this.#open.genres(), signal);
  }

  /** Erases a listener's history and taste, on this device and at the edge. */
  async forget(user?: string): Promise<void> {
    return this.#open.forget(user);
  }

  get #hot(): HotSet {
    const backend = this.#open;
    if (!(backend instanceof Client))
      throw new RadioError(
        "unsupported",
        "this method is synchronous, so it cannot reach a Web Worker",
      );
    if (backend.hot?.loaded) return backend.hot;
    throw new RadioError(
      "not_loaded",
      "this method needs the hot set: open with a 'bundle', and await radio.load()",
    );
  }

  /**
   * The tracks of the hot set that sound most like a track, which is left out, or like a vector.
   * `ef` is how many tracks' neighbours are looked at: more is slower and more exact. It may be below `count`.
   */
  nearest(
    seed: string | ArrayLike<number>,
    count: number,
    { ef = Math.max(count, 64) }: { ef?: number } = {},
  ): Neighbours {
    const { engine } = this.#hot;
    const [keep, expand] = [
      checkWhole("count", Math.min(count, MOST_ROWS), 0, MOST_ROWS),
      checkWhole("ef", Math.min(ef, MOST_ROWS), 1, MOST_ROWS),
    ];
    const row = typeof seed === "string" ? this.row(seed) : undefined;
    if (typeof seed === "string" && row === undefined)
      throw new RadioError("not_found", `the hot set has no track '${seed}'`);
    if (typeof seed?.length !== "number")
      throw invalid("the seed must be a track's id or a vector");
    const found = call(() =>
      engine.nearest(
        row,
        typeof seed === "string" ? NO_VECTOR : new Float32Array(seed),
        keep,
        expand,
      ),
    );
    const length = found.length / 2;
    return {
      rows: found.slice(0, length),
      scores: new Float32Array(found.buffer.slice(4 * length)),
    };
  }

  /** A track's row, if it is in the hot set. */
  row(id: string): number | undefined {
    return call(() => this.#hot.engine.row(String(id)));
  }

  trackId(row: number): string {
    return call(() =>
      this.#hot.engine.trackId(checkWhole("row", row, 0, this.catalog.hotTracks - 1)),
    );
  }

  /** A row's embedding, at length one. It is empty for a track that has none. */
  vector(row: number): Float32Array {
    return this.#hot.engine.vector(checkWhole("row", row, 0, this.catalog.hotTracks - 1));
  }

  /** The size of the engine's memory, which all radios of a page share, and how many vectors this one has scored. */
  stats(): { memoryBytes: number; vectorsScored: number } {
    return {
      memoryBytes: this.#hot.memory.buffer.byteLength,
      vectorsScored: this.#hot.engine.scored(),
    };
  }

  /** Frees the hot set, stops downloads, and closes every session. */
  close(): void {
    if (!this.#closed) this.#backend.close();
    this.#closed = true;
  }

  [Symbol.dispose](): void {
    this.close();
  }
}
