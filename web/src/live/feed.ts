/** A live station's feed, and its stream. */
import { computed, signal } from "@preact/signals";

export interface Aired {
  track: { id: string; title: string; artist: string; album: string | null; tempo: number | null };
  /** In seconds of the station's sound. */
  start: number;
  duration: number;
  transition: "matched" | "fade" | "cut";
  listeners: number;
}

export interface Feed {
  name: string;
  listeners: number;
  position: number;
  /** The newest first. */
  played: Aired[];
  queues: { name: "picks" | "plans" | "sound"; length: number; bound: number }[];
}

const EVERY_MS = 1000;
const audio = new Audio();
/** The station's position when this page tuned in. */
let tunedAt = 0;

export const feed = signal<Feed>();
export const reachable = signal(true);
export const tuned = signal(false);
/** What this page has heard, which its browser's buffer keeps a little behind the station. */
const heard = signal<number>();

export const played = computed(() => {
  const all = feed.value?.played ?? [];
  const current = all.findIndex(({ start }) => start <= (heard.value ?? Number.POSITIVE_INFINITY));
  return all.slice(Math.max(0, current));
});

async function refresh(): Promise<void> {
  try {
    feed.value = await (await fetch("now")).json();
    reachable.value = true;
  } catch {
    reachable.value = false;
  }
  heard.value = tuned.value && audio.currentTime > 0 ? tunedAt + audio.currentTime : undefined;
}

export async function tuneIn(): Promise<void> {
  tuned.value = true;
  // The address is new each time, so that no browser plays what it kept.
  audio.src = `stream.mp3?${Date.now()}`;
  audio.play().catch(() => {});
  await refresh();
  tunedAt = feed.value?.position ?? 0;
}

export function tuneOut(): void {
  tuned.value = false;
  audio.removeAttribute("src");
  audio.load();
}

export async function follow(): Promise<never> {
  navigator.mediaSession?.setActionHandler("play", tuneIn);
  navigator.mediaSession?.setActionHandler("pause", tuneOut);
  for (;;) {
    await refresh();
    if (tuned.value && reachable.value && (audio.error || audio.ended)) await tuneIn();
    await new Promise((resolve) => setTimeout(resolve, EVERY_MS));
  }
}
