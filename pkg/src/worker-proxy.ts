/** A backend whose work is done by `entries/worker.ts`. */
import { type Backend, platform } from "./backend.js";
import { invalid, RadioError } from "./errors.js";
import { folderUrl } from "./http.js";
import type { OpenOptions, Progress } from "./options.js";

export interface Call {
  id: number;
  method: keyof Backend;
  args: unknown[];
  token: string | undefined;
  /** With the first call. */
  options?: OpenOptions;
}

export type Answer =
  { id: number; value?: unknown; error?: [code: string, message: string] } | { progress: Progress };

export function inWorker(given: OpenOptions): Backend {
  const { bundle, edge, token, wasm, onProgress, signal: _signal, ...plain } = given;
  if (!platform.worker || !globalThis.Worker)
    throw new RadioError("unsupported", "'worker' needs a browser, and not songradio/slim");
  if (typeof bundle === "function") throw invalid("with 'worker', the bundle must be a URL");
  const module = wasm ?? (platform.wasm?.() as URL);
  // A worker's own address is not the page's.
  const options: OpenOptions = {
    ...plain,
    ...(bundle && { bundle: folderUrl(bundle).href }),
    ...(edge && { edge: folderUrl(edge).href }),
    wasm:
      typeof module === "string" || module instanceof URL
        ? new URL(module, location.href).href
        : module,
  };
  const worker = platform.worker();
  const waiting = new Map<number, [(value: unknown) => void, (error: RadioError) => void]>();
  let calls = 0;
  let failure: RadioError | undefined;
  const fail = (error: RadioError): void => {
    failure = error;
    worker.terminate();
    for (const [, reject] of waiting.values()) reject(error);
  };
  worker.onerror = () =>
    fail(
      new RadioError(
        "unsupported",
        "the Web Worker could not start: is worker.js served, and from this site?",
      ),
    );
  worker.onmessage = ({ data }: MessageEvent<Answer>) => {
    if ("progress" in data) return onProgress?.(data.progress);
    const [resolve, reject] = waiting.get(data.id) ?? [];
    waiting.delete(data.id);
    if (data.error) reject?.(new RadioError(...data.error));
    else resolve?.(data.value);
  };
  const send = async (method: keyof Backend, args: unknown[]): Promise<unknown> => {
    if (method === "close") return fail(new RadioError("closed", "the radio is closed"));
    const call: Call = {
      id: calls++,
      method,
      args,
      token: typeof token === "function" ? await token() : token,
    };
    if (failure) throw failure;
    return new Promise((resolve, reject) => {
      waiting.set(call.id, [resolve, reject]);
      worker.postMessage(method === "open" ? { ...call, options } : call);
    });
  };
  return new Proxy({} as Backend, {
    get:
      (_, method: keyof Backend) =>
      (...args: unknown[]) =>
        send(method, args),
  });
}
