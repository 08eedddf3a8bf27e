/** A bundle's files, from wherever they are, through the browser's cache. */
import { type Folder, platform } from "../backend.js";
import type { Database } from "../database.js";
import { RadioError } from "../errors.js";
import { download, folderUrl } from "../http.js";
import type { OpenOptions } from "../options.js";
import type { Manifest } from "../schema.js";
import { viewOf } from "./wasm.js";

const MANIFEST = "manifest.json";

export class Files {
  /** For messages and keys. It ends as a folder's name does. */
  readonly name: string;
  readonly folder: Folder | undefined;
  readonly #url: URL | undefined;
  readonly #closing = new AbortController();

  constructor(
    bundle: NonNullable<OpenOptions["bundle"]>,
    private readonly database: Database,
  ) {
    if (typeof bundle === "function")
      this.folder = { name: "", read: async (path) => viewOf(await bundle(path)) };
    else {
      this.folder = platform.folder?.(bundle);
      this.#url = this.folder ? undefined : folderUrl(bundle);
    }
    this.name = this.folder?.name ?? `${this.#url?.origin}${this.#url?.pathname}`;
  }

  #fetch(path: string, init: RequestInit = {}): Promise<Uint8Array> {
    if (this.folder) return this.folder.read(path);
    // A signed URL's query goes with every file.
    return download(new URL(path + this.#url?.search, this.#url), {
      ...init,
      signal: this.#closing.signal,
    });
  }

  /** The newest manifest, or offline the one last used. */
  async manifest(): Promise<Manifest> {
    const key = this.name + MANIFEST;
    const kept = async (): Promise<Manifest | undefined> =>
      this.#url ? this.database.get("files", key) : undefined;
    const offline = globalThis.navigator?.onLine === false && (await kept());
    if (offline) return offline;
    try {
      const manifest = JSON.parse(
        new TextDecoder().decode(await this.#fetch(MANIFEST, { cache: "no-cache" })),
      );
      if (manifest?.format) return manifest;
      throw new RadioError("damaged", `${key} is not a songradio manifest`);
    } catch (cause) {
      const last = cause instanceof RadioError && cause.code === "network" && (await kept());
      if (last) return last;
      throw cause instanceof SyntaxError
        ? new RadioError("damaged", `${key} is cut short or is not JSON`, { cause })
        : cause;
    }
  }

  /** Hands a chunk to `accept`, which throws if it is damaged. Only a chunk that was accepted is kept. */
  async chunk<T>(path: string, accept: (bytes: Uint8Array) => T): Promise<T> {
    const key = this.name + path;
    if (!this.#url) return accept(await this.#fetch(path));
    const sources = [
      () => this.database.get<Uint8Array>("files", key),
      () => this.#fetch(path),
      () => this.#fetch(path, { cache: "no-store" }),
    ];
    let failure: unknown;
    for (const source of sources) {
      const bytes = await source();
      try {
        if (!bytes) continue;
        const accepted = accept(bytes);
        if (source !== sources[0]) await this.database.put("files", key, bytes);
        return accepted;
      } catch (error) {
        if (!(error instanceof RadioError && error.code === "damaged")) throw error;
        failure = error;
      }
    }
    throw failure;
  }

  async isKept(path: string): Promise<boolean> {
    return !this.#url || (await this.database.keys("files", this.name + path)).length > 0;
  }

  /** Makes `manifest` the one to open offline, and drops the chunks of earlier bundles. */
  async keepOnly(manifest: Manifest, paths: string[]): Promise<void> {
    if (!this.#url) return;
    await this.database.put("files", this.name + MANIFEST, manifest);
    const wanted = new Set(paths.map((path) => this.name + path));
    for (const key of await this.database.keys("files", `${this.name}chunks/`)) {
      if (!wanted.has(key)) await this.database.delete("files", key);
    }
  }

  close(): void {
    this.#closing.abort(new RadioError("closed", "the radio is closed"));
  }
}
