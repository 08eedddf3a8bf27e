// The radios that are recorded from a release, and the short form in which they are kept.
import { createHash } from "node:crypto";
import { join } from "node:path";
import { ids, ROOT, scratch } from "../support/cli.js";
import { playRadios } from "./players.js";

export const RECORDED_RADIOS = join(ROOT, "tests/fixtures/radios.json");

const BATCH_TRACKS = 12;
const HOT_TRACKS = 5000;
/**
 * The demo dates its new releases by the clock, so the command's clock is fixed. The other hosts
 * use the real one, by which those releases are long past.
 */
const FIXED_CLOCK = { SOURCE_DATE_EPOCH: "1700000000" };

const HOT = { seed_tracks: ["t24"] };
const TAIL = { seed_tracks: ["t11990"] };

/** `players.js` gives the form. No two share a listener, so none depends on another's history. */
const RADIOS = {
  plain: { request: HOT, steps: ["next", "next"] },
  "with feedback": { request: { seed_tracks: ["t60"] }, steps: ["feedback", "feedback"] },
  personal: { request: HOT, user: "u7", steps: ["next", "restart"] },
  "personal, with feedback": { request: HOT, user: "u8", steps: ["feedback", "restart"] },
  "a new listener": { request: HOT, user: "nobody yet", steps: ["restart"] },
  "a mood": { request: { ...HOT, mood: "calm", no_explicit: true, include_seed: true } },
  filters: { request: { ...HOT, filters: { min_tempo: 120.5, target_energy: 0.8 } } },
  "a narrow filter": { request: { ...HOT, filters: { min_tempo: 175, max_energy: 0.6 } } },
  "several seeds": { request: { seed_tracks: ["t36", "t48"], seed_genres: ["metal"] } },
  adventurous: { request: { ...HOT, adventure: 0.9, diversity: 0.6, random_seed: 70_000 } },
  "an artist": { request: { seed_artists: ["THÉ_ÁMBER_ANCHORS"], blocked_tracks: ["t1"] } },
  textbook: {
    request: { seed_tracks: ["t1"], blocked_artists: ["ámber_anchors"], preset: "textbook" },
  },
  flow: { request: { ...HOT, order: "flow" }, steps: ["next"] },
  "a path": { request: { seed_tracks: ["t12"], to: "t144" }, steps: ["next"] },
  "an unknown seed": { request: { seed_tracks: ["gone-1"] } },
  "a long-tail seed": { request: TAIL, steps: ["next", "feedback"] },
  "a long-tail seed, personal": { request: TAIL, user: "u9", steps: ["feedback", "restart"] },
  "a blocked long-tail track": { request: { ...HOT, blocked_tracks: ["t11990"] } },
};

export async function buildDemo(checkout) {
  const bundle = join(scratch(), "bundle");
  const args = ["build", "--demo", "--hot", `${HOT_TRACKS}`, "--out", bundle];
  await checkout.songradio(args, { env: FIXED_CLOCK });
  return bundle;
}

/** One line: the ids, the source, what was degraded, and a digest of the tracks' every field. */
export function summarize({ tracks, source, degraded }) {
  const fields = tracks.map((track) => Object.entries(track).sort());
  const digest = createHash("sha256").update(JSON.stringify(fields)).digest("hex").slice(0, 8);
  return `${ids(tracks).join(" ")} | ${[source, ...degraded].join(" ")} | ${digest}`;
}

/** The summaries of each radio's batches, on a bundle from `buildDemo`. */
export async function recordRadios(host, checkout, bundle) {
  const setting = { checkout, bundle, count: BATCH_TRACKS, env: FIXED_CLOCK };
  const played = Object.entries(await playRadios(host, RADIOS, setting));
  return Object.fromEntries(played.map(([name, batches]) => [name, batches.map(summarize)]));
}
