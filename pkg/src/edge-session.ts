/** A session that the edge ranks. The edge counts every track that it sends as played. */
import type { Draw, Drawn } from "./backend.js";
import type { Edge } from "./edge.js";
import type { Degraded, Feedback, RadioTrack, Reply, Request, Source } from "./schema.js";

/** The edge's limit on a batch. */
const MAX_BATCH = 200;
/** A caller that only looks at the queue will soon want more of it. */
const MIN_PEEKED_BATCH = 10;

export class EdgeSession {
  /** Set once the edge has sent a batch. */
  cursor: string | undefined;
  queue: RadioTrack[] = [];
  #source: Source = "edge";
  #degraded: Degraded[] = [];

  constructor(
    private readonly edge: Edge,
    private readonly request: Request,
  ) {}

  async draw({ count, take, feedback }: Draw): Promise<Drawn> {
    if (feedback) {
      // Only a running session takes feedback.
      if (!this.cursor) await this.#fetchBatch(1);
      this.queue = [];
    }
    let unsentFeedback = feedback;
    while (this.queue.length < count) {
      const lacking = Math.max(count - this.queue.length, take ? 1 : MIN_PEEKED_BATCH);
      const wanted = Math.min(lacking, MAX_BATCH);
      const received = await this.#fetchBatch(wanted, unsentFeedback);
      unsentFeedback = undefined;
      if (received < wanted) break;
    }
    const tracks = take ? this.queue.splice(0, count) : this.queue.slice(0, count);
    return { tracks, source: this.#source, degraded: this.#degraded };
  }

  /** Gives the number of tracks that were added to the queue. */
  async #fetchBatch(count: number, feedback?: Feedback): Promise<number> {
    const { cursor, edge, request } = this;
    const reply = cursor
      ? await edge.json<Reply>("POST", "api/radio/next", { ...feedback, cursor, count })
      : await edge.json<Reply>("POST", "api/radio/start", { ...request, count });
    this.queue.push(...reply.tracks);
    this.cursor = reply.cursor;
    this.#source = reply.source;
    this.#degraded = reply.degraded;
    return reply.tracks.length;
  }
}
