/** A session that is ranked here. */
import type { Draw, Drawn } from "../backend.js";
import type { Edge } from "../edge.js";
import { fromBase64, randomId } from "../http.js";
import type { Listener, State } from "../listener.js";
import type { Degraded, Feedback, Play, RadioTrack, Request } from "../schema.js";
import { encodeFeedback, encodePlays, encodeRequest } from "./encode.js";
import type { HotSet } from "./hot-set.js";
import { unpackRadio } from "./unpack.js";
import { call, idKey, Station, today } from "./wasm.js";

/** Candidates from the origin serve this many tracks before fresh ones are asked for. */
const GUEST_TRACKS = 100;
const RETRY_MS = 5000;

export interface Setting {
  hot: HotSet;
  edge: Edge | undefined;
  listener: Listener | undefined;
  plays: Play[] | undefined;
}

export class LocalStation {
  #queue: RadioTrack[] = [];
  #degraded: Degraded[] = [];
  #guestLeft = 0;
  #originFailedAt = 0;
  #folded: { plays: string; factors: Uint8Array | undefined } | undefined;
  #trained: Promise<Uint8Array | undefined> | undefined;
  readonly #id: string;

  private constructor(
    private readonly station: Station,
    private readonly setting: Setting,
  ) {
    this.#id = station.id().toString(16).padStart(16, "0");
  }

  static async start(setting: Setting, request: Request): Promise<LocalStation> {
    return new LocalStation(
      await setting.hot.run((engine) =>
        Station.start(engine, encodeRequest(request), BigInt(`0x${randomId()}`)),
      ),
      setting,
    );
  }

  /** Goes on from the edge's cursor, and notes on this device what the edge has served. */
  static async resume(setting: Setting, cursor: string): Promise<LocalStation> {
    const local = new LocalStation(
      call(() => Station.resume(fromBase64(cursor.split(".")[0] ?? ""))),
      setting,
    );
    await setting.listener?.use(true, (state) =>
      setting.listener?.hear(state, local.#id, local.station.played(), false),
    );
    return local;
  }

  async draw(draw: Draw): Promise<Drawn> {
    const { hot, listener } = this.setting;
    if (!hot.loaded && !(await hot.run((engine) => this.station.surround(engine))))
      await hot.load();
    return listener
      ? listener.use(draw.take, (state) => this.#drawWith(draw, state))
      : this.#drawWith(draw);
  }

  #truncate(count: number): void {
    this.station.truncate(count);
    this.#queue.splice(count);
    if (count === 0) this.#degraded = [];
  }

  async #drawWith({ count, take, feedback }: Draw, state?: State): Promise<Drawn> {
    const { hot, listener } = this.setting;
    // The engine's queue is the longer one if fetching its titles failed.
    const queued = this.#queue.length;
    const unheard =
      queued &&
      Math.min(
        queued,
        call(() => this.station.unheard(state?.history, today())),
      );
    // A batch is planned whole, so that it holds no song twice however small the catalog.
    this.#truncate(feedback || (take && unheard < count) ? 0 : unheard);
    if (this.#queue.length < count) await this.#extend(count - this.#queue.length, feedback, state);
    const tracks = take ? this.#queue.splice(0, count) : this.#queue.slice(0, count);
    if (take) {
      const songs = this.station.take(hot.engine, tracks.length);
      if (state) listener?.hear(state, this.#id, songs, true);
    }
    return {
      tracks,
      source: "local",
      degraded: [...new Set(this.#degraded)].concat(
        listener?.unreachable ? "unconfirmed_history" : [],
      ),
    };
  }

  async #extend(
    count: number,
    feedback: Feedback | undefined,
    state: State | undefined,
  ): Promise<void> {
    const { hot, edge } = this.setting;
    const [factors, history, kept] = [
      await this.#factors(state),
      state?.history,
      this.#queue.length,
    ];
    const hasOrigin = edge !== undefined && hot.manifest.tracks !== hot.manifest.hot_tracks;
    const invite = (feedback: Feedback): Promise<boolean> =>
      this.#invite(feedback, factors, history);
    const plan = (): Promise<[degraded: Degraded[], thin: boolean]> =>
      hot.run((engine) => this.station.plan(engine, count, today(), factors, history));

    const wanted = hasOrigin && (feedback !== undefined || this.#guestLeft < count);
    let asked =
      wanted &&
      (await hot.run((engine) =>
        this.station.needsLongTail(engine, encodeFeedback(feedback ?? {})),
      ));
    let answered = asked && (await invite(feedback ?? {}));
    if (feedback) await hot.run((engine) => this.station.steer(engine, encodeFeedback(feedback)));
    let planned = await plan();
    if (hasOrigin && !asked && planned[1]) {
      this.station.truncate(kept);
      [asked, answered] = [true, await invite({})];
      planned = await plan();
    }
    this.#guestLeft -= count;
    this.#queue.push(
      ...unpackRadio(await hot.run((engine) => this.station.describe(engine, kept))),
    );
    this.#degraded = asked && !answered ? [...planned[0], "no_origin"] : planned[0];
  }

  async #invite(
    feedback: Feedback,
    factors: Uint8Array | undefined,
    history: Uint8Array | undefined,
  ): Promise<boolean> {
    const { hot, edge } = this.setting;
    if (!edge || Date.now() - this.#originFailedAt < RETRY_MS) return false;
    try {
      const answer = await edge.bytes(
        "POST",
        "api/candidates",
        this.station.ask(hot.engine, encodeFeedback(feedback), factors, history),
      );
      this.station.invite(hot.engine, answer);
      this.#guestLeft = GUEST_TRACKS;
      return true;
    } catch {
      this.#originFailedAt = Date.now();
      return false;
    }
  }

  /** Folded in from the plays given, else as trained, else folded in from the plays on this device. */
  async #factors(state: State | undefined): Promise<Uint8Array | undefined> {
    const { hot, listener, plays: given } = this.setting;
    const model = hot.engine.model();
    if (model === undefined) return undefined;
    if (!given && listener) {
      this.#trained ??= hot.files.folder?.listener?.(model, idKey(listener.id));
      const trained = state?.factors ?? (await this.#trained);
      if (trained) return trained;
    }
    const plays = given ?? state?.plays.map(([track_id, count]) => ({ track_id, count })) ?? [];
    const key = given ? "" : JSON.stringify(plays);
    if (plays.length > 0 && this.#folded?.plays !== key)
      this.#folded = {
        plays: key,
        factors: await hot.run((engine) => engine.foldIn(encodePlays(plays))),
      };
    return plays.length > 0 ? this.#folded?.factors : undefined;
  }

  end(): void {
    this.station.free();
  }
}
