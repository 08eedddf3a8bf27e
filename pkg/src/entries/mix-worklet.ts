/** Plays the chunks that the worker sends, and tells it of each, which lets it render one more. */
import { AHEAD, CHUNK, type Chunk, type Progress, type ToWorklet } from "../mix/messages.js";

declare const AudioWorkletProcessor: new () => { readonly port: MessagePort };
declare function registerProcessor(name: string, processor: unknown): void;

/** A pause or an interruption fades over this many frames, so that it does not click. */
const RAMP = 512;

class Player extends AudioWorkletProcessor {
  #worker: MessagePort | undefined;
  #queue: Chunk[] = [];
  /** The next frame of the first chunk. */
  #at = 0;
  #run = 0;
  #gain = 1;
  #paused = false;
  #closed = false;
  /** False until enough is queued to start on. */
  #flowing = false;
  #underruns = 0;

  constructor() {
    super();
    this.port.onmessage = ({ data }: MessageEvent<ToWorklet>) => {
      if ("paused" in data) this.#paused = data.paused;
      else if ("run" in data) this.#run = Math.max(this.#run, data.run);
      else if ("closed" in data) {
        this.#closed = true;
      } else {
        this.#worker = data.worker;
        data.worker.onmessage = ({ data: chunk }: MessageEvent<Chunk>) => {
          this.#run = Math.max(this.#run, chunk.run);
          this.#queue.push(chunk);
        };
      }
    };
  }

  /** The chunk to play from, if any. */
  #front(): Chunk | undefined {
    const isOld = this.#queue[0] !== undefined && this.#queue[0].run !== this.#run;
    if (isOld && (this.#gain === 0 || !this.#flowing)) {
      this.#queue = this.#queue.filter((chunk) => chunk.run === this.#run);
      this.#at = 0;
      this.#flowing = false;
      this.#gain = this.#paused ? 0 : 1;
    }
    this.#flowing ||=
      this.#queue.length >= AHEAD / 2 || this.#queue.some((chunk) => chunk.status.ended);
    return this.#flowing && !(this.#paused && this.#gain === 0) ? this.#queue[0] : undefined;
  }

  process(_: unknown, [[left, right]]: [[Float32Array, Float32Array]]): boolean {
    const chunk = this.#front();
    if (!chunk) return !this.#closed;
    const { run, samples, status } = chunk;
    if (this.#at === 0) {
      this.port.postMessage({ run, status, underruns: this.#underruns } satisfies Progress);
    }
    const step = (this.#paused || run !== this.#run ? -1 : 1) / RAMP;
    for (let frame = 0; frame < left.length; frame++, this.#at++) {
      this.#gain = Math.min(1, Math.max(0, this.#gain + step));
      left[frame] = this.#gain * (samples[2 * this.#at] ?? 0);
      right[frame] = this.#gain * (samples[2 * this.#at + 1] ?? 0);
    }
    if (this.#at >= CHUNK) {
      this.#queue.shift();
      this.#worker?.postMessage(run);
      this.#at = 0;
      this.#flowing = this.#queue.length > 0;
      if (!this.#flowing && !status.ended && run === this.#run) this.#underruns++;
    }
    return !this.#closed;
  }
}

registerProcessor("songradio-mix", Player);
