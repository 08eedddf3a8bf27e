/** A backend whose work is done in a Web Worker, by `entries/worker.ts`. */
import type { Backend } from "./backend.js";
import { invalid, RadioError } from "./errors.js";
import { folderUrl } from "./http.js";
import type { OpenOptions, Progress } from "./options.js";
import { platform } from "./platform.js";

/** A message to the Web Worker. */
export interface Call {
  id: number;
  method: keyof Backend;
  args: unknown[];
  token: string | undefined;
  /** With the first call. */
  options?: OpenOptions;
}

/** A message from the Web Worker. */
export type Answer =
  { id: number; value?: unknown; error?: [code: string, message: string] } | { progress: Progress };

interface Pending {
  resolve(value: unknown): void;
  reject(error: RadioError): void;
}

/** The options that can cross to a Web Worker. URLs are absolute, since it has its own address. */
function workerOptions(given: OpenOptions): OpenOptions {
  const {
    bundle,
    edge,
    wasm,
    token: _token,
    onProgress: _progress,
    signal: _signal,
    ...plain
  } = given;
  if (typeof bundle === "function") throw invalid("with 'worker', the bundle must be a URL");
  const options: OpenOptions = plain;
  if (bundle) options.bundle = folderUrl(bundle).href;
  if (edge) options.edge = folderUrl(edge).href;
  const module = wasm ?? (platform.wasm?.() as URL);
  const isUrl = typeof module === "string" || module instanceof URL;
  options.wasm = isUrl ? new URL(module, location.href).href : module;
  return options;
}

/** Matches a Web Worker's answers with the calls that were sent to it. */
class Connection {
  readonly #worker: Worker;
  readonly #workerOptions: OpenOptions;
  readonly #pending = new Map<number, Pending>();
  #nextId = 0;
  #failure: RadioError | undefined;

  constructor(private readonly options: OpenOptions) {
    if (!platform.worker || !globalThis.Worker) {
      throw new RadioError("unsupported", "'worker' needs a browser, and not songradio/slim");
    }
    this.#workerOptions = workerOptions(options);
    this.#worker = platform.worker();
    this.#worker.onmessage = ({ data }: MessageEvent<Answer>) => this.#receive(data);
    this.#worker.onerror = () => {
      const message = "the Web Worker could not start: is worker.js served, and from this site?";
      this.#fail(new RadioError("unsupported", message));
    };
  }

  async send(method: keyof Backend, args: unknown[]): Promise<unknown> {
    if (method === "close") return this.#fail(new RadioError("closed", "the radio is closed"));
    const id = this.#nextId++;
    const { token } = this.options;
    const call: Call = {
      id,
      method,
      args,
      token: typeof token === "function" ? await token() : token,
    };
    if (method === "open") call.options = this.#workerOptions;
    if (this.#failure) throw this.#failure;
    return new Promise((resolve, reject) => {
      this.#pending.set(id, { resolve, reject });
      this.#worker.postMessage(call);
    });
  }

  #receive(answer: Answer): void {
    if ("progress" in answer) {
      this.options.onProgress?.(answer.progress);
      return;
    }
    const pending = this.#pending.get(answer.id);
    this.#pending.delete(answer.id);
    if (answer.error) pending?.reject(new RadioError(...answer.error));
    else pending?.resolve(answer.value);
  }

  #fail(error: RadioError): void {
    this.#failure = error;
    this.#worker.terminate();
    for (const pending of this.#pending.values()) pending.reject(error);
  }
}

/** Each method of the result sends its name and arguments to a new Web Worker. */
export function inWorker(options: OpenOptions): Backend {
  const connection = new Connection(options);
  return new Proxy({} as Backend, {
    get(_target, method: keyof Backend) {
      return (...args: unknown[]) => connection.send(method, args);
    },
  });
}
