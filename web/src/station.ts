/** The radio that is playing, and everything that a listener can do to it. */
import { batch, signal } from "@preact/signals";
import type { Degraded, Radio, RadioTrack, Session, Source, StartOptions, Track } from "songradio";
import { addressOf, readAddress, type Tuning } from "./address";
import { loadEverything, messageOf, radio } from "./catalog";
import { audioOf } from "./links";
import { saved } from "./saved";
import { mixing } from "./sound/state";

const QUEUE = 50;
const HISTORY = 200;
const NOTICE_MS = 3000;
/** The listener that `songradio build` gives an exported history to. In the demo mode, `?user=` names another. */
const USER = new URLSearchParams(location.search).get("user") ?? "me";

export const tuning = signal<Tuning>(readAddress());
export const ends = signal<{ seed?: Track | undefined; to?: Track | undefined }>({});
export const current = signal<RadioTrack>();
export const queue = signal<RadioTrack[]>([]);
/** How the queue was last computed. */
export const computed = signal<{ source: Source; ms: number; degraded: Degraded[] }>();
export const busy = signal(false);
/** What just happened, for everyone including screen readers. */
export const notice = signal("");
export const problem = signal<string>();
export const history = saved<Track[]>("history", []);
export const liked = saved<string[]>("liked", []);
export const blocked = saved<string[]>("blocked", []);

let fading: number | undefined;
notice.subscribe((text) => {
  clearTimeout(fading);
  if (text) fading = setTimeout(() => (notice.value = ""), NOTICE_MS + 40 * text.length);
});

let session: Session | undefined;
let length = QUEUE;
let last: Promise<void> = Promise.resolve();

/** Actions run one after another, so that quick presses each act on what the one before left. */
function act(action: (session: Session, track: RadioTrack) => Promise<void>): Promise<void> {
  return inTurn(async () =>
    session && current.value ? action(session, current.value) : undefined,
  );
}

function inTurn(action: () => Promise<void>): Promise<void> {
  last = last.then(async () => {
    problem.value = undefined;
    await action().catch((error) => {
      problem.value = messageOf(error);
    });
    busy.value = false;
  });
  return last;
}

/** Moves `steps` tracks on, and brings the queue up to date. */
async function advance(playing: Session, steps: number): Promise<void> {
  const began = performance.now();
  const planned = await playing.peek(length + steps);
  const how = { source: playing.source, ms: performance.now() - began, degraded: playing.degraded };
  const track =
    steps > 0 && planned.length > 0
      ? (await playing.next(Math.min(steps, planned.length))).at(-1)
      : undefined;
  batch(() => {
    if (track) {
      current.value = track;
      history.value = [track, ...history.value].slice(0, HISTORY);
    }
    [queue.value, computed.value] = [planned.slice(steps), how];
  });
}

const audible = new WeakMap<Radio, boolean>();

/** Judged once for a catalog, by the first track of its first radio. */
async function hasAudio(catalog: Radio, from: StartOptions): Promise<boolean> {
  if (!audible.has(catalog)) {
    const probe = await catalog.start(from);
    const [first] = await probe.peek(1).finally(() => probe.close());
    audible.set(catalog, first !== undefined && audioOf(first) !== undefined);
  }
  return audible.get(catalog) === true;
}

async function tuneIn(): Promise<void> {
  const [catalog, wanted] = [radio.value, readAddress()];
  const { seed, genre, to, mood, adventure } = wanted;
  session?.close();
  [session, length] = [undefined, QUEUE];
  batch(() => {
    [tuning.value, current.value, queue.value, notice.value] = [wanted, undefined, [], ""];
    ends.value = {};
    busy.value = (seed ?? genre) !== undefined;
  });
  if (!catalog || !busy.value) return;
  const from = seed === undefined ? { genres: [genre as string] } : { seed, includeSeed: true };
  const order =
    mixing.value && to === undefined && (await hasAudio(catalog, from)) ? "flow" : "varied";
  session = await catalog.start({
    ...from,
    to,
    mood,
    adventure,
    order,
    user: USER,
    blockedArtists: blocked.value,
  });
  await advance(session, 1);
  const unknown = computed.value?.degraded.includes("unknown_seed");
  const [first, end] = await Promise.all(
    [seed, to].map((id) => (id === undefined || unknown ? undefined : catalog.track(id))),
  );
  ends.value = { seed: first, to: end };
  if (unknown) notice.value = "That is not in this catalog, so something else stands in.";
}

export function followAddress(): void {
  addEventListener("hashchange", () => inTurn(tuneIn));
  inTurn(tuneIn).then(() =>
    loadEverything().catch((error) => {
      problem.value = messageOf(error);
    }),
  );
}

export function go(wanted: Partial<Tuning>): void {
  const address = addressOf({
    mood: tuning.value.mood,
    adventure: tuning.value.adventure,
    ...wanted,
  });
  if (address === location.hash) inTurn(tuneIn);
  else location.hash = address;
}

/** Starts a radio on a catalog that has just replaced another. */
export function restart(wanted: Partial<Tuning>): Promise<void> {
  window.history.pushState(null, "", addressOf(wanted));
  return inTurn(tuneIn);
}

export const retry = (): Promise<void> =>
  session && current.value ? act((playing) => advance(playing, 0)) : inTurn(tuneIn);

/** `heardMs` is given when the track was listened to. */
export const next = (steps = 1, heardMs?: number): Promise<void> =>
  act((playing, track) => {
    if (heardMs !== undefined) playing.played(track.id, heardMs);
    notice.value = "";
    return advance(playing, steps);
  });

export const skip = (): Promise<void> =>
  act((playing, track) => {
    playing.skip(track.id);
    notice.value = `Skipped. Moving away from ${track.title}.`;
    return advance(playing, 1);
  });

export const like = (): Promise<void> =>
  act(async (playing, track) => {
    if (liked.value.includes(track.id)) return;
    playing.like(track.id);
    [liked.value, notice.value] = [
      [track.id, ...liked.value].slice(0, 1000),
      `More like ${track.title} is coming up.`,
    ];
    await advance(playing, 0);
  });

export const dislike = (): Promise<void> =>
  act((playing, track) => {
    playing.dislike(track.id);
    [liked.value, notice.value] = [
      liked.value.filter((id) => id !== track.id),
      `Less like ${track.title} from now on.`,
    ];
    return advance(playing, 1);
  });

export const block = (): Promise<void> =>
  act((playing, track) => {
    const artist = track.artists[0] ?? track.artist;
    playing.blockArtist(artist);
    [blocked.value, notice.value] = [
      [...new Set([...blocked.value, artist])].slice(-1000),
      `${artist} will not be played again.`,
    ];
    return advance(playing, 1);
  });

export function unblock(artist: string): void {
  [blocked.value, notice.value] = [
    blocked.value.filter((name) => name !== artist),
    `${artist} can play again in your next radio.`,
  ];
}

export function steer(change: Partial<Pick<Tuning, "mood" | "adventure">>): Promise<void> {
  tuning.value = { ...tuning.value, ...change };
  window.history.replaceState(null, "", addressOf(tuning.value));
  return act((playing) => {
    playing.steer(change);
    return advance(playing, 0);
  });
}

export const showMore = (): Promise<void> =>
  act((playing) => {
    length += QUEUE;
    return advance(playing, 0);
  });

export const forget = (): Promise<void> =>
  inTurn(async () => {
    await radio.value?.forget(USER);
    [history.value, liked.value, blocked.value, notice.value] = [
      [],
      [],
      [],
      "Your history, thumbs and blocks are erased.",
    ];
  });
