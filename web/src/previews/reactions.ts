/** What the listener has heard and thought of previews, kept between visits. */
import { storedSignal } from "../stored-signal";

/** Each list keeps this many earlier entries when it takes a new one. */
const MAX_REMEMBERED = 2000;

export type Reaction = "liked" | "finished" | "skipped" | "disliked";

/** The latest last. */
const reactions = storedSignal<[id: string, reaction: Reaction][]>("reactions", []);
/** The previews that are not to be offered again. */
export const heardIds = storedSignal<string[]>("heard", []);

export function reactionTo(previewId: string): Reaction | undefined {
  const [, reaction] = reactions.value.find(([id]) => id === previewId) ?? [];
  return reaction;
}

/** The ids of the last `count` previews that had this reaction, the latest last. */
export function latestWith(wanted: Reaction, count: number): string[] {
  const matching = reactions.value.filter(([, reaction]) => reaction === wanted);
  return matching.slice(-count).map(([id]) => id);
}

/** Replaces any earlier reaction to the preview. `undefined` only removes that. */
export function setReaction(previewId: string, reaction: Reaction | undefined): void {
  const others = reactions.value.filter(([id]) => id !== previewId).slice(-MAX_REMEMBERED);
  reactions.value = reaction ? [...others, [previewId, reaction]] : others;
}

export function isHeard(previewId: string): boolean {
  return heardIds.value.includes(previewId);
}

export function markHeard(previewId: string): void {
  heardIds.value = [...heardIds.value.slice(-MAX_REMEMBERED), previewId];
}
