/** Analysis, in a worker of its own so that it never holds up the sound. */
import { inTurn } from "../backend.js";
import { RadioError } from "../errors.js";
import { download } from "../http.js";
import type { Examined, Job, Outcome } from "./messages.js";
import { NO_WORKER, startWorker } from "./module.js";
import type { Analysis, AudioSource } from "./types.js";

/** A file is held whole in the module's memory, which ends at 4 GB. */
const MOST_BYTES = 1 << 30;

export async function blobOf(source: AudioSource): Promise<Blob> {
  return source instanceof Blob
    ? source
    : new Blob([await download(new URL(source, document.baseURI))]);
}

export function nameOf(source: AudioSource): string {
  return source instanceof Blob ? ((source as File).name ?? "audio") : `${source}`;
}

export class Analyst {
  #worker: Worker | undefined;
  #stop: ((error: RadioError) => void) | undefined;
  #closed = false;
  readonly #inTurn = inTurn();

  ask<T>(job: Job, about: string): Promise<T> {
    return this.#inTurn(async () => {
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
      // After a decoder's trap the module's memory is not to be trusted, so a failure always ends the worker.
      const error = new RadioError("damaged", `${about}: ${outcome.failure}`);
      this.#end(error);
      throw error;
    });
  }

  async examine(file: Blob, path: string): Promise<Examined> {
    if (file.size > MOST_BYTES)
      throw new RadioError("unsupported", `${path}: it is larger than the limit of 1 GB`);
    return this.ask({ examine: [file, path] }, path);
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
  const analyst = new Analyst();
  try {
    const name = nameOf(source).replace(/^.*\//, "");
    return (await analyst.examine(await blobOf(source), name)).summary;
  } finally {
    analyst.close();
  }
}
