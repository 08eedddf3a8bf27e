/** The audio module, compiled once, and workers that run it. */
import { RadioError } from "../errors.js";
import { download } from "../http.js";
import type { ToWorker } from "./messages.js";

/** Set by the entry, whose address the files are beside. */
export const files = {} as { wasm: () => URL; worklet: () => URL; worker: () => Worker };

let compiling: Promise<WebAssembly.Module> | undefined;

async function compile(): Promise<WebAssembly.Module> {
  return WebAssembly.compile(await download(files.wasm())).catch((cause) => {
    throw new RadioError("unsupported", `the audio module could not start: ${cause}`, { cause });
  });
}

export async function startWorker(): Promise<Worker> {
  if (!globalThis.Worker) throw new RadioError("unsupported", "songradio/mix needs a browser");
  compiling ??= compile();
  const module = await compiling.catch((error) => {
    compiling = undefined;
    throw error;
  });
  const worker = files.worker();
  worker.postMessage({ module } satisfies ToWorker);
  return worker;
}

export const NO_WORKER =
  "the Web Worker could not start: is mix-worker.js served, and from this site?";
