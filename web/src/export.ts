/** A list of tracks as a file. */
import type { RadioTrack } from "songradio";
import { linkOut, mediaUrl, nameOf } from "./links";

function m3u(tracks: RadioTrack[]): string {
  const entry = (track: RadioTrack): string => {
    const seconds = track.duration_ms ? Math.round(track.duration_ms / 1000) : -1;
    return `#EXTINF:${seconds},${nameOf(track).replace(/[\p{Cc}\u2028\u2029]/gu, " ")}\n${mediaUrl(track.audio_url) ?? linkOut(track)}\n`;
  };
  return `#EXTM3U\n${tracks.map(entry).join("")}`;
}

function csv(tracks: RadioTrack[]): string {
  // The apostrophe stops a spreadsheet from running a title as a formula.
  const cell = (text = ""): string =>
    `"${text.replace(/^(?=\s*[=+\-@]|[\t\r])/, "'").replaceAll('"', '""')}"`;
  const row = ({ id, title, artist, album, reason }: RadioTrack): string =>
    `${[id, title, artist, album, reason].map((text) => cell(text)).join()}\r\n`;
  return `\ufeffid,title,artist,album,reason\r\n${tracks.map(row).join("")}`;
}

export function download(tracks: RadioTrack[], format: "m3u8" | "csv"): void {
  const href = URL.createObjectURL(
    new Blob([format === "csv" ? csv(tracks) : m3u(tracks)], { type: "application/octet-stream" }),
  );
  Object.assign(document.createElement("a"), { href, download: `radio.${format}` }).click();
  setTimeout(() => URL.revokeObjectURL(href), 10_000);
}
