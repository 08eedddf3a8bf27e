// Holds 1,000 listeners on a station for five minutes, after timing it idle.
// It prints its figures as JSON. Linux only.
import { once } from "node:events";
import { connect } from "node:net";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { scratch, songradio, until } from "../tests/support/cli.js";
import { BYTE_RATE, station } from "../tests/support/station.js";
import { kilobytesOf, processorMsOf } from "./usage.js";

const LISTENERS = 1000;
const MINUTES = 5;
const IDLE_SECONDS = 30;
const bundle = join(scratch(), "demo");
await songradio("build", "--demo", "--out", bundle);
const host = await station("--bundle", bundle, "--seed", "t97");
const megabytes = () => kilobytesOf(host) / 1000;

/** The share of a core that the station uses while `wait` runs. */
async function load(wait) {
  const before = processorMsOf(host);
  const began = performance.now();
  await wait();
  return (processorMsOf(host) - before) / (performance.now() - began);
}

/**
 * It plays from its first sound on.
 * `ahead` is the seconds that it holds just before each piece comes.
 */
async function listener() {
  const asked = performance.now();
  const socket = connect(new URL(host.url).port, "127.0.0.1");
  const heard = { bytes: 0, ahead: [], socket };
  socket.write("GET /stream.mp3 HTTP/1.1\r\nHost: station\r\n\r\n");
  socket.on("data", (piece) => {
    if (heard.began) {
      heard.ahead.push(heard.bytes / BYTE_RATE - (performance.now() - heard.began) / 1000);
    }
    heard.bytes += piece.length;
    if (heard.bytes > 1000) heard.began ??= performance.now();
  });
  while (!heard.began) await once(socket, "data");
  return Object.assign(heard, { wait: heard.began - asked });
}

await until(async () =>
  (await host.json("/now")).queues.some(
    ({ name, length, bound }) => name === "sound" && length === bound,
  ),
);
await sleep(3000);
console.error(`The station: idle for ${IDLE_SECONDS} s`);
const idle = await load(() => sleep(1000 * IDLE_SECONDS));
const listeners = [];
const memory = [];
while (listeners.length < LISTENERS) listeners.push(await listener());
const busy = await load(async () => {
  while (memory.length < 2 * MINUTES) {
    await sleep(30_000);
    console.error(`The station: ${memory.push(megabytes()) / 2} of ${MINUTES} minutes`);
  }
});
const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1];
const { ahead } = listeners[0];
const figures = {
  idle,
  busy,
  memory,
  held: await host.metric("listeners"),
  underruns:
    listeners.filter(({ ahead }) => Math.min(...ahead) < 0).length +
    (await host.metric("underruns_total")),
  firstWaitMs: listeners[0].wait,
  longestWaitMs: Math.max(...listeners.map(({ wait }) => wait)),
  driftMs: 1000 * (median(ahead.slice(-100)) - median(ahead.slice(20, 120))),
};
console.log(JSON.stringify(figures));
for (const { socket } of listeners) socket.destroy();
await host.stop();
