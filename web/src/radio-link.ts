/** A radio's settings as the hash of a URL. A link names the music, and nothing of the listener. */
import type { Mood } from "songradio";

export const MOODS: Mood[] = ["any", "energetic", "calm", "happy", "sad"];
const DEFAULT_MOOD: Mood = "any";
const DEFAULT_ADVENTURE = 0.5;

export interface RadioSettings {
  /** The id of the track to start from. */
  seed?: string | undefined;
  /** The genre to start from, if there is no seed. */
  genre?: string | undefined;
  /** The id of the track that a path leads to. */
  to?: string | undefined;
  mood: Mood;
  /** From 0, familiar, to 1. */
  adventure: number;
}

/** Whether the settings name something to start a radio from. */
export function hasSeed({ seed, genre }: RadioSettings): boolean {
  return seed !== undefined || genre !== undefined;
}

/** The settings in the page's URL. A mood or an adventure that is not valid takes its default. */
export function settingsFromLocation(): RadioSettings {
  const parameters = new URLSearchParams(location.hash.slice(1));
  const read = (name: string): string | undefined => parameters.get(name) ?? undefined;
  const adventure = Number(read("adventure"));
  return {
    seed: read("seed"),
    genre: read("genre"),
    to: read("to"),
    mood: MOODS.find((mood) => mood === read("mood")) ?? DEFAULT_MOOD,
    adventure: adventure >= 0 && adventure <= 1 ? adventure : DEFAULT_ADVENTURE,
  };
}

/** The hash of a link to a radio, such as `#seed=t24&mood=calm`. Defaults are left out. */
export function hashOf({ seed, genre, to, mood, adventure }: Partial<RadioSettings>): string {
  const values = {
    seed,
    genre,
    to,
    mood: mood === DEFAULT_MOOD ? undefined : mood,
    adventure: adventure === DEFAULT_ADVENTURE ? undefined : adventure,
  };
  const parameters = new URLSearchParams();
  for (const [name, value] of Object.entries(values)) {
    if (value !== undefined) parameters.set(name, String(value));
  }
  return `#${parameters}`;
}
