import { type Backend, type Drawn, inTurn, type ListenEvent } from "./backend.js";
import { abortable, checkWhole, invalid, RadioError } from "./errors.js";
import { MOODS } from "./local/encode.js";
import type { Abortable } from "./options.js";
import type { Degraded, Feedback, Mood, RadioTrack, Source } from "./schema.js";

const MOST_TRACKS = 5000;
/** Iteration plans this many tracks at a time. */
const AHEAD = 10;

/** One endless radio. Skips, thumbs and steering take effect from the very next track. */
export class Session implements AsyncIterable<RadioTrack> {
  /** Where the latest tracks were chosen. */
  source: Source = "local";
  /** What they had to do without, and the rules that they had to bend. */
  degraded: Degraded[] = [];
  #feedback: Feedback | undefined;
  #closed = false;
  readonly #inTurn = inTurn();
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
      [this.source, this.degraded] = [drawn.source, drawn.degraded];
      return drawn;
    } catch (error) {
      // A block must not be lost to a failed fetch. Feedback that was refused would be refused again.
      if (feedback && (error as RadioError).code !== "invalid_request")
        this.#feedback = merge(feedback, this.#feedback ?? {});
      throw error;
    }
  }

  /** The next tracks, which now count as played. Fewer come only if the filters allow no more. An abort uses up none. */
  async next(count = 50, { signal }: Abortable = {}): Promise<RadioTrack[]> {
    checkWhole("count", count, 1, MOST_TRACKS);
    if (signal) await this.peek(count, { signal });
    return (await this.#inTurn(() => this.#draw(count, true))).tracks;
  }

  /** The tracks that would come next, for showing a queue. */
  async peek(count = 50, { signal }: Abortable = {}): Promise<RadioTrack[]> {
    checkWhole("count", count, 1, MOST_TRACKS);
    signal?.throwIfAborted();
    return (
      await abortable(
        this.#inTurn(() => this.#draw(count, false)),
        signal,
      )
    ).tracks;
  }

  /** Track after track, with the next few made ready meanwhile. It ends when the session is closed. */
  async *[Symbol.asyncIterator](): AsyncIterator<RadioTrack> {
    for (let played = 0; !this.#closed; played++) {
      if (played === 0 || this.#feedback) await this.peek(AHEAD);
      const [track] = await this.next(1);
      if (!track) return;
      // A failure here comes again, and is thrown, when the tracks are needed.
      if (played % (AHEAD / 2) === 0) this.peek(AHEAD).catch(() => {});
      yield track;
    }
  }

  #steer(feedback: Feedback): void {
    this.#feedback = merge(this.#feedback ?? {}, feedback);
  }

  #report(type: ListenEvent["type"], track_id: string, msPlayed?: number): void {
    if (typeof track_id !== "string") throw invalid("a track's id was expected");
    const ms_played = msPlayed === undefined ? undefined : Math.max(0, Math.round(msPlayed));
    this.#inTurn(() => this.#backend.report(this.#handle, { type, track_id, ms_played })).catch(
      () => {},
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

  /** Moves the radio further from a track than a skip does, and keeps it out of this session. */
  dislike(id: string): void {
    this.#report("dislike", id);
    this.#steer({ disliked: [id] });
  }

  /** Says that a track was listened to, which teaches the listener's taste. The queue stays as it is. */
  played(id: string, ms?: number): void {
    this.#report("play", id, ms);
  }

  /** Keeps an artist out of this session, also as a guest. */
  blockArtist(name: string): void {
    if (typeof name !== "string") throw invalid("an artist's name was expected");
    this.#steer({ blocked_artists: [name] });
  }

  steer({ mood, adventure }: { mood?: Mood; adventure?: number }): void {
    if (mood !== undefined && !MOODS.includes(mood))
      throw invalid(`mood must be one of ${MOODS.join(", ")}`);
    if (adventure !== undefined && !(adventure >= 0 && adventure <= 1))
      throw invalid("adventure must be from 0 to 1");
    this.#steer({ ...(mood && { mood }), ...(adventure !== undefined && { adventure }) });
  }

  close(): void {
    this.#closed = true;
    this.#inTurn(() => this.#backend.end(this.#handle)).catch(() => {});
  }

  [Symbol.dispose](): void {
    this.close();
  }
}

function merge(first: Feedback, then: Feedback): Feedback {
  const merged = { ...first, ...then };
  for (const list of ["skipped", "liked", "disliked", "blocked_artists"] as const)
    merged[list] = [...(first[list] ?? []), ...(then[list] ?? [])];
  return merged;
}
