/** The order of the previews: a radio from those that the listener liked or heard to the end. */
import type { Radio, RadioTrack } from "songradio";
import { heardIds, isHeard, latestWith, reactionTo } from "./reactions";

/** The most seeds that a radio takes. As many skips and dislikes steer it. */
const MAX_SEEDS = 5;
const DIVERSITY = 0.1;

/** The previews that are neither heard nor disliked, best first: `count` or more, if there are. */
export async function rankPreviews(radio: Radio, count: number): Promise<RadioTrack[]> {
  const enjoyed = [...latestWith("finished", MAX_SEEDS), ...latestWith("liked", MAX_SEEDS)];
  const seedIds = enjoyed.slice(-MAX_SEEDS);
  const session = await radio.start({ seed: seedIds, diversity: DIVERSITY });
  try {
    for (const id of latestWith("skipped", MAX_SEEDS)) session.skip(id);
    for (const id of latestWith("disliked", MAX_SEEDS)) session.dislike(id);
    const ranked = await session.peek(count + heardIds.value.length);
    // A radio leaves out its seeds, which the listener may have asked to hear again.
    const seeds = await seedTracks(radio, seedIds);
    return [...ranked, ...seeds].filter(({ id }) => !isHeard(id) && reactionTo(id) !== "disliked");
  } finally {
    session.close();
  }
}

async function seedTracks(radio: Radio, ids: string[]): Promise<RadioTrack[]> {
  const tracks = await Promise.all(ids.map((id) => radio.track(id)));
  return tracks.flatMap((track) => (track ? [{ ...track, score: 0, reason: "Heard before" }] : []));
}
