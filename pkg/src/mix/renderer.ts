/** Renders the mix in a worker, never further ahead of the worklet than `AHEAD` chunks. */
import {
  AHEAD,
  CHUNK,
  type Chunk,
  type Command,
  type FromRenderer,
  type Loaded,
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
      this.handle();
    };
  }

  handle(command?: Command): void {
    try {
      if (command && "play" in command) this.#play(command.play, command.run, command.from);
      if (command && "cue" in command) this.#cue(command.cue);
      this.#fill();
    } catch (error) {
      postMessage({
        failure: error instanceof Error ? error.message : `${error}`,
      } satisfies FromRenderer);
    }
  }

  #play({ label, file, record }: Loaded, run: number, from: number | undefined): void {
    this.#mix?.free();
    this.#mix = new Mix(label, bytesOf(file), record, from, this.crossfade);
    this.#run = run;
    this.#ahead = 0;
    this.#ended = false;
    this.#waiting = undefined;
  }

  #cue(track: Loaded | undefined): void {
    this.#waiting = track;
    if (!this.#mix?.canCue()) return;
    if (track) this.#mix.cue(track.label, bytesOf(track.file), track.record);
    else this.#mix.uncue();
    this.#waiting = undefined;
    this.#ended = this.#ended && !track;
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
