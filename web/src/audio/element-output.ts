/** One track at a time, through an audio element. It plays what the mixer cannot read. */
import { tryToPlay, unload } from "./element";
import { isPlaying, type Output, position } from "./state";

export interface ElementEvents {
  onStart(): void;
  onEnd(): void;
  onFailure(): void;
}

export class ElementOutput implements Output {
  readonly #audio = new Audio();

  constructor({ onStart, onEnd, onFailure }: ElementEvents) {
    for (const event of ["playing", "pause", "timeupdate", "durationchange"]) {
      this.#audio.addEventListener(event, () => this.#publishState());
    }
    this.#audio.addEventListener("playing", onStart);
    this.#audio.addEventListener("ended", onEnd);
    this.#audio.addEventListener("error", onFailure);
  }

  load(url: string): void {
    this.#audio.src = url;
  }

  resume(): void {
    tryToPlay(this.#audio);
  }

  pause(): void {
    this.#audio.pause();
  }

  seek(seconds: number): void {
    this.#audio.currentTime = seconds;
  }

  stop(): void {
    unload(this.#audio);
  }

  #publishState(): void {
    const audio = this.#audio;
    // Events still come after a stop, when the state may be the other output's.
    if (!audio.hasAttribute("src")) return;
    isPlaying.value = !audio.paused;
    position.value = {
      seconds: audio.currentTime,
      duration: Number.isFinite(audio.duration) ? audio.duration : 0,
    };
  }
}
