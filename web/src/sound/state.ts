/** What the page shows of the sound, whichever way it is played. */
import { signal } from "@preact/signals";
import type { Transition } from "songradio/mix";
import { saved } from "../saved";

/** Whether tracks are beat-matched, and ordered for that. */
export const mixing = saved("mixing", true);
export const playing = signal(false);
export const position = signal({ seconds: 0, length: 0 });
/** The transition under way, and the mix's time. */
export const blend = signal<{ transition: Transition; time: number }>();
export const underruns = signal(0);

/** One way to play a track. */
export interface Output {
  resume(): void;
  pause(): void;
  seek(seconds: number): void;
  stop(): void;
}
