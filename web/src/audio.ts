/** Plays the current track where the catalog has its audio, and answers the media keys. */
import { signal } from "@preact/signals";
import type { Track } from "songradio";
import { mediaUrl } from "./links";
import { current, next, notice, skip } from "./station";

/** After this many tracks in a row that will not play, the radio stops moving on by itself. */
const FAILURES = 3;
const audio = new Audio();
let wanted = true;
let failures = 0;

export const playing = signal(false);
export const position = signal({ seconds: 0, length: 0 });

export function play(): void {
  wanted = true;
  // A browser refuses sound until the listener has pressed something. The play button then shows.
  if (audio.hasAttribute("src")) audio.play().catch(() => {});
}

export function pause(): void {
  wanted = false;
  audio.pause();
}

export function seek(seconds: number): void {
  audio.currentTime = seconds;
}

function cue(track: Track | undefined): void {
  const source = mediaUrl(track?.audio_url);
  [position.value, playing.value] = [{ seconds: 0, length: 0 }, false];
  if (source) audio.src = source;
  else if (audio.hasAttribute("src")) {
    audio.removeAttribute("src");
    audio.load();
  }
  if (wanted) play();
  document.title = track ? `${track.title} · songradio` : "songradio";
  if (!navigator.mediaSession) return;
  navigator.mediaSession.metadata = track
    ? new MediaMetadata({ title: track.title, artist: track.artist, album: track.album ?? "" })
    : null;
}

export function connectAudio(): void {
  current.subscribe(cue);
  for (const event of ["playing", "pause", "timeupdate", "durationchange"]) {
    audio.addEventListener(event, () => {
      if (event === "playing") failures = 0;
      playing.value = !audio.paused;
      position.value = { seconds: audio.currentTime, length: Number.isFinite(audio.duration) ? audio.duration : 0 };
    });
  }
  audio.addEventListener("ended", () => next(1, audio.duration * 1000));
  audio.addEventListener("error", async () => {
    const message = `The audio of ${current.value?.title} could not be played.`;
    if (wanted && ++failures < FAILURES) await next();
    notice.value = message;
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
