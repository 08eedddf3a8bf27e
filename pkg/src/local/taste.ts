/** Finds the factors that stand for a session's listener. */
import type { ListenerState } from "../listener-store.js";
import type { Play } from "../schema.js";
import type { HotSet } from "./hot-set.js";
import { findTaste } from "./wasm.js";

/** A listener's factors, as the engine stores them. */
export type Taste = Uint8Array;

export class TasteSource {
  #trained: Promise<Taste | undefined> | undefined;
  #foldedIn: { key: string; taste: Taste | undefined } | undefined;

  constructor(
    private readonly hot: HotSet,
    private readonly listenerId: string | undefined,
    private readonly givenPlays: Play[] | undefined,
  ) {}

  /** Folded in from the plays given, else as trained, else folded in from this device's plays. */
  async current(state: ListenerState | undefined): Promise<Taste | undefined> {
    const model = this.hot.engine.model();
    if (model === undefined) return undefined;
    if (this.givenPlays) return this.#foldIn(this.givenPlays, "given");

    if (state?.factors) return state.factors;

    this.#trained ??= this.#readTrained(model);
    const trained = await this.#trained;
    if (trained) return trained;

    const plays = state?.plays.map(([track_id, count]) => ({ track_id, count })) ?? [];
    return this.#foldIn(plays, JSON.stringify(plays));
  }

  async #readTrained(model: bigint): Promise<Taste | undefined> {
    const id = this.listenerId;
    if (id === undefined) return undefined;
    const file = await this.hot.files.folder?.listeners?.(model);
    return file && this.hot.run(() => findTaste(file, id));
  }

  /** The last result is kept for as long as `key` stays the same. */
  async #foldIn(plays: Play[], key: string): Promise<Taste | undefined> {
    if (!plays.length) return undefined;
    if (this.#foldedIn?.key !== key) {
      this.#foldedIn = { key, taste: await this.hot.run((engine) => engine.foldIn(plays)) };
    }
    return this.#foldedIn.taste;
  }
}
