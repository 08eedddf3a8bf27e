/** The engine with its bundle: it brings each chunk that the engine asks for. */
import { once } from "../backend.js";
import { RadioError } from "../errors.js";
import type { OpenOptions } from "../options.js";
import type { Manifest } from "../schema.js";
import { encodeManifest } from "./encode.js";
import type { Files } from "./files.js";
import { call, Engine, loadWasm, missingIn, toError } from "./wasm.js";

/** The kinds before these are the arrays, the lookup and the ids, which the synchronous methods need. */
const isText = (id: number): boolean => id >> 20 >= 5;
const AT_ONCE = 6;
/** Text stays in memory while all chunks together are within the first size, and always up to the second. */
const [ALL_BYTES, TEXT_BYTES] = [93e6, 2e6];

/**
 * Starts no task after one has failed, and lets those under way settle before it rejects, so that a retry does not join
 * a fetch that is about to fail.
 */
async function each<T>(
  items: T[],
  task: (item: T) => Promise<void>,
  atOnce = AT_ONCE,
): Promise<void> {
  const queue = items.values();
  const failures: unknown[] = [];
  const drain = async (): Promise<void> => {
    for (const item of queue)
      if (!failures.length) await task(item).catch((error) => failures.push(error));
  };
  await Promise.all(Array.from({ length: atOnce }, drain));
  if (failures.length) throw failures[0];
}

export class HotSet {
  loaded = false;
  #closed = false;
  /** The bytes held in arrays, and in text. */
  #arrays = 0;
  #text = 0;
  readonly #supplies = new Map<number, Promise<void>>();
  /** Each chunk's path and size. */
  readonly #chunks: Map<number, [string, number]>;

  private constructor(
    private readonly opened: Engine,
    readonly files: Files,
    readonly manifest: Manifest,
    private readonly indexPath: string,
    readonly memory: WebAssembly.Memory,
    private readonly options: OpenOptions,
  ) {
    this.#chunks = new Map(
      Array.from(opened.absent(), (id) => [id, opened.chunk(id) as [string, number]]),
    );
  }

  static async open(
    files: Files,
    reading: Promise<Manifest>,
    options: OpenOptions,
  ): Promise<HotSet> {
    const [{ memory }, manifest] = await Promise.all([loadWasm(options.wasm), reading]);
    const prefix = files.name && `${files.name}: `;
    const path = call(() => Engine.indexPath(encodeManifest(manifest)), prefix);
    const engine = await files.chunk(path, (index) =>
      call(() => new Engine(encodeManifest(manifest), index), prefix),
    );
    return new HotSet(engine, files, manifest, path, memory, options);
  }

  get engine(): Engine {
    if (this.#closed) throw new RadioError("closed", "the radio is closed");
    return this.opened;
  }

  #supply(id: number): Promise<void> {
    let supply = this.#supplies.get(id);
    if (!supply) {
      const accept = (bytes: Uint8Array): void => {
        call(() => this.engine.supply(id, bytes), this.files.name && `${this.files.name}: `);
        if (isText(id)) this.#text += bytes.length;
        else this.#arrays += bytes.length;
      };
      supply = this.files.chunk(this.#chunks.get(id)?.[0] ?? "", accept);
      this.#supplies.set(id, supply);
      supply.catch(() => this.#supplies.delete(id));
    }
    return supply;
  }

  #trim(): void {
    if (this.#text <= Math.max(TEXT_BYTES, ALL_BYTES - this.#arrays)) return;
    this.engine.unloadText();
    this.#text = 0;
    for (const id of this.#supplies.keys()) if (isText(id)) this.#supplies.delete(id);
  }

  /** Calls `work` until it has every chunk that it needs. */
  async run<T>(work: (engine: Engine) => T): Promise<T> {
    for (;;) {
      try {
        const result = work(this.engine);
        this.#trim();
        return result;
      } catch (thrown) {
        const missing = missingIn(thrown);
        if (!missing) throw toError(thrown);
        await each(missing, (id) => this.#supply(id), missing.length);
      }
    }
  }

  readonly load = once(async (): Promise<void> => {
    const ids = [...this.#chunks.keys()];
    const resident = ids.filter((id) => !isText(id));
    const size = (id: number): number => this.#chunks.get(id)?.[1] ?? 0;
    const total = resident.reduce((sum, id) => sum + size(id), 0);
    let loaded = 0;
    await each(resident, async (id) => {
      await this.#supply(id);
      loaded += size(id);
      this.options.onProgress?.({ loaded, total });
    });
    this.loaded = true;
    if (this.options.offline) {
      await each(ids, async (id) => {
        if (!(await this.files.isKept(this.#chunks.get(id)?.[0] ?? ""))) await this.#supply(id);
        this.#trim();
      });
    }
    await this.files.keepOnly(this.manifest, [
      this.indexPath,
      ...Array.from(this.#chunks.values(), ([path]) => path),
    ]);
  });

  close(): void {
    if (!this.#closed) this.opened.free();
    this.#closed = true;
  }
}
