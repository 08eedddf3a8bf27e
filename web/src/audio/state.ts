/** What the page shows of the audio, whichever output plays it. */
import { signal } from "@preact/signals";
import type { Transition } from "songradio/mix";
import { storedSignal } from "../stored-signal";

export interface Position {
  /** How far into the current track playback is. */
  seconds: number;
  /** The track's length in seconds, or 0 if that is not known. */
  duration: number;
}

export interface ActiveTransition {
  transition: Transition;
  /** The mix's time, in seconds. */
  time: number;
}

/** One way to play a track. */
export interface Output {
  resume(): void;
  pause(): void;
  seek(seconds: number): void;
  stop(): void;
}

/** Whether tracks are beat-matched, and ordered for that. */
export const mixingEnabled = storedSignal("mixing", true);
export const isPlaying = signal(false);
export const position = signal<Position>({ seconds: 0, duration: 0 });
export const activeTransition = signal<ActiveTransition>();
