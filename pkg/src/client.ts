/** Does the work, in whichever of the three ways the options choose: here, at the edge, or both. */
import {
  type Backend,
  type Draw,
  type Drawn,
  type Found,
  type ListenEvent,
  once,
} from "./backend.js";
import { Database } from "./database.js";
import { Edge, isOutage } from "./edge.js";
import { invalid, RadioError } from "./errors.js";
import { folderUrl } from "./http.js";
import { Listener } from "./listener.js";
import { Files } from "./local/files.js";
import { HotSet } from "./local/hot-set.js";
import { LocalStation } from "./local/station.js";
import { unpack } from "./local/unpack.js";
import type { OpenOptions } from "./options.js";
import { RemoteStation } from "./remote-station.js";
import type { Manifest, Play, Request, Track } from "./schema.js";

/** A session waits this long for the edge's history, and then starts from the device's. */
const SYNC_MS = 1500;
const ignore = (): void => {};

interface Running {
  request: Request;
  plays: Play[] | undefined;
  listener: Listener | undefined;
  remote?: RemoteStation | undefined;
  local?: LocalStation | undefined;
}

export class Client implements Backend {
  /** Set once the engine has the bundle's index. */
  hot: HotSet | undefined;
  readonly #database: Database;
  readonly #files: Files | undefined;
  readonly #edge: Edge | undefined;
  readonly #listeners = new Map<string, Listener>();
  readonly #sessions = new Map<number, Running>();
  #started = 0;
  #closed = false;

