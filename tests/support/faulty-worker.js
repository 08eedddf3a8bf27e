// The real Worker, behind the faults and limits that production has and local workerd lacks.
import { __worker_init_state } from "../../worker/build/songradio.js";
import worker, { ListenerLedger as Ledger } from "../../worker/entry.ts";

let faults = {};
let counts = { chunkReads: {}, refusedWrites: 0, mostCalls: 0 };
const firstRead = new Map();
const lastWrite = new Map();

function faultyKv(kv, usage) {
  const guard =
    (method, work) =>
    async (key, ...rest) => {
      counts.mostCalls = Math.max(counts.mostCalls, ++usage.calls);
      if (faults.kv === "failing" || usage.calls > 1000)
        throw new Error(`KV ${method} failed: 500 Internal Server Error`);
      return work(key, ...rest);
    };
  const write = (method) =>
    guard(method, (key, ...rest) => {
      if (faults.kv === "429" || Date.now() - lastWrite.get(key) < 1000) {
        counts.refusedWrites++;
        throw new Error("KV PUT failed: 429 Too Many Requests");
      }
      lastWrite.set(key, Date.now());
      return kv[method](key, ...rest);
    });
  const get = guard("GET", async (key, options) => {
    if (key.startsWith("chunk:")) counts.chunkReads[key] = (counts.chunkReads[key] ?? 0) + 1;
    if (key.startsWith("chunk:") && faults.chunkMs) await scheduler.wait(faults.chunkMs);
    if (key === faults.missing) return null;
    if (faults.kv === "slow" && !key.startsWith("chunk:")) await scheduler.wait(5000);
    if (faults.kv !== "stale" || !key.startsWith("history:")) return kv.get(key, options);
    if (!(Date.now() - firstRead.get(key)?.at < 60_000))
      firstRead.set(key, { at: Date.now(), value: await kv.get(key, options) });
    return firstRead.get(key).value;
  });
  return {
    get,
    put: write("put"),
    delete: write("delete"),
    list: guard("LIST", (options) => kv.list(options)),
    getWithMetadata: get,
  };
}

function faultyEnv(env) {
  const bindings = {
    RADIO: faultyKv(env.RADIO, { calls: 0 }),
    LIMITER: faults.limited ? env.LIMITER : undefined,
  };
  return {
    ...env,
    ...bindings,
    ...(faults.ledger === "unbound" && { LEDGERS: undefined }),
    ...faults.vars,
  };
}

export class ListenerLedger extends Ledger {
  constructor(state, env) {
    super(state, faultyEnv(env));
  }

  fetch(request) {
    return faults.ledger === "failing"
      ? Promise.reject(new Error("Durable Object reset"))
      : super.fetch(request);
  }
}

export default {
  async fetch(request, env, context) {
    if (new URL(request.url).pathname !== "/faults")
      return worker.fetch(request, faultyEnv(env), context);
    faults = await request.json();
    // A fresh wasm instance has none of the old one's state, just as a new isolate has none.
    if (faults.cold) __worker_init_state().criticalError = true;
    const keys =
      faults.list && (await env.RADIO.list({ prefix: faults.list })).keys.map((key) => key.name);
    const reply = Response.json({ ...counts, keys });
    counts = { chunkReads: {}, refusedWrites: 0, mostCalls: 0 };
    return reply;
  },
};
