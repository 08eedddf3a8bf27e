// The real Worker, behind the faults and limits that production has and local workerd lacks.
// `POST /faults` replaces the faults, and answers with what was counted since its last call.
import { __worker_init_state } from "../../worker/build/songradio.js";
import worker, { ListenerLedger as RealLedger } from "../../worker/entry.ts";

const KV_CALLS_PER_REQUEST = 1000;
const KV_WRITE_INTERVAL_MS = 1000;
const KV_STALE_MS = 60_000;
const KV_SLOW_MS = 5000;

/**
 * - `kv`: "failing", "slow", "stale" or "429"
 * - `ledger`: "failing" or "unbound"
 * - `chunkMs`: how long each read of a chunk takes
 * - `missing`: a key that KV has lost
 * - `limited`: turns the rate limit on
 * - `vars`: variables that replace the Worker's
 * - `cold`: drops the Worker's state, once
 * - `list`: a prefix, whose keys in KV the answer lists
 */
let faults = {};

const emptyCounts = () => ({ chunkReads: {}, refusedWrites: 0, mostCalls: 0 });
let counts = emptyCounts();
const staleReads = new Map();
const lastWriteTimes = new Map();

/** One request's view of KV. */
class FaultyKv {
  #kv;
  #calls = 0;

  constructor(kv) {
    this.#kv = kv;
  }

  #countCall(method) {
    this.#calls++;
    counts.mostCalls = Math.max(counts.mostCalls, this.#calls);
    if (faults.kv === "failing" || this.#calls > KV_CALLS_PER_REQUEST) {
      throw new Error(`KV ${method} failed: 500 Internal Server Error`);
    }
  }

  async #read(key, options) {
    this.#countCall("GET");
    const isChunk = key.startsWith("chunk:");
    if (isChunk) {
      counts.chunkReads[key] = (counts.chunkReads[key] ?? 0) + 1;
      if (faults.chunkMs) await scheduler.wait(faults.chunkMs);
    }
    if (key === faults.missing) return null;
    if (faults.kv === "slow" && !isChunk) await scheduler.wait(KV_SLOW_MS);
    if (faults.kv === "stale" && key.startsWith("history:")) return this.#readStale(key, options);
    return this.#kv.get(key, options);
  }

  /** Repeats the first value that was read, for a minute. */
  async #readStale(key, options) {
    const earlier = staleReads.get(key);
    if (earlier && Date.now() - earlier.time < KV_STALE_MS) return earlier.value;

    const time = Date.now();
    const value = await this.#kv.get(key, options);
    staleReads.set(key, { time, value });
    return value;
  }

  async #write(method, key, ...rest) {
    this.#countCall(method);
    const isTooSoon = Date.now() - lastWriteTimes.get(key) < KV_WRITE_INTERVAL_MS;
    if (faults.kv === "429" || isTooSoon) {
      counts.refusedWrites++;
      throw new Error("KV PUT failed: 429 Too Many Requests");
    }
    lastWriteTimes.set(key, Date.now());
    return this.#kv[method](key, ...rest);
  }

  get = (key, options) => this.#read(key, options);
  getWithMetadata = this.get;
  put = (key, ...rest) => this.#write("put", key, ...rest);
  delete = (key, ...rest) => this.#write("delete", key, ...rest);
  list = async (options) => {
    this.#countCall("LIST");
    return this.#kv.list(options);
  };
}

function faultyEnv(env) {
  return {
    ...env,
    RADIO: new FaultyKv(env.RADIO),
    LIMITER: faults.limited ? env.LIMITER : undefined,
    LEDGERS: faults.ledger === "unbound" ? undefined : env.LEDGERS,
    ...faults.vars,
  };
}

async function setFaults(request, env) {
  faults = await request.json();
  // A fresh wasm instance has none of the old one's state, just as a new isolate has none.
  if (faults.cold) __worker_init_state().criticalError = true;

  const listing = faults.list ? await env.RADIO.list({ prefix: faults.list }) : undefined;
  const reply = Response.json({ ...counts, keys: listing?.keys.map((key) => key.name) });
  counts = emptyCounts();
  return reply;
}

export class ListenerLedger extends RealLedger {
  constructor(state, env) {
    super(state, faultyEnv(env));
  }

  fetch(request) {
    if (faults.ledger === "failing") return Promise.reject(new Error("Durable Object reset"));
    return super.fetch(request);
  }
}

export default {
  async fetch(request, env, context) {
    if (new URL(request.url).pathname === "/faults") return setFaults(request, env);
    return worker.fetch(request, faultyEnv(env), context);
  },
};
