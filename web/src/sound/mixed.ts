/** Tracks beat-matched into each other. The mixer is loaded when the first of them plays. */
import type { Track } from "songradio";
import type { Mixer, MixState } from "songradio/mix";
import { audioOf } from "../links";
import { canPlay } from "./plain";
import { blend, type Output, playing, position, underruns } from "./state";

/** A mix passes over at most this many tracks that nothing can play, to find one to move into. */
const PASSED = 5;

export interface MixedEvents {
  onNext(id: string): void;
  onEnd(): void;
  onFailure(): void;
}

/** Ten seconds of nothing. Browsers give the media keys only to a page whose audio element plays. */
function silence(): HTMLAudioElement {
  const header =
    "RIFF\xa4\x38\x01\0WAVEfmt \x10\0\0\0\x01\0\x01\0\x40\x1f\0\0\x40\x1f\0\0\x01\0\x08\0data\x80\x38\x01\0";
  const parts = [
    Uint8Array.from(header, (letter) => letter.charCodeAt(0)),
    new Uint8Array(80_000).fill(128),
  ];
  return Object.assign(new Audio(URL.createObjectURL(new Blob(parts, { type: "audio/wav" }))), {
    loop: true,
  });
}

export class Mixed implements Output {
  #opening: Promise<Mixer> | undefined;
  #mixer: Mixer | undefined;
  #keys: HTMLAudioElement | undefined;
  /** Each rises when what an earlier call awaits is no longer wanted. */
  #plays = 0;
  #cues = 0;
  #active = false;
  /** The next track waits for this, so that it does not hold up the one that is to play now. */
  #loaded = false;

  constructor(private readonly events: MixedEvents) {}

  #show({ seconds, duration, time, transition, ...state }: MixState): void {
    if (!this.#active) return;
    [playing.value, underruns.value] = [state.playing, state.underruns];
    position.value = { seconds, length: duration };
    blend.value = transition && { transition, time };
  }

  async #open(): Promise<Mixer> {
    const { Mixer } = await import("songradio/mix");
    const onError = (): void => {
      this.#opening = this.#mixer = undefined;
      if (this.#active) this.events.onFailure();
    };
    this.#mixer = await Mixer.open({
      ...this.events,
      onChange: (state) => this.#show(state),
      onError,
    });
    return this.#mixer;
  }

  /** Rejects if the track cannot be mixed. */
  async load(id: string, url: string): Promise<void> {
    const turn = ++this.#plays;
    [this.#active, this.#loaded] = [true, false];
    this.#opening ??= this.#open();
    const mixer = await this.#opening.catch((error) => {
      this.#opening = undefined;
      throw error;
    });
    if (turn === this.#plays) await mixer.play(id, url);
    this.#loaded ||= turn === this.#plays;
  }

  /** Cues the first of `queue` that can play. If only an audio element can, this track plays to its end instead. */
  async follow(queue: Track[]): Promise<void> {
    const turn = ++this.#cues;
    for (const track of queue.slice(0, PASSED)) {
      const url = audioOf(track);
      if (turn !== this.#cues || !this.#active || !this.#loaded) return;
      try {
        return await this.#mixer?.cue(track.id, url);
      } catch {
        if (!url || (await canPlay(url))) return;
      }
    }
    if (queue.length === 0) await this.#mixer?.cue();
  }

  resume(): void {
    this.#mixer?.resume();
    this.#keys ??= silence();
    this.#keys.play().catch(() => {});
  }

  pause(): void {
    this.#mixer?.pause();
    this.#keys?.pause();
  }

  seek(seconds: number): void {
    this.#mixer?.seek(seconds);
  }

  stop(): void {
    this.#plays++;
    this.#active = false;
    this.pause();
    blend.value = undefined;
  }
}
