// The real Worker, with a way to read and fill the storage of a listener's Durable Object.
// `GET` and `PUT /storage/<name>` take its entries as JSON, where `{ base64 }` stands for bytes.
// The variable NOW_MS, if it is set, stops the clock at that time.
import worker, { ListenerLedger as RealLedger } from "../../worker/entry.ts";

const STORAGE_PATH = "/storage/";
const RealDate = Date;

function setClock({ NOW_MS }) {
  if (!NOW_MS) return;
  globalThis.Date = class extends RealDate {
    constructor(time = Number(NOW_MS)) {
      super(time);
    }

    static now() {
      return Number(NOW_MS);
    }
  };
}

const toJson = (value) => (value instanceof Uint8Array ? { base64: value.toBase64() } : value);
const fromJson = (value) => (value.base64 ? Uint8Array.fromBase64(value.base64) : value);

export class ListenerLedger extends RealLedger {
  #storage;

  constructor(state, env) {
    super(state, env);
    setClock(env);
    this.#storage = state.storage;
  }

  async fetch(request) {
    if (!new URL(request.url).pathname.startsWith(STORAGE_PATH)) return super.fetch(request);
    if (request.method === "PUT") await this.#fill(await request.json());

    const entries = Array.from(await this.#storage.list(), ([key, value]) => [key, toJson(value)]);
    return Response.json(Object.fromEntries(entries));
  }

  /** An object that holds anything has an alarm, which is due at once here. */
  async #fill(entries) {
    for (const [key, value] of Object.entries(entries)) {
      await this.#storage.put(key, fromJson(value));
    }
    await this.#storage.setAlarm(Date.now());
  }
}

export default {
  fetch(request, env, context) {
    setClock(env);
    const { pathname } = new URL(request.url);
    if (!pathname.startsWith(STORAGE_PATH)) return worker.fetch(request, env, context);
    return env.LEDGERS.getByName(pathname.slice(STORAGE_PATH.length)).fetch(request);
  },
};
