// Loads the Worker, as `wrangler deploy` bundles it, on local workerd. It prints its figures as JSON.
import { readdirSync } from "node:fs";
import { join } from "node:path";
import autocannon from "autocannon";
import { convertV4MiniflareOptions, Miniflare } from "miniflare";
import { run, scratch } from "../tests/support/cli.js";
import { publish, SECRETS, token } from "../tests/support/hosts.js";

const [store, built] = [scratch(), scratch()];
await publish(store, "--bundle", process.argv[2]);
await run("wrangler", ["deploy", "--dry-run", "--outdir", built]);
const wasm = readdirSync(built).find((name) => name.endsWith(".wasm"));
const worker = new Miniflare(
  convertV4MiniflareOptions({
    modulesRoot: built,
    modules: [
      { type: "ESModule", path: join(built, "entry.js") },
      { type: "CompiledWasm", path: join(built, wasm) },
    ],
    compatibilityDate: "2026-12-01",
    cf: false,
    bindings: SECRETS,
    kvNamespaces: { RADIO: "0".repeat(32) },
    durableObjects: { LEDGERS: { className: "ListenerLedger", useSQLite: true } },
    resourcePersistencePath: join(store, "v3"),
  }),
);
const url = `${await worker.ready}`;
const memory = async () => (await (await fetch(`${url}api/health`)).json()).memory_bytes;
const tokens = Array.from({ length: 1000 }, (_, at) => `Bearer ${token(`u${at}`)}`);
let sent = 0;

async function load(personal, options) {
  const setupRequest = (request) => ({
    ...request,
    headers: personal ? { authorization: tokens[sent % 1000] } : {},
    body: JSON.stringify({ track_id: `t${(++sent * 7919) % 100_000}` }),
  });
  const verifyBody = (body) => body.split('"reason":').length === 51;
  const result = await autocannon({
    url,
    requests: [{ method: "POST", path: "/api/radio/start", setupRequest }],
    verifyBody,
    ...options,
  });
  const { latency, requests, errors, non2xx, mismatches } = result;
  return {
    requests: requests.total,
    errors: errors + non2xx + mismatches,
    p50: latency.p50,
    p99: latency.p99,
    mean: latency.mean,
  };
}

await memory();
console.error("The Worker: warming up, then one request at a time");
await load(false, { connections: 10, amount: 2000 });
const alone = await load(false, { connections: 1, amount: 1000 });
console.error("The Worker: 50 connections for 60 s, anonymous and then personal");
const [anonymous, personal] = [
  await load(false, { connections: 50, duration: 60 }),
  await load(true, { connections: 50, duration: 60 }),
];
console.error(JSON.stringify({ alone, anonymous, personal }));
const memories = [await memory()];
for (let requests = 20_000; requests <= 100_000; requests += 20_000) {
  const { errors } = await load(false, { connections: 10, amount: 20_000 });
  if (errors > 0) throw new Error(`${errors} requests failed`);
  memories.push(await memory());
  console.error(`The Worker: ${memories.at(-1)} bytes of wasm memory after ${requests} more requests`);
}
console.log(JSON.stringify({ alone, anonymous, personal, memories }));
await worker.dispose();
