/** Reads the tracks that `crates/wasm/src/convert.rs` packs. */
import type { RadioTrack, Track } from "../schema.js";

export type Packed<More> = [text: string, numbers: Float64Array, more: More];

const OPTIONAL_TEXTS = ["album", "release_date", "url", "audio_url", "image_url"] as const;
const OPTIONAL_NUMBERS = [
  "plays",
  "explicit",
  "tempo",
  "energy",
  "valence",
  "danceability",
  "loudness",
  "acousticness",
  "instrumentalness",
  "liveness",
  "speechiness",
  "key",
  "mode",
  "time_signature",
  "duration_ms",
  "popularity",
  "year",
] as const;

export function unpackRadio([text, numbers]: Packed<unknown>): RadioTrack[] {
  const texts = text.split("\0");
  const tracks: RadioTrack[] = [];
  for (let t = 0, n = 0; n < numbers.length; ) {
    const lists = t + 4 + OPTIONAL_TEXTS.length;
    const genres = lists + (numbers[n++] as number);
    const end = genres + (numbers[n++] as number);
    const track: Record<string, unknown> = {
      id: texts[t++],
      title: texts[t++],
      artist: texts[t++],
      artists: texts.slice(lists, genres),
      genres: texts.slice(genres, end),
      score: numbers[n++],
      reason: texts[t++],
    };
    for (const name of OPTIONAL_TEXTS) {
      const value = texts[t++];
      if (value) track[name] = value;
    }
    for (const name of OPTIONAL_NUMBERS) {
      const value = numbers[n++];
      if (!Number.isNaN(value)) track[name] = name === "explicit" ? value === 1 : value;
    }
    tracks.push(track as unknown as RadioTrack);
    t = end;
  }
  return tracks;
}

export function unpack(packed: Packed<unknown>): Track[] {
  return unpackRadio(packed).map(({ score: _score, reason: _reason, ...track }) => track);
}
