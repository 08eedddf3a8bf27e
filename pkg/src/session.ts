import type { Backend, Drawn, ListenEvent } from "./backend.js";
import { checkInteger, hasCode, invalid, RadioError } from "./errors.js";
import type { Abortable } from "./options.js";
import type { Degraded, Feedback, Mood, RadioTrack, Source } from "./schema.js";
import { abortable, ignore, taskQueue } from "./tasks.js";

const MAX_COUNT = 5000;
/** Iteration plans this many tracks at a time. */
const AHEAD = 10;
/** `steer` refuses a mood at once. The type makes the compiler keep this equal to the engine's. */
const MOODS: Record<Mood, true> = {
  any: true,
  energetic: true,
  calm: true,
  happy: true,
  sad: true,
};

/** One endless radio. Skips, thumbs and steering take effect from the very next track. */
export class Session implements AsyncIterable<RadioTrack> {
  /** Where the latest tracks were chosen. */
  source: Source = "local";
  /** What they had to do without, and the rules that they had to relax. */
  degraded: Degraded[] = [];
  #feedback: Feedback | undefined;
  #closed = false;
  readonly #enqueue = taskQueue();
  readonly #backend: Backend;
  readonly #handle: number;

  /** @internal */
  constructor(backend: Backend, handle: number) {
    this.#backend = backend;
    this.#handle = handle;
  }

  async #draw(count: number, take: boolean): Promise<Drawn> {
    if (this.#closed) throw new RadioError("closed", "the session is closed");
    const feedback = this.#feedback;
    this.#feedback = undefined;
    try {
      const drawn = await this.#backend.draw(this.#handle, { count, take, feedback });
      this.source = drawn.source;
      this.degraded = drawn.degraded;
      return drawn;
    } catch (error) {
      // A block must not be lost to a failed fetch. Refused feedback would be refused again.
      if (feedback && !hasCode(error, "invalid_request")) {
        this.#feedback = merge(feedback, this.#feedback ?? {});
      }
      throw error;
    }
  }

  /**
   * The next tracks, which now count as played.
   * Fewer come only if the filters allow no more. An abort uses up none.
   */
  async next(count = 50, { signal }: Abortable = {}): Promise<RadioTrack[]> {
    checkInteger("count", count, 1, MAX_COUNT);
    if (signal) await this.peek(count, { signal });
    const { tracks } = await this.#enqueue(() => this.#draw(count, true));
    return tracks;
  }

  /** The tracks that would come next, for showing a queue. */
  async peek(count = 50, { signal }: Abortable = {}): Promise<RadioTrack[]> {
    checkInteger("count", count, 1, MAX_COUNT);
    signal?.throwIfAborted();
    const drawing = this.#enqueue(() => this.#draw(count, false));
    const { tracks } = await abortable(drawing, signal);
    return tracks;
  }

  /** Track after track, with the next few planned ahead. It ends when the session closes. */
  async *[Symbol.asyncIterator](): AsyncIterator<RadioTrack> {
    for (let played = 0; !this.#closed; played++) {
      if (played === 0 || this.#feedback) await this.peek(AHEAD);
      const [track] = await this.next(1);
      if (!track) return;
      // A failure here comes again, and is thrown, when the tracks are needed.
      if (played % (AHEAD / 2) === 0) this.peek(AHEAD).catch(ignore);
      yield track;
    }
  }

  #steer(feedback: Feedback): void {
    this.#feedback = merge(this.#feedback ?? {}, feedback);
  }

  #report(type: ListenEvent["type"], track_id: string, msPlayed?: number): void {
    if (typeof track_id !== "string") throw invalid("a track's id was expected");
    const ms_played = msPlayed === undefined ? undefined : Math.max(0, Math.round(msPlayed));
    this.#enqueue(() => this.#backend.report(this.#handle, { type, track_id, ms_played })).catch(
      ignore,
    );
  }

  /** Moves the radio away from a track. */
  skip(id: string): void {
    this.#report("skip", id);
    this.#steer({ skipped: [id] });
  }

  /** Moves the radio towards a track. */
  like(id: string): void {
    this.#report("like", id);
    this.#steer({ liked: [id] });
  }

  /**
   * Moves the radio further from a track than a skip does, and keeps every version of it
   * out of this session. For a listener, that lasts until they like it.
   */
  dislike(id: string): void {
    this.#report("dislike", id);
    this.#steer({ disliked: [id] });
  }

  /** Says that a track was heard, which teaches the listener's taste. The queue stays as it is. */
  played(id: string, ms?: number): void {
    this.#report("play", id, ms);
  }

  /** Keeps an artist out of this session, also where they are only featured. */
  blockArtist(name: string): void {
    if (typeof name !== "string") throw invalid("an artist's name was expected");
    this.#steer({ blocked_artists: [name] });
  }

  /** Changes the mood, or how adventurous the radio is. */
  steer({ mood, adventure }: { mood?: Mood; adventure?: number }): void {
    const feedback: Feedback = {};
    if (mood !== undefined) {
      const moods = Object.keys(MOODS);
      if (!moods.includes(mood)) throw invalid(`mood must be one of ${moods.join(", ")}`);
      feedback.mood = mood;
    }
    if (adventure !== undefined) {
      if (!(adventure >= 0 && adventure <= 1)) throw invalid("adventure must be from 0 to 1");
      feedback.adventure = adventure;
    }
    this.#steer(feedback);
  }

  /** Frees the session. */
  close(): void {
    this.#closed = true;
    this.#enqueue(() => this.#backend.end(this.#handle)).catch(ignore);
  }

  [Symbol.dispose](): void {
    this.close();
  }
}

function merge(earlier: Feedback, later: Feedback): Feedback {
  const merged = { ...earlier, ...later };
  for (const list of ["skipped", "liked", "disliked", "blocked_artists"] as const) {
    merged[list] = [...(earlier[list] ?? []), ...(later[list] ?? [])];
  }
  return merged;
}
