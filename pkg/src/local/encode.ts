/**
 * Writes the engine's inputs as `postcard`, which it reads anyway. Reading JavaScript values there instead would add
 * a sixth to its size. Fields are in the order of the Rust types, which a test compares with these.
 */
import { invalid } from "../errors.js";
import type { Feedback, Manifest, Mood, Play, Request } from "../schema.js";

/** Appends `value`, or refuses it by `name`. */
type Writer = (out: number[], value: unknown, name: string) => void;

export const MOODS: Mood[] = ["any", "energetic", "calm", "happy", "sad"];
const utf8 = new TextEncoder();

function expect(holds: boolean, name: string, kind: string): asserts holds {
  if (!holds) throw invalid(`${name} must be ${kind}`);
}

const whole: Writer = (out, given = 0, name) => {
  expect(
    typeof given === "number" && given >>> 0 === given,
    name,
    "a whole number from 0 to 4294967295",
  );
  let value = given;
  for (; value > 127; value >>>= 7) out.push((value & 127) | 128);
  out.push(value);
};

const text: Writer = (out, value, name) => {
  expect(typeof value === "string", name, "a string");
  const bytes = utf8.encode(value);
  whole(out, bytes.length, name);
  for (const byte of bytes) out.push(byte);
};

const flag: Writer = (out, value = false, name) => {
  expect(typeof value === "boolean", name, "true or false");
  out.push(Number(value));
};

const number =
  (Numbers: Float32ArrayConstructor | Float64ArrayConstructor): Writer =>
  (out, value, name) => {
    expect(typeof value === "number", name, "a number");
    out.push(...new Uint8Array(Numbers.of(value).buffer));
  };

const choice =
  (names: string[]): Writer =>
  (out, value = names[0], name) => {
    expect(names.includes(value as string), name, `one of ${names.join(", ")}`);
    out.push(names.indexOf(value as string));
  };

const optional =
  (write: Writer): Writer =>
  (out, value, name) => {
    out.push(Number(value !== undefined));
    if (value !== undefined) write(out, value, name);
  };

const list =
  (write: Writer): Writer =>
  (out, value = [], name) => {
    expect(Array.isArray(value), name, "an array");
    whole(out, value.length, name);
    for (const item of value) write(out, item, `each of ${name}`);
  };

const filters: Writer = (out, value = {}, name) => {
  expect(
    typeof value === "object" && !Array.isArray(value),
    name,
    "an object, such as { min_tempo: 120 }",
  );
  const entries = Object.entries(value as object);
  whole(out, entries.length, name);
  for (const [filter, bound] of entries) {
    text(out, filter, name);
    number(Float64Array)(out, bound, filter);
  }
};

function record<T>(fields: Record<keyof T, Writer>): Writer {
  const entries = Object.entries<Writer>(fields);
  return (out, value) => {
    for (const [name, write] of entries)
      write(out, (value as Record<string, unknown>)?.[name] ?? undefined, name);
  };
}

function encoder<T>(name: string, write: Writer): (value: T) => Uint8Array {
  return (value) => {
    const out: number[] = [];
    write(out, value, name);
    return new Uint8Array(out);
  };
}

const texts = list(text);
const dial = optional(number(Float32Array));
const mood = optional(choice(MOODS));

export const encodeRequest = encoder<Request>(
  "the request",
  record<Request>({
    track_id: optional(text),
    seed_tracks: texts,
    seed_artists: texts,
    seed_genres: texts,
    include_seed: flag,
    to: optional(text),
    steps: optional(whole),
    user_id: optional(text),
    count: optional(whole),
    mood,
    filters,
    no_explicit: flag,
    blocked_artists: texts,
    blocked_tracks: texts,
    diversity: dial,
    adventure: dial,
    preset: choice(["default", "textbook"]),
    random_seed: whole,
    order: choice(["varied", "flow"]),
  }),
);

export const encodeFeedback = encoder<Feedback>(
  "the feedback",
  record<Feedback>({
    skipped: texts,
    liked: texts,
    disliked: texts,
    blocked_artists: texts,
    mood,
    adventure: dial,
  }),
);

export const encodePlays = encoder<Play[]>(
  "plays",
  list(record<Play>({ track_id: text, count: number(Float32Array) })),
);

const anyText: Writer = (out, value = "", name) => text(out, value, name);

export const encodeManifest = encoder<Manifest>(
  "the manifest",
  record<Manifest>({
    format: anyText,
    version: whole,
    name: anyText,
    synthetic: flag,
    built_at: whole,
    tracks: whole,
    hot_tracks: whole,
    index: anyText,
    index_bytes: whole,
  }),
);