  constructor(private readonly options: OpenOptions) {
    if (!options.bundle && !options.edge)
      throw invalid("open needs a 'bundle', an 'edge', or both");
    this.#database = new Database(options.persist !== false);
    this.#files = options.bundle ? new Files(options.bundle, this.#database) : undefined;
    this.#edge = options.edge ? new Edge(folderUrl(options.edge), options.token) : undefined;
    if (this.#edge) globalThis.addEventListener?.("online", this.#reconnect);
  }

  readonly #reconnect = (): void => {
    for (const listener of this.#listeners.values()) this.#sync(listener).catch(ignore);
  };

  readonly manifest = once(
    async (): Promise<Manifest> =>
      (await this.#files?.manifest()) ?? (await (this.#edge as Edge).health()).bundle,
  );

  readonly #index = once(async (): Promise<HotSet> => {
    this.hot = await HotSet.open(this.#files as Files, this.manifest(), this.options);
    if (this.#closed) this.hot.close();
    return this.hot;
  });

  async open(): Promise<void> {
    if (!this.#edge) await (this.options.progressive ? this.#index() : this.load());
    else {
      if (!this.options.progressive) this.load().catch(ignore);
      await this.manifest();
    }
  }

  async load(): Promise<void> {
    if (this.#files) await (await this.#index()).load();
  }

  async #sync(listener: Listener): Promise<void> {
    if (!this.#edge) return;
    if (this.#files) await this.#index();
    await listener.sync();
  }

  async #listener(named: string | null | undefined): Promise<Listener | undefined> {
    const verified = await this.#edge?.listener();
    if (named && verified && named !== verified)
      throw new RadioError("forbidden", "user is not the listener that the token names");
    const id = named ?? verified;
    if (id === undefined) return undefined;
    const key = `${this.#edge?.url ?? this.#files?.name} ${id}`;
    const listener =
      this.#listeners.get(id) ??
      new Listener(id, key, this.#database, this.#edge, this.#files !== undefined);
    this.#listeners.set(id, listener);
    return listener;
  }

  /** The edge plays while the hot set loads, unless that would lose what only this device knows. */
  async #startsAtEdge({ listener, plays }: Running, edge: Edge): Promise<boolean> {
    if (this.hot?.loaded || plays) return false;
    const known = await edge.knowsCaller().catch(() => false);
    return (
      (await listener?.use(false, (state) =>
        known ? state.heard.length === 0 : !state.history,
      )) ?? true
    );
  }

  async start(request: Request, plays?: Play[]): Promise<number> {
    const listener = await this.#listener(request.user_id);
    const running: Running = {
      request: listener ? { ...request, user_id: listener.id } : request,
      plays,
      listener,
    };
    if (!this.#files && plays)
      throw invalid("plays are folded in by the engine, which needs a 'bundle'");
    if (this.#edge && (!this.#files || (await this.#startsAtEdge(running, this.#edge))))
      running.remote = new RemoteStation(this.#edge, running.request);
    else await this.#takeOver(running);
    this.#sessions.set(++this.#started, running);
    return this.#started;
  }

  async #takeOver(running: Running): Promise<LocalStation> {
    const { listener, plays, remote, request } = running;
    const setting = { hot: await this.#index(), edge: this.#edge, listener, plays };
    if (listener && this.#edge)
      await Promise.race([listener.sync(), new Promise((resolve) => setTimeout(resolve, SYNC_MS))]);
    running.local = await (remote?.cursor
      ? LocalStation.resume(setting, remote.cursor)
      : LocalStation.start(setting, request));
    return running.local;
  }

  #running(session: number): Running {
    const running = this.#sessions.get(session);
    if (running) return running;
    throw new RadioError("closed", "the session is closed");
  }

  async draw(session: number, draw: Draw): Promise<Drawn> {
    const running = this.#running(session);
    const drawn = await (running.remote
      ? this.#drawAtEdge(running, running.remote, draw)
      : (running.local as LocalStation).draw(draw));
    if (!this.hot?.loaded) this.load().catch(ignore);
    if (draw.take && running.listener && running.local) this.#sync(running.listener).catch(ignore);
    return drawn;
  }

  /** Once the hot set is here, or the edge fails, the session moves over. What the edge had queued still plays first. */
  async #drawAtEdge(running: Running, remote: RemoteStation, draw: Draw): Promise<Drawn> {
    if (
      !running.local &&
      (!this.hot?.loaded || (!draw.feedback && remote.queue.length >= draw.count))
    ) {
      try {
        const before = remote.cursor;
        const drawn = await remote.draw(draw);
        if (this.#files && running.listener && remote.cursor !== before)
          this.#noteServed(running, remote.cursor as string).catch(ignore);
        return drawn;
      } catch (error) {
        if (!this.#files || !isOutage(error)) throw error;
      }
    }
    const local = running.local ?? (await this.#takeOver(running));
    if (draw.feedback) remote.queue = [];
    const queued = remote.queue.slice(0, draw.count);
    const rest = await local.draw({ ...draw, count: draw.count - queued.length });
    if (draw.take) remote.queue.splice(0, queued.length);
    if (remote.queue.length === 0) running.remote = undefined;
    return { ...rest, tracks: [...queued, ...rest.tracks] };
  }

  async #noteServed({ listener, plays }: Running, cursor: string): Promise<void> {
    (
      await LocalStation.resume(
        { hot: await this.#index(), edge: this.#edge, listener, plays },
        cursor,
      )
    ).end();
  }

  async report(session: number, event: ListenEvent): Promise<void> {
    const { listener } = this.#running(session);
    await listener?.report(event);
    if (listener) this.#sync(listener).catch(ignore);
  }

  async end(session: number): Promise<void> {
    this.#sessions.get(session)?.local?.end();
    this.#sessions.delete(session);
  }

  /** Asks the edge where it knows more than the hot set does, and the hot set if the edge is out. */
  async #lookUp<T>(
    atEdge: (edge: Edge) => Promise<T>,
    here: (hot: HotSet) => Promise<T>,
  ): Promise<T> {
    const { tracks, hot_tracks } = await this.manifest();
    if (this.#edge && !(this.hot?.loaded && tracks === hot_tracks)) {
      try {
        return await atEdge(this.#edge);
      } catch (error) {
        if (!this.#files || !isOutage(error)) throw error;
      }
    }
    return here(await this.#index());
  }

  search(text: string, limit: number): Promise<Found> {
    return this.#lookUp(
      async (edge) => {
        const { tracks, near } = await edge.json<Found>(
          "GET",
          `api/search?${new URLSearchParams({ q: text, limit: `${limit}` })}`,
        );
        return { tracks, near };
      },
      async (hot) => {
        const packed = await hot.run((engine) => engine.search(text, limit));
        return { tracks: unpack(packed), near: packed[2] };
      },
    );
  }

  track(id: string): Promise<Track | undefined> {
    return this.#lookUp(
      (edge) =>
        edge.json<Track>("GET", `api/tracks/${encodeURIComponent(id)}`).catch((error) => {
          if (error.code !== "not_found") throw error;
          return undefined;
        }),
      (hot) =>
        hot.run((engine) => {
          const row = engine.row(id);
          return row === undefined ? undefined : unpack(engine.track(row))[0];
        }),
    );
  }

  async genres(): Promise<string[]> {
    if (this.#files) return (await this.#index()).run((engine) => engine.genres());
    return (
      await (this.#edge as Edge).json<{ genres: string[] }>(
        "GET",
        "v1/recommendations/available-genre-seeds",
      )
    ).genres;
  }

  async forget(user: string | undefined): Promise<void> {
    const listener = await this.#listener(user);
    if (!listener) throw invalid("forget needs a user or a token");
    await listener.forget();
  }

  async close(): Promise<void> {
    this.#closed = true;
    globalThis.removeEventListener?.("online", this.#reconnect);
    for (const session of [...this.#sessions.keys()]) this.end(session);
    this.#files?.close();
    this.hot?.close();
    await this.#database.close();
  }
}
