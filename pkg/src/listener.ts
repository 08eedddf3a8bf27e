/** One listener's history and taste on this device, and their exchange with the edge. */
import { inTurn, type ListenEvent } from "./backend.js";
import type { Database } from "./database.js";
import { type Edge, isOutage } from "./edge.js";
import { RadioError } from "./errors.js";
import { fromBase64, randomId } from "./http.js";
import { call, recordHistory, today } from "./local/wasm.js";

const VERSION = 1;
/** In whole plays, as the trainer weighs them. */
const WEIGHTS: Record<ListenEvent["type"], number> = { play: 1, skip: -0.3, like: 5, dislike: -5 };
const TASTE_TRACKS = 500;
const UNSENT_SESSIONS = 6;
const UNSENT_SONGS = 2500;
const UNSENT_EVENTS = 5000;
const EVENTS_AT_ONCE = 200;

/** The stored record. */
export interface State {
  version: number;
  history?: Uint8Array | undefined;
  /** The edge's factors, kept for when it cannot be reached. */
  factors?: Uint8Array | undefined;
  /** Each track's summed weight, the latest last. */
  plays: [string, number][];
  /** What the edge has not acknowledged. */
  heard: { session_id: string; songs: number[] }[];
  events: (ListenEvent & { id: string; at: number })[];
}

const empty = (): State => ({ version: VERSION, plays: [], heard: [], events: [] });

function record(
  history: Uint8Array | undefined,
  session: string,
  songs: ArrayLike<number>,
): Uint8Array {
  return call(() =>
    recordHistory(history, BigInt(`0x${session}`), Uint32Array.from(songs), today()),
  );
}

export class Listener {
  /** The last exchange with the edge failed. */
  unreachable = false;
  #memory = empty();
  /** `memory` is newer than the database, which refused it or belongs to a later release. */
  #unsaved = false;
  #frozen = false;
  readonly #locked = inTurn();
  readonly #syncing = inTurn();

  /** Without `ranks`, only events are kept, since the edge holds the history. */
  constructor(
    readonly id: string,
    private readonly key: string,
    private readonly database: Database,
    private readonly edge: Edge | undefined,
    private readonly ranks: boolean,
  ) {}

  /** Runs `work` on the newest state, with no other tab in between. If it `changes` the state, that is stored. */
  use<T>(changes: boolean, work: (state: State) => T | Promise<T>): Promise<T> {
    const run = async (): Promise<T> => {
      const stored = this.#unsaved
        ? undefined
        : await this.database.get<State>("listeners", this.key);
      this.#frozen ||= stored !== undefined && stored.version !== VERSION;
      if (stored && !this.#frozen) this.#memory = stored;
      const result = await work(this.#memory);
      if (changes)
        this.#unsaved =
          this.#frozen || !(await this.database.put("listeners", this.key, this.#memory));
      return result;
    };
    return this.#locked(async () => {
      let granted = false;
      try {
        return await navigator.locks.request(`songradio ${this.key}`, () => {
          granted = true;
          return run();
        });
      } catch (error) {
        // Locks are missing outside browsers, and refused where storage is blocked.
        if (granted) throw error;
        return run();
      }
    });
  }

  /** Call it inside `use`. */
  hear(state: State, session: string, songs: Uint32Array, tellEdge: boolean): void {
    state.history = record(state.history, session, songs);
    if (!this.edge || !tellEdge) return;
    const earlier = state.heard.find((heard) => heard.session_id === session);
    if (earlier) earlier.songs = [...earlier.songs, ...songs].slice(-UNSENT_SONGS);
    else
      state.heard = [
        ...state.heard,
        { session_id: session, songs: [...songs].slice(-UNSENT_SONGS) },
      ].slice(-UNSENT_SESSIONS);
  }

  report(event: ListenEvent): Promise<void> {
    return this.use(true, (state) => {
      const weight =
        (state.plays.find(([id]) => id === event.track_id)?.[1] ?? 0) + WEIGHTS[event.type];
      state.plays = [
        ...state.plays.filter(([id]) => id !== event.track_id).slice(1 - TASTE_TRACKS),
        [event.track_id, weight],
      ];
      if (this.edge)
        state.events = [
          ...state.events.slice(1 - UNSENT_EVENTS),
          { ...event, id: randomId(), at: Math.floor(Date.now() / 1000) },
        ];
    });
  }

  /** Sends what the edge lacks, and takes its history, which holds every device's. An outage is no error. */
  sync(): Promise<void> {
    return this.#syncing(async () => {
      try {
        if (this.edge && (await this.edge.knowsCaller())) {
          if (this.ranks) await this.#exchangeHistory(this.edge);
          this.unreachable = false;
          await this.#sendEvents(this.edge).catch(() => {});
        }
      } catch (error) {
        this.unreachable = true;
        if (!isOutage(error)) throw error;
      }
    });
  }

  get #path(): string {
    return `api/listener?user_id=${encodeURIComponent(this.id)}`;
  }

  async #exchangeHistory(edge: Edge): Promise<void> {
    const sessions = await this.use(false, (state) => structuredClone(state.heard));
    const theirs = await edge.json<{ history: string | null; factors: string | null }>(
      "POST",
      this.#path,
      {
        sessions,
      },
    );
    await this.use(true, (state) => {
      for (const heard of state.heard) {
        const sent = new Set(sessions.find((sent) => sent.session_id === heard.session_id)?.songs);
        heard.songs = heard.songs.filter((song) => !sent.has(song));
      }
      state.heard = state.heard.filter((heard) => heard.songs.length > 0);
      state.factors = theirs.factors ? fromBase64(theirs.factors) : undefined;
      if (theirs.history)
        state.history = state.heard.reduce(
          (history, heard) => record(history, heard.session_id, heard.songs),
          fromBase64(theirs.history),
        );
    });
  }

  async #sendEvents(edge: Edge): Promise<void> {
    for (;;) {
      const events = await this.use(false, (state) => state.events.slice(0, EVENTS_AT_ONCE));
      if (events.length === 0) return;
      await edge.json("POST", "api/events", { user_id: this.id, events }).catch((error) => {
        // Events that the edge will never take must not hold up later ones.
        if (!(error instanceof RadioError && ["invalid_request", "no_origin"].includes(error.code)))
          throw error;
      });
      await this.use(true, (state) => {
        state.events = state.events.filter((event) => !events.some((sent) => sent.id === event.id));
      });
    }
  }

  forget(): Promise<void> {
    return this.#syncing(async () => {
      await this.use(true, (state) =>
        Object.assign(state, empty(), { history: undefined, factors: undefined }),
      );
      if (await this.edge?.knowsCaller()) await this.edge?.bytes("DELETE", this.#path);
    });
  }
}
