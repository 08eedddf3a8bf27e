/** Starts the Rust Worker, and starts it afresh after a trap, which leaves its memory in an unknown state. */
import * as rust from "./build/songradio.js";
import engine from "./build/songradio_bg.wasm";

rust.initSync({ module: engine });
const health: { criticalError: boolean } = rust.__worker_init_state();
let generation = 0;

addEventListener("error", ({ error }) => {
  health.criticalError ||= error instanceof WebAssembly.RuntimeError;
});

function revive(): void {
  if (!health.criticalError) return;
  health.criticalError = false;
  generation++;
  Reflect.get(rust, "__wbg_reset_state")();
}

export class ListenerLedger {
  private ledger: [rust.ListenerLedger, number] | undefined;

  constructor(
    private readonly state: unknown,
    private readonly env: unknown,
  ) {}

  private get current(): rust.ListenerLedger {
    revive();
    if (this.ledger?.[1] !== generation)
      this.ledger = [new rust.ListenerLedger(this.state, this.env), generation];
    return this.ledger[0];
  }

  fetch(request: Request): Promise<Response> {
    return this.current.fetch(request);
  }

  alarm(): Promise<unknown> {
    return this.current.alarm();
  }
}

export default {
  fetch(request: Request, env: unknown, context: unknown): Promise<Response> {
    revive();
    return rust.fetch(request, env, context);
  },
};
