/** The order of the previews: the engine's radio from those that the listener liked or heard to the end. */
import { signal } from "@preact/signals";
import { Radio, RadioError, type RadioTrack } from "songradio";
import { messageOf } from "../catalog";
import { saved } from "../saved";

/** What `songradio preview` calls its bundle. */
const CATALOG = "Podcast previews";
const SHOWN = 50;
const SEEDS = 5;
const REMEMBERED = 2000;

export type Reaction = "liked" | "finished" | "skipped" | "disliked";

export const state = signal<"opening" | "open" | "none">("opening");
export const problem = signal<string>();
export const current = signal<RadioTrack>();
export const upcoming = signal<RadioTrack[]>([]);
/** The latest last. */
export const reactions = saved<[id: string, reaction: Reaction][]>("reactions", []);
const heard = saved<string[]>("heard", []);

let radio: Radio | undefined;
let folder = "./";
let last = Promise.resolve();

export function reactionTo(id: string): Reaction | undefined {
  return reactions.value.find((entry) => entry[0] === id)?.[1];
}

function latest(reaction: Reaction): string[] {
  return reactions.value.flatMap(([id, kind]) => (kind === reaction ? [id] : [])).slice(-SEEDS);
}

async function rank(radio: Radio): Promise<RadioTrack[]> {
  const seed = [...latest("finished"), ...latest("liked")].slice(-SEEDS);
  const session = await radio.start({ seed, diversity: 0.1 });
  try {
    for (const id of latest("skipped")) session.skip(id);
    for (const id of latest("disliked")) session.dislike(id);
    const tracks = await session.peek(SHOWN + heard.value.length + 1);
    // A radio leaves out its seeds, which the listener may have asked to hear again.
    const seeds = await Promise.all(seed.map((id) => radio.track(id)));
    const again = seeds.flatMap((track) =>
      track ? [{ ...track, score: 0, reason: "Heard before" }] : [],
    );
    return [...tracks, ...again].filter(
      ({ id }) => !heard.value.includes(id) && reactionTo(id) !== "disliked",
    );
  } finally {
    session.close();
  }
}

/** Makes a change and ranks again. Changes run in turn, so that quick presses each act on what the one before left. */
function change(action: () => void): Promise<void> {
  last = last.then(async () => {
    if (!radio) return;
    try {
      action();
      const tracks = await rank(radio);
      if (!current.value || heard.value.includes(current.value.id)) current.value = tracks[0];
      upcoming.value = tracks.filter(({ id }) => id !== current.value?.id).slice(0, SHOWN);
      problem.value = undefined;
    } catch (error) {
      problem.value = messageOf(error);
    }
  });
  return last;
}

function react(id: string, reaction: Reaction | undefined): void {
  const others = reactions.value.filter((entry) => entry[0] !== id).slice(-REMEMBERED);
  reactions.value = reaction ? [...others, [id, reaction]] : others;
}

function leave(id: string): void {
  heard.value = [...heard.value.slice(-REMEMBERED), id];
}

/** Goes on to the next preview. A like outlasts a skip or an ending. */
export function moveOn(reaction?: Reaction): Promise<void> {
  return change(() => {
    const id = current.value?.id;
    if (id === undefined) return;
    if (reaction === "disliked" || (reaction && reactionTo(id) !== "liked")) react(id, reaction);
    leave(id);
  });
}

export function toggleLike(): Promise<void> {
  return change(() => {
    const id = current.value?.id;
    if (id !== undefined) react(id, reactionTo(id) === "liked" ? undefined : "liked");
  });
}

export function choose(track: RadioTrack): Promise<void> {
  return change(() => {
    if (current.value && reactionTo(current.value.id)) leave(current.value.id);
    current.value = track;
  });
}

export function startAgain(): Promise<void> {
  return change(() => {
    heard.value = [];
  });
}

/** Opening is lazy, so that a bundle of songs is not downloaded only to be turned away. */
async function previewsAt(bundle: string): Promise<Radio | undefined> {
  try {
    const opened = await Radio.open({ bundle, progressive: true });
    if (opened.catalog.name === CATALOG) return opened;
    opened.close();
  } catch (error) {
    if (!(error instanceof RadioError && error.code === "not_found")) throw error;
  }
  return undefined;
}

/** The previews are the site's own bundle, or lie beside its songs under `previews/`. */
export async function openFeed(): Promise<void> {
  try {
    for (folder of ["./", "previews/"]) {
      radio = await previewsAt(`${folder}bundle/`);
      if (radio) break;
    }
    await radio?.load();
    await change(() => {});
    state.value = radio ? "open" : "none";
  } catch (error) {
    problem.value = messageOf(error);
  }
}

/** The address of a clip or of captions. */
export function mediaFile(name: string): string {
  return `${folder}media/${encodeURIComponent(name)}`;
}
