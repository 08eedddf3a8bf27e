/** Plays the current preview's clip, and reads its captions. */
import { signal } from "@preact/signals";
import type { Track } from "songradio";
import { current, mediaFile, moveOn } from "./feed";

export interface Caption {
  start: number;
  end: number;
  text: string;
  speaker: string | undefined;
}

const audio = new Audio();
/** The feed is silent until the listener presses play, and then runs on by itself. */
let wanted = false;

export const playing = signal(false);
export const seconds = signal(0);
export const length = signal(0);
export const captions = signal<Caption[]>([]);
export const trouble = signal("");

export function toggle(): void {
  wanted = audio.paused;
  if (wanted) audio.play().catch(() => {});
  else audio.pause();
}

export function seek(time: number): void {
  audio.currentTime = time;
}

function caption(cue: TextTrackCue): Caption {
  const html = (cue as VTTCue).getCueAsHTML();
  return {
    start: cue.startTime,
    end: cue.endTime,
    text: html.textContent ?? "",
    speaker: html.querySelector("span")?.title,
  };
}

/** A preview that has captions is named after their file. */
function loadCaptions({ id }: Track): void {
  if (!id.endsWith(".vtt")) return;
  const element = Object.assign(document.createElement("track"), {
    kind: "captions",
    src: mediaFile(id),
  });
  element.addEventListener("load", () => {
    if (element.parentNode) captions.value = Array.from(element.track.cues ?? [], caption);
  });
  element.addEventListener("error", () => {
    if (element.parentNode) trouble.value = "The captions could not be loaded.";
  });
  audio.append(element);
  element.track.mode = "hidden";
}

function load(track: Track | undefined): void {
  [playing.value, seconds.value, length.value, captions.value, trouble.value] = [
    false,
    0,
    0,
    [],
    "",
  ];
  audio.replaceChildren();
  const clip = track?.audio_url && mediaFile(track.audio_url);
  if (clip) audio.src = clip;
  else audio.removeAttribute("src");
  audio.load();
  if (!track) return;
  loadCaptions(track);
  if (clip && wanted) audio.play().catch(() => {});
  if (navigator.mediaSession)
    navigator.mediaSession.metadata = new MediaMetadata({
      title: track.title,
      artist: track.album ?? "",
    });
}

export function connectSound(): void {
  current.subscribe(load);
  const show = (): void => {
    [playing.value, seconds.value, length.value] = [
      !audio.paused,
      audio.currentTime,
      audio.duration || 0,
    ];
  };
  audio.onplay = audio.onpause = audio.ontimeupdate = audio.ondurationchange = show;
  audio.onended = () => moveOn("finished");
  audio.onerror = () => {
    [playing.value, trouble.value] = [false, "The clip could not be played."];
  };
  navigator.mediaSession?.setActionHandler("nexttrack", () => moveOn("skipped"));
}
