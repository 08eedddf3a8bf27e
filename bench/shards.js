// Five origins that each hold four of ten shards, behind one that holds none.
// It prints its figures as JSON.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import autocannon from "autocannon";
import { freePort, songradio, until } from "../tests/support/cli.js";
import { origin, SECRETS } from "../tests/support/hosts.js";
import { kilobytesOf, processorMsOf } from "./usage.js";

const { bundle, releases, truths } = JSON.parse(readFileSync(process.argv[2]));
const { tracks } = JSON.parse(readFileSync(join(bundle, "manifest.json")));
const HELD = ["1-4", "3-6", "5-8", "7-10", "9,10,1,2"];
const ports = await Promise.all(HELD.map(freePort));
const peers = HELD.flatMap((held, at) => ["--peer", `${held}=http://127.0.0.1:${ports[at]}`]);
const start = (held, port) =>
  origin(bundle, { args: ["--quiet", "--shards", held, "--port", `${port}`, ...peers] });
const hosts = await Promise.all([
  start("none", 0),
  ...HELD.map((held, at) => start(held, ports[at])),
]);
const [front, victim] = hosts;

const processorMs = () => hosts.reduce((sum, host) => sum + processorMsOf(host), 0);

async function recall() {
  const headers = { authorization: `Bearer ${SECRETS.SONGRADIO_ORIGIN_SECRET}` };
  let found = 0;
  let wanted = 0;
  let asked = 0;
  for (const [seed, truth] of Object.entries(truths)) {
    const { ids, shards } = await front.call("POST", "/internal/nearest", { body: seed, headers });
    found += new Set(ids).intersection(new Set(truth)).size;
    wanted += truth.length;
    asked = Math.max(asked, shards.length);
  }
  return { recall: found / wanted, asked };
}

let sent = 0;
async function load(options) {
  let degraded = 0;
  const body = () => JSON.stringify({ track_id: `t${(++sent * 7919) % tracks}` });
  const { latency, requests, errors, non2xx, mismatches } = await autocannon({
    url: front.url,
    requests: [
      {
        method: "POST",
        path: "/api/radio/start",
        setupRequest: (request) => ({ ...request, body: body() }),
      },
    ],
    verifyBody(reply) {
      degraded += /"(partial_catalog|unknown_seed)"/.test(reply);
      return reply.split('"reason":').length === 51;
    },
    ...options,
  });
  const failed = errors + non2xx + mismatches;
  return { requests: requests.total, failed, degraded, p50: latency.p50, p99: latency.p99 };
}

async function update() {
  const began = performance.now();
  const removals = Object.keys(truths).slice(0, 10);
  await songradio(
    "update",
    releases,
    "--bundle",
    bundle,
    ...removals.flatMap((id) => ["--remove", id]),
  );
  const updated = (performance.now() - began) / 1000;
  const statusOf = async (id) => (await front.call("GET", `/api/tracks/${id}`)).status;
  await until(
    async () => (await statusOf("new0")) === 200 && (await statusOf(removals[0])) === 404,
  );
  return { updated, served: (performance.now() - began) / 1000 };
}

const results = await recall();
results.alone = await load({ connections: 1, amount: 1000 });
const before = processorMs();
const { requests } = await load({ connections: 8, duration: 10 });
results.cpu = (processorMs() - before) / requests;
results.memory = 1024 * Math.max(...hosts.map(kilobytesOf));
const killing = sleep(10_000).then(() => victim.stop("SIGKILL"));
[results.killed] = await Promise.all([load({ connections: 8, duration: 30 }), killing]);
console.log(JSON.stringify({ ...results, ...(await update()) }));
process.exit();
