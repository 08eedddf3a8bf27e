/** Renders the mix in a worker, never further ahead of the worklet than `AHEAD` chunks. */
import {
  AHEAD,
  CHUNK,
  type Chunk,
  type FromRenderer,
  type Loaded,
  type Order,
  type Status,
} from "./messages.js";
import { Mix } from "./wasm/songradio.js";

declare const FileReaderSync: new () => { readAsArrayBuffer(blob: Blob): ArrayBuffer };

export function bytesOf(file: Blob): Uint8Array {
  return new Uint8Array(new FileReaderSync().readAsArrayBuffer(file));
}

export class Renderer {
  #mix: Mix | undefined;
  #run = 0;
  /** Chunks that were sent and are not heard yet. */
  #ahead = 0;
  #ended = false;
  /** A cue that waits for an overlap to end. */
  #waiting: Loaded | undefined;

  constructor(
    private readonly worklet: MessagePort,
    private readonly crossfade: number,
  ) {
    worklet.onmessage = ({ data: run }: MessageEvent<number>) => {
      if (run === this.#run) this.#ahead--;
      this.obey();
    };
  }

  obey(order?: Order): void {
    try {
      if (order && "play" in order) this.#play(order.play, order.run, order.from);
      if (order && "cue" in order) this.#cue(order.cue);
      this.#fill();
    } catch (error) {
      postMessage({
        failure: error instanceof Error ? error.message : `${error}`,
      } satisfies FromRenderer);
    }
  }

  #play({ label, file, kept }: Loaded, run: number, from: number | undefined): void {
    this.#mix?.free();
    this.#mix = new Mix(label, bytesOf(file), kept, from, this.crossfade);
    [this.#run, this.#ahead, this.#ended, this.#waiting] = [run, 0, false, undefined];
  }

  #cue(track: Loaded | undefined): void {
    this.#waiting = track;
    if (!this.#mix?.canCue()) return;
    if (track) this.#mix.cue(track.label, bytesOf(track.file), track.kept);
    else this.#mix.uncue();
    [this.#waiting, this.#ended] = [undefined, this.#ended && !track];
    postMessage({ run: this.#run, picture: this.#mix.picture() } satisfies FromRenderer);
  }

  #fill(): void {
    for (; this.#mix && !this.#ended && this.#ahead < AHEAD; this.#ahead++) {
      if (this.#waiting) this.#cue(this.#waiting);
      const status: Status = this.#mix.status();
      const samples = this.#mix.render(CHUNK);
      this.#ended = status.ended;
      this.worklet.postMessage({ run: this.#run, samples, status } satisfies Chunk, [
        samples.buffer,
      ]);
    }
  }
}
