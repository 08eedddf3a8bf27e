/** A radio as a link. It names the music and the dials, and nothing of the listener. */
import type { Mood } from "songradio";

export const MOODS: Mood[] = ["any", "energetic", "calm", "happy", "sad"];

export interface Tuning {
  seed?: string | undefined;
  genre?: string | undefined;
  to?: string | undefined;
  mood: Mood;
  adventure: number;
}

export function readAddress(): Tuning {
  const fields = new URLSearchParams(location.hash.slice(1));
  const [seed, genre, to, mood, adventure] = ["seed", "genre", "to", "mood", "adventure"].map(
    (name) => fields.get(name) ?? undefined,
  );
  const dial = Number(adventure);
  return {
    seed,
    genre,
    to,
    mood: MOODS.find((known) => known === mood) ?? "any",
    adventure: dial >= 0 && dial <= 1 ? dial : 0.5,
  };
}

export function addressOf({ seed, genre, to, mood, adventure }: Partial<Tuning>): string {
  const fields = {
    seed,
    genre,
    to,
    mood: mood === "any" ? undefined : mood,
    adventure: adventure === 0.5 ? undefined : adventure,
  };
  const given = Object.entries(fields).flatMap(([name, value]) =>
    value === undefined ? [] : [[name, `${value}`]],
  );
  return `#${new URLSearchParams(given)}`;
}
