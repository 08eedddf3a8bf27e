/** Addresses from the catalog, which may be anything, made safe to follow. */
import type { Track } from "songradio";

function webUrl(address: string, base?: URL): string | undefined {
  try {
    const url = new URL(address, base);
    return ["http:", "https:"].includes(url.protocol) ? url.href : undefined;
  } catch {
    return undefined;
  }
}

/** A relative path is a file under `media/`. */
export function mediaUrl(address: string | undefined): string | undefined {
  if (!address) return undefined;
  const isPath = !/^([a-z][a-z0-9+.-]*:|\/)/i.test(address);
  return webUrl(
    isPath ? address.split("/").map(encodeURIComponent).join("/") : address,
    new URL("media/", document.baseURI),
  );
}

/** The listener's own files, by their tracks' ids. */
export const own = new Map<string, { audio: string; image: string | undefined }>();

export function audioOf(track: Track): string | undefined {
  return own.get(track.id)?.audio ?? mediaUrl(track.audio_url);
}

export function imageOf(track: Track): string | undefined {
  return own.get(track.id)?.image ?? mediaUrl(track.image_url);
}

export function nameOf({ artist, title }: Track): string {
  return artist ? `${artist} - ${title}` : title;
}

/** Where a track can be heard, if not here. */
export function linkOut(track: Track): string {
  const search = `https://www.youtube.com/results?${new URLSearchParams({ search_query: nameOf(track) })}`;
  return (track.url && webUrl(track.url)) || search;
}
