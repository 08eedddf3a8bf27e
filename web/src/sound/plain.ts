/** One track at a time, through an audio element. It plays what the mixer cannot fetch or decode. */
import { type Output, playing, position } from "./state";

export interface PlainEvents {
  onStart(): void;
  onEnd(): void;
  onFailure(): void;
}

export class Plain implements Output {
  readonly #audio = new Audio();

  constructor({ onStart, onEnd, onFailure }: PlainEvents) {
    const audio = this.#audio;
    for (const event of ["playing", "pause", "timeupdate", "durationchange"]) {
      audio.addEventListener(event, () => {
        if (!audio.hasAttribute("src")) return;
        playing.value = !audio.paused;
        position.value = {
          seconds: audio.currentTime,
          length: Number.isFinite(audio.duration) ? audio.duration : 0,
        };
      });
    }
    audio.addEventListener("playing", onStart);
    audio.addEventListener("ended", onEnd);
    audio.addEventListener("error", onFailure);
  }

  load(url: string): void {
    this.#audio.src = url;
  }

  resume(): void {
    // A browser refuses sound until the listener has pressed something. The play button then shows.
    this.#audio.play().catch(() => {});
  }

  pause(): void {
    this.#audio.pause();
  }

  seek(seconds: number): void {
    this.#audio.currentTime = seconds;
  }

  stop(): void {
    this.#audio.removeAttribute("src");
    this.#audio.load();
  }
}

export function canPlay(url: string): Promise<boolean> {
  return new Promise((resolve) => {
    const probe = new Audio();
    Object.assign(probe, {
      preload: "metadata",
      onloadedmetadata: () => resolve(true),
      onerror: () => resolve(false),
    });
    probe.src = url;
  });
}
