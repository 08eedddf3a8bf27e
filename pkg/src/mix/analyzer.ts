/** Analysis, in a worker of its own so that it never holds up the sound. */

import { RadioError } from "../errors.js";
import { download } from "../http.js";
import { taskQueue } from "../tasks.js";
import type { AnalyzedFile, Job, Outcome } from "./messages.js";
import { NO_WORKER, startWorker } from "./module.js";
import type { Analysis, AudioSource } from "./types.js";

/** A file is held whole in the module's memory, which ends at 4 GB. */
const MAX_BYTES = 1 << 30;

export async function blobOf(source: AudioSource): Promise<Blob> {
  return source instanceof Blob
    ? source
    : new Blob([await download(new URL(source, document.baseURI))]);
}

export function nameOf(source: AudioSource): string {
  return source instanceof Blob ? ((source as File).name ?? "audio") : `${source}`;
}

export class Analyzer {
  #worker: Worker | undefined;
  #stop: ((error: RadioError) => void) | undefined;
  #closed = false;
  readonly #enqueue = taskQueue();

  run<T>(job: Job, about: string): Promise<T> {
    return this.#enqueue(async () => {
      this.#worker ??= await startWorker();
      const worker = this.#worker;
      const outcome = await new Promise<Outcome>((resolve, reject) => {
        this.#stop = reject;
        worker.onmessage = ({ data }) => resolve(data);
        worker.onerror = () => this.#end(new RadioError("unavailable", NO_WORKER));
        if (this.#closed) this.close();
        else worker.postMessage(job);
      });
      if ("value" in outcome) return outcome.value as T;
      // After a decoder's trap the module's memory is not to be trusted, so a failure always ends
      // the worker.
      const error = new RadioError("damaged", `${about}: ${outcome.failure}`);
      this.#end(error);
      throw error;
    });
  }

  async analyze(file: Blob, path: string): Promise<AnalyzedFile> {
    if (file.size > MAX_BYTES) {
      throw new RadioError("unsupported", `${path}: it is larger than the limit of 1 GB`);
    }
    return this.run({ analyze: [file, path] }, path);
  }

  #end(error: RadioError): void {
    this.#worker?.terminate();
    this.#worker = undefined;
    this.#stop?.(error);
  }

  close(): void {
    this.#closed = true;
    this.#end(new RadioError("closed", "the mixer is closed"));
  }
}

/** Finds a file's tags, tempo, beats, key and loudness. */
export async function analyze(source: AudioSource): Promise<Analysis> {
  const analyzer = new Analyzer();
  try {
    const name = nameOf(source).replace(/^.*\//, "");
    return (await analyzer.analyze(await blobOf(source), name)).summary;
  } finally {
    analyzer.close();
  }
}
