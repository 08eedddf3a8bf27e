/** What the page, the workers and the worklet say to each other. */
import type { Manifest } from "../schema.js";
import type { Analysis, Lane, Transition } from "./types.js";

export const RATE = 44_100;
/**
 * Frames in a chunk.
 * The worker renders at most `AHEAD` chunks, 1.5 s, beyond what has been heard.
 */
export const CHUNK = 4096;
export const AHEAD = 16;

export interface AnalyzedFile {
  /** The whole analysis, which only the module reads. */
  record: Uint8Array;
  summary: Analysis;
  cover: Uint8Array<ArrayBuffer> | undefined;
}

export type Bundle = [Manifest, [path: string, bytes: Uint8Array][]];

/** A track that is ready to mix. Each time that one is played or cued, it gets a new `label`. */
export interface Loaded {
  label: number;
  file: Blob;
  record: Uint8Array;
}

/** Each job is answered with a value, or with the cause of its failure. */
export type Job =
  { analyze: [file: Blob, path: string] } | { bundle: [files: Uint8Array[], name: string] };
export type Outcome = { value: unknown } | { failure: string };

/** A `run` lasts from one `play` or `seek` to the next. */
export type Command =
  | { worklet: MessagePort; crossfade: number }
  | { play: Loaded; run: number; from: number | undefined }
  | { cue: Loaded | undefined };

export type ToWorker = { module: WebAssembly.Module } | Job | Command;

export type Picture = Omit<Transition, "lanes"> & {
  lanes: (Omit<Lane, "id"> & { label: number })[];
};

export interface Status {
  label: number;
  seconds: number;
  duration: number;
  time: number;
  /** Nothing follows this chunk until a track is cued. */
  ended: boolean;
}

export interface Chunk {
  run: number;
  /** Left and right by turns. */
  samples: Float32Array;
  status: Status;
}

export type ToWorklet =
  { worker: MessagePort } | { paused: boolean } | { run: number } | { closed: true };

/** Sent as a chunk begins to sound. */
export interface Progress {
  run: number;
  status: Status;
  underruns: number;
}

export type FromRenderer = { run: number; picture: Picture | undefined } | { failure: string };
