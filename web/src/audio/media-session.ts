/** Tells the browser what is playing, for its tab, the lock screen and the media keys. */
import type { Track } from "songradio";
import { imageUrl } from "../track-urls";

export interface MediaKeys {
  play(): void;
  pause(): void;
  skip(): void;
  seek(seconds: number): void;
}

export function announceTrack(track: Track | undefined): void {
  document.title = track ? `${track.title} · songradio` : "songradio";
  if (navigator.mediaSession) navigator.mediaSession.metadata = track ? metadataOf(track) : null;
}

function metadataOf(track: Track): MediaMetadata {
  const image = imageUrl(track);
  return new MediaMetadata({
    title: track.title,
    artist: track.artist,
    album: track.album ?? "",
    artwork: image ? [{ src: image }] : [],
  });
}

export function handleMediaKeys(keys: MediaKeys): void {
  const session = navigator.mediaSession;
  if (!session) return;
  session.setActionHandler("play", () => keys.play());
  session.setActionHandler("pause", () => keys.pause());
  session.setActionHandler("nexttrack", () => keys.skip());
  session.setActionHandler("previoustrack", () => keys.seek(0));
  session.setActionHandler("seekto", ({ seekTime }) => keys.seek(seekTime ?? 0));
}
