/** The engine with its bundle. It brings each chunk that the engine asks for. */
import { RadioError } from "../errors.js";
import type { OpenOptions } from "../options.js";
import type { Manifest } from "../schema.js";
import { forEachConcurrently, once } from "../tasks.js";
import type { Files } from "./files.js";
import { callEngine, Engine, loadWasm, missingChunks, toRadioError } from "./wasm.js";

const CONCURRENT_DOWNLOADS = 6;
/** Text stays in memory while all chunks together are within this. */
const MAX_CHUNK_BYTES = 93e6;
/** This much text stays in memory however large the arrays are. */
const MIN_TEXT_BYTES = 2e6;

type Chunk = ReturnType<Engine["absentChunks"]>[number];

export class HotSet {
  /** Every chunk is in memory, but for those of text. */
  loaded = false;
  #isClosed = false;
  #arrayBytes = 0;
  #textBytes = 0;
  readonly #chunks = new Map<number, Chunk>();
  /** The chunks that the engine holds, or that are on their way to it. */
  readonly #supplied = new Map<Chunk, Promise<void>>();

  private constructor(
    private readonly openEngine: Engine,
    readonly files: Files,
    readonly manifest: Manifest,
    private readonly indexPath: string,
    readonly memory: WebAssembly.Memory,
    private readonly options: OpenOptions,
  ) {
    for (const chunk of openEngine.absentChunks()) this.#chunks.set(chunk.handle, chunk);
  }

  /** Loads the engine and the bundle's index. */
  static async open(
    files: Files,
    readingManifest: Promise<Manifest>,
    options: OpenOptions,
  ): Promise<HotSet> {
    const [{ memory }, manifest] = await Promise.all([loadWasm(options.wasm), readingManifest]);
    const indexPath = callEngine(() => Engine.indexPath(manifest), files.name);
    const engine = await files.chunk(indexPath, (index) =>
      callEngine(() => new Engine(manifest, index), files.name),
    );
    return new HotSet(engine, files, manifest, indexPath, memory, options);
  }

  get engine(): Engine {
    if (this.#isClosed) throw new RadioError("closed", "the radio is closed");
    return this.openEngine;
  }

  /** Whether the catalog has tracks beyond these. */
  get hasLongTail(): boolean {
    return this.manifest.tracks !== this.manifest.hot_tracks;
  }

  /** Calls `work` until the engine has every chunk that it needs. */
  async run<T>(work: (engine: Engine) => T): Promise<T> {
    for (;;) {
      try {
        const result = work(this.engine);
        this.#limitText();
        return result;
      } catch (thrown) {
        const handles = missingChunks(thrown);
        if (!handles) throw toRadioError(thrown);
        const chunks = handles.map((handle) => this.#chunk(handle));
        await forEachConcurrently(chunks, chunks.length, (chunk) => this.#supply(chunk));
      }
    }
  }

  /** Loads all but the text, and makes this the bundle to open offline. */
  readonly load = once(async (): Promise<void> => {
    const chunks = [...this.#chunks.values()];
    await this.#loadWithProgress(chunks.filter((chunk) => !chunk.isText));
    this.loaded = true;
    if (this.options.offline) await this.#cache(chunks);
    const paths = chunks.map((chunk) => chunk.path);
    await this.files.keepOnly(this.manifest, [this.indexPath, ...paths]);
  });

  close(): void {
    if (!this.#isClosed) this.openEngine.free();
    this.#isClosed = true;
  }

  async #loadWithProgress(chunks: Chunk[]): Promise<void> {
    const total = chunks.reduce((sum, chunk) => sum + chunk.bytes, 0);
    let loaded = 0;
    await forEachConcurrently(chunks, CONCURRENT_DOWNLOADS, async (chunk) => {
      await this.#supply(chunk);
      loaded += chunk.bytes;
      this.options.onProgress?.({ loaded, total });
    });
  }

  /** A chunk goes through the engine, because only one that it has verified is cached. */
  async #cache(chunks: Chunk[]): Promise<void> {
    await forEachConcurrently(chunks, CONCURRENT_DOWNLOADS, async (chunk) => {
      if (!(await this.files.isCached(chunk.path))) await this.#supply(chunk);
      this.#limitText();
    });
  }

  #chunk(handle: number): Chunk {
    const chunk = this.#chunks.get(handle);
    if (chunk) return chunk;
    throw new RadioError("damaged", `${this.files.name}: the index lacks a chunk that is needed`);
  }

  #supply(chunk: Chunk): Promise<void> {
    const underWay = this.#supplied.get(chunk);
    if (underWay) return underWay;

    const supplying = this.files.chunk(chunk.path, (bytes) => {
      callEngine(() => this.engine.supply(chunk.handle, bytes), this.files.name);
      if (chunk.isText) this.#textBytes += bytes.length;
      else this.#arrayBytes += bytes.length;
    });
    this.#supplied.set(chunk, supplying);
    supplying.catch(() => this.#supplied.delete(chunk));
    return supplying;
  }

  /** Frees all text once there is too much of it. */
  #limitText(): void {
    if (this.#textBytes <= Math.max(MIN_TEXT_BYTES, MAX_CHUNK_BYTES - this.#arrayBytes)) return;
    this.engine.unloadText();
    this.#textBytes = 0;
    for (const chunk of this.#supplied.keys()) {
      if (chunk.isText) this.#supplied.delete(chunk);
    }
  }
}
