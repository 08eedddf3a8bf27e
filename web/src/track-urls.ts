/** A track's audio, picture and page. A catalog may hold any URL, so only HTTP ones are used. */
import type { Track } from "songradio";

const SCHEME_OR_ROOT = /^([a-z][a-z0-9+.-]*:|\/)/i;

interface ObjectUrls {
  audio: string;
  image: string | undefined;
}

/** The listener's own files, by their tracks' ids. */
const ownFiles = new Map<string, ObjectUrls>();

/** Makes these files the audio and pictures of their tracks, in place of any earlier ones. */
export function setOwnFiles(tracks: Map<string, { audio: Blob; cover: Blob | undefined }>): void {
  for (const { audio, image } of ownFiles.values()) {
    URL.revokeObjectURL(audio);
    if (image) URL.revokeObjectURL(image);
  }
  ownFiles.clear();
  for (const [id, { audio, cover }] of tracks) {
    ownFiles.set(id, {
      audio: URL.createObjectURL(audio),
      image: cover && URL.createObjectURL(cover),
    });
  }
}

export function audioUrl(track: Track): string | undefined {
  return ownFiles.get(track.id)?.audio ?? mediaUrl(track.audio_url);
}

export function imageUrl(track: Track): string | undefined {
  return ownFiles.get(track.id)?.image ?? mediaUrl(track.image_url);
}

/** Where a track can be heard, if not here: its own page, or else a search for it. */
export function externalUrl(track: Track): string {
  const page = track.url && httpUrl(track.url);
  if (page) return page;
  const query = new URLSearchParams({ search_query: trackName(track) });
  return `https://www.youtube.com/results?${query}`;
}

/** `Artist - Title`, or the title alone. */
export function trackName({ artist, title }: Track): string {
  return artist ? `${artist} - ${title}` : title;
}

/** Resolves a catalog's `audio_url` or `image_url`. A relative path is a file under `media/`. */
export function mediaUrl(urlOrPath: string | undefined): string | undefined {
  if (!urlOrPath) return undefined;
  const isRelativePath = !SCHEME_OR_ROOT.test(urlOrPath);
  const url = isRelativePath ? urlOrPath.split("/").map(encodeURIComponent).join("/") : urlOrPath;
  return httpUrl(url, new URL("media/", document.baseURI));
}

function httpUrl(text: string, base?: URL): string | undefined {
  try {
    const url = new URL(text, base);
    return ["http:", "https:"].includes(url.protocol) ? url.href : undefined;
  } catch {
    return undefined;
  }
}
