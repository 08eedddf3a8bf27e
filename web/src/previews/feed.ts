/** The current preview and those to come, and what the listener can do to them. */
import { signal } from "@preact/signals";
import { Radio, RadioError, type RadioTrack } from "songradio";
import { messageOf } from "../errors";
import { TaskQueue } from "../task-queue";
import { rankPreviews } from "./ranking";
import { heardIds, isHeard, markHeard, type Reaction, reactionTo, setReaction } from "./reactions";

/** What `songradio preview` calls its bundle. */
const CATALOG_NAME = "Podcast previews";
/** The previews are the site's own bundle, or lie beside its songs. */
const FOLDERS = ["./", "previews/"];
const MAX_UPCOMING = 50;

/** `none` means that the site has no previews. */
export const feedState = signal<"opening" | "open" | "none">("opening");
export const feedError = signal<string>();
export const currentPreview = signal<RadioTrack>();
export const upcoming = signal<RadioTrack[]>([]);

const tasks = new TaskQueue();
let radio: Radio | undefined;
/** The one of `FOLDERS` that holds the previews. */
let feedFolder = "./";

export async function openFeed(): Promise<void> {
  try {
    for (const folder of FOLDERS) {
      feedFolder = folder;
      radio = await openIfPreviews(`${folder}bundle/`);
      if (radio) break;
    }
    await radio?.load();
    await updateFeed();
    feedState.value = radio ? "open" : "none";
  } catch (error) {
    feedError.value = messageOf(error);
  }
}

/** The URL of a clip or of captions. */
export function mediaFileUrl(name: string): string {
  return `${feedFolder}media/${encodeURIComponent(name)}`;
}

/** Goes on to the next preview. A like outlasts a skip or an ending. */
export function nextPreview(reaction?: Reaction): Promise<void> {
  return updateFeed(() => {
    const id = currentPreview.value?.id;
    if (id === undefined) return;
    const keepsLike = reactionTo(id) === "liked" && reaction !== "disliked";
    if (reaction && !keepsLike) setReaction(id, reaction);
    markHeard(id);
  });
}

export function toggleLike(): Promise<void> {
  return updateFeed(() => {
    const id = currentPreview.value?.id;
    if (id === undefined) return;
    setReaction(id, reactionTo(id) === "liked" ? undefined : "liked");
  });
}

/** The preview that is left stays in the feed, unless the listener has reacted to it. */
export function jumpTo(preview: RadioTrack): Promise<void> {
  return updateFeed(() => {
    const left = currentPreview.value;
    if (left && reactionTo(left.id)) markHeard(left.id);
    currentPreview.value = preview;
  });
}

/** Offers the previews that were heard again. */
export function startAgain(): Promise<void> {
  return updateFeed(() => {
    heardIds.value = [];
  });
}

/** Makes a change after those before it, and ranks again. A failure is shown, and not thrown. */
function updateFeed(change?: () => void): Promise<void> {
  return tasks.add(async () => {
    if (!radio) return;
    try {
      change?.();
      showRanking(await rankPreviews(radio, 1 + MAX_UPCOMING));
      feedError.value = undefined;
    } catch (error) {
      feedError.value = messageOf(error);
    }
  });
}

function showRanking(ranked: RadioTrack[]): void {
  if (!currentPreview.value || isHeard(currentPreview.value.id)) currentPreview.value = ranked[0];
  const others = ranked.filter(({ id }) => id !== currentPreview.value?.id);
  upcoming.value = others.slice(0, MAX_UPCOMING);
}

/** Opening is lazy, so that a bundle of songs is not downloaded only to be turned away. */
async function openIfPreviews(bundle: string): Promise<Radio | undefined> {
  try {
    const opened = await Radio.open({ bundle, progressive: true });
    if (opened.catalog.name === CATALOG_NAME) return opened;
    opened.close();
  } catch (error) {
    const isMissing = error instanceof RadioError && error.code === "not_found";
    if (!isMissing) throw error;
  }
  return undefined;
}
