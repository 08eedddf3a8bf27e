/** Plays the radio where the catalog has its audio, and answers the media keys. */
import type { Track } from "songradio";
import { audioOf, imageOf } from "../links";
import { current, next, notice, queue, skip } from "../station";
import { Mixed } from "./mixed";
import { Plain } from "./plain";
import { mixing, type Output, playing, position } from "./state";

/** After this many tracks in a row that will not play, the radio stops moving on by itself. */
const FAILURES = 3;
let wanted = true;
let failures = 0;
let output: Output | undefined;
/** The track that the mix has moved into by itself, and the length of the one that it left. */
let arrived: string | undefined;
let heardMs = 0;
let turns = 0;

const moveOn = (): Promise<void> => next(1, heardMs);

const plain = new Plain({
  onStart: () => (failures = 0),
  onEnd: moveOn,
  async onFailure() {
    const message = `The audio of ${current.value?.title} could not be played.`;
    if (wanted && ++failures < FAILURES) await next();
    notice.value = message;
  },
});

const mixed = new Mixed({
  async onNext(id) {
    const passed = queue.value.slice(
      0,
      Math.max(
        0,
        queue.value.findIndex((track) => track.id === id),
      ),
    );
    arrived = id;
    await next(passed.length + 1, heardMs);
    if (passed[0]) notice.value = `The audio of ${passed[0].title} could not be played.`;
  },
  onEnd: moveOn,
  onFailure: () => start(current.value, false),
});

export function play(): void {
  wanted = true;
  output?.resume();
}

export function pause(): void {
  wanted = false;
  output?.pause();
}

export function seek(seconds: number): void {
  output?.seek(seconds);
}

async function start(track: Track | undefined, mix: boolean, from = 0): Promise<void> {
  const [turn, url] = [++turns, track && audioOf(track)];
  output?.stop();
  [output, position.value, playing.value] = [undefined, { seconds: 0, length: 0 }, false];
  if (!track || !url) return;
  output = mix ? mixed : plain;
  if (!mix) plain.load(url);
  else {
    const loaded = await mixed.load(track.id, url).then(
      () => true,
      () => false,
    );
    if (turn !== turns) return;
    if (!loaded) return start(track, false, from);
    failures = 0;
    mixed.follow(queue.value);
  }
  if (from > 0) seek(from);
  if (wanted) play();
}

function announce(track: Track | undefined): void {
  document.title = track ? `${track.title} · songradio` : "songradio";
  if (!navigator.mediaSession) return;
  const artwork = [track && imageOf(track)].flatMap((src) => (src ? [{ src }] : []));
  navigator.mediaSession.metadata = track
    ? new MediaMetadata({
        title: track.title,
        artist: track.artist,
        album: track.album ?? "",
        artwork,
      })
    : null;
}

export function switchMixing(): void {
  mixing.value = !mixing.value;
  start(current.value, mixing.value, position.value.seconds);
}

export function connectSound(): void {
  position.subscribe(({ seconds }) => {
    // By the time that a track's end is told, the position may be the next one's.
    const ms = seconds * 1000;
    queueMicrotask(() => (heardMs = ms));
  });
  current.subscribe((track) => {
    announce(track);
    if (!track || track.id !== arrived) start(track, mixing.peek());
    arrived = undefined;
  });
  queue.subscribe((tracks) => {
    if (output === mixed) mixed.follow(tracks);
  });
  const keys: [MediaSessionAction, MediaSessionActionHandler][] = [
    ["play", play],
    ["pause", pause],
    ["nexttrack", () => skip()],
    ["previoustrack", () => seek(0)],
    ["seekto", ({ seekTime }) => seek(seekTime ?? 0)],
  ];
  for (const [action, handler] of keys) navigator.mediaSession?.setActionHandler(action, handler);
}
