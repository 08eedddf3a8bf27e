/** Finds the factors that stand for a session's listener. */
import type { ListenerState } from "../listener-state.js";
import type { Play } from "../schema.js";
import type { HotSet } from "./hot-set.js";
import { findTaste } from "./wasm.js";

/** A listener's factors, as the engine stores them. */
export type Taste = Uint8Array;

export class TasteSource {
  #trained: Promise<Taste | undefined> | undefined;
  #foldedIn: { taste: Taste | undefined } | undefined;

  constructor(
    private readonly hot: HotSet,
    private readonly listenerId: string | undefined,
    private readonly givenPlays: Play[] | undefined,
  ) {}

  /** Folded in from the plays given, else as trained. The engine adds the listener's reactions. */
  async current(state: ListenerState | undefined): Promise<Taste | undefined> {
    if (this.givenPlays) return this.#foldIn(this.givenPlays);
    const model = this.hot.engine.model();
    if (model === undefined) return undefined;
    if (state?.factors) return state.factors;

    this.#trained ??= this.#readTrained(model);
    return this.#trained;
  }

  async #readTrained(model: bigint): Promise<Taste | undefined> {
    const id = this.listenerId;
    if (id === undefined) return undefined;
    const file = await this.hot.files.folder?.listeners?.(model);
    return file && this.hot.run(() => findTaste(file, id));
  }

  async #foldIn(plays: Play[]): Promise<Taste | undefined> {
    this.#foldedIn ??= { taste: await this.hot.run((engine) => engine.foldIn(plays)) };
    return this.#foldedIn.taste;
  }
}
