/** A session that the edge ranks. It counts every track that it sends as played. */
import type { Draw, Drawn } from "./backend.js";
import type { Edge } from "./edge.js";
import type { Feedback, RadioTrack, Reply, Request } from "./schema.js";

const MOST_AT_ONCE = 200;
const LEAST_AT_ONCE = 10;

export class RemoteStation {
  cursor: string | undefined;
  queue: RadioTrack[] = [];
  #last: Omit<Drawn, "tracks"> = { source: "edge", degraded: [] };

  constructor(
    private readonly edge: Edge,
    private readonly request: Request,
  ) {}

  async draw({ count, take, feedback }: Draw): Promise<Drawn> {
    if (feedback) {
      // Only a running session takes feedback.
      if (!this.cursor) await this.#fetch(1);
      this.queue = [];
    }
    for (let unsent = feedback; this.queue.length < count; unsent = undefined) {
      const wanted = Math.min(
        MOST_AT_ONCE,
        Math.max(count - this.queue.length, take ? 1 : LEAST_AT_ONCE),
      );
      if ((await this.#fetch(wanted, unsent)) < wanted) break;
    }
    return {
      ...this.#last,
      tracks: take ? this.queue.splice(0, count) : this.queue.slice(0, count),
    };
  }

  async #fetch(count: number, feedback?: Feedback): Promise<number> {
    const [path, body] = this.cursor
      ? ["next", { ...feedback, cursor: this.cursor }]
      : ["start", this.request];
    const { tracks, cursor, source, degraded } = await this.edge.json<Reply>(
      "POST",
      `api/radio/${path}`,
      {
        ...body,
        count,
      },
    );
    this.queue.push(...tracks);
    [this.cursor, this.#last] = [cursor, { source, degraded }];
    return tracks.length;
  }
}
