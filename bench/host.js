// The benchmark's JavaScript side.
// Each line of input is a call, [name, ...arguments], and each line of output its result.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { createInterface } from "node:readline";
import { gzipSync } from "node:zlib";
import { Radio } from "../pkg/dist/node.js";
import { openBrowser, packageHost, packagePage } from "../tests/support/browser.js";
import { ROOT } from "../tests/support/cli.js";
import { songradio } from "./wasm-searchers.js";

const browser = await openBrowser();
const searchers = new Map();
const radios = new Map();
let listener = 0;

async function inChromium(folder, dims, name) {
  const host = await packageHost(join(folder, "bundle"), {
    "/catalog/": folder,
    "/peers/": join(ROOT, "bench/node_modules"),
    "/bench/": join(ROOT, "bench"),
  });
  // An isolated page has a clock of 5 microseconds, and not 100.
  host.intercept = (_, response) =>
    void response
      .setHeader("cross-origin-opener-policy", "same-origin")
      .setHeader("cross-origin-embedder-policy", "require-corp");
  const page = await packagePage(browser, host);
  await page.evaluate(
    async ([name, dims]) => {
      const { songradio, hnswlibWasm, edgevec } = await import("/bench/wasm-searchers.js");
      window.search = await (name.startsWith("songradio")
        ? songradio(window.Radio, "/bundle/")
        : name.startsWith("edgevec")
          ? edgevec(dims)
          : hnswlibWasm(dims));
    },
    [name, dims],
  );
  return async (...call) =>
    JSON.parse(
      await page.evaluate(
        (call) => JSON.stringify(window.search(...JSON.parse(call))),
        JSON.stringify(call),
      ),
    );
}

const calls = {
  async open(folder, dims, names) {
    const open = (name) =>
      name.endsWith("Node")
        ? songradio(Radio, join(folder, "bundle"))
        : inChromium(folder, dims, name);
    await Promise.all(names.map(async (name) => searchers.set(name, await open(name))));
  },

  search: (name, queries, ef) => searchers.get(name)(queries, ef),

  /**
   * Microseconds for each personal playlist, from the call to `start` to an array of 50 track
   * objects.
   */
  async playlists(bundle, seeds) {
    if (!radios.has(bundle)) radios.set(bundle, await Radio.open({ bundle }));
    const radio = radios.get(bundle);
    const times = [];
    for (const seed of seeds) {
      const user = `u${listener++ % 1000}`;
      const began = performance.now();
      const session = await radio.start({ seed: `t${seed}`, user });
      const tracks = await session.next(50);
      times.push(1000 * (performance.now() - began));
      if (tracks.length !== 50 || session.degraded.includes("no_factors")) {
        throw new Error("the playlist is short or impersonal");
      }
      session.close();
      await radio.forget(user);
    }
    return times;
  },

  /**
   * Peak memory after some playlists, then the time to open from memory beside the time to copy the
   * same bytes.
   */
  async opening(folder) {
    const files = new Map();
    const bundle = (path) =>
      files.get(path) ?? files.set(path, readFileSync(join(folder, path))).get(path);
    const first = await Radio.open({ bundle });
    const hotSet = [...files.values()];
    for (let at = 0; at < 200; at++) {
      const session = await first.start({
        seed: `t${at * 997}`,
        plays: [{ track_id: "t7", count: 90 }],
      });
      await session.next(50);
      session.close();
    }
    const { memoryBytes } = first.stats();
    first.close();
    const target = new Uint8Array(hotSet.reduce((sum, bytes) => sum + bytes.length, 0)).fill(1);
    const open = [];
    const copy = [];
    for (let round = 0; round < 9; round++) {
      let began = performance.now();
      (await Radio.open({ bundle })).close();
      open.push(performance.now() - began);
      began = performance.now();
      hotSet.reduce((at, bytes) => {
        target.set(bytes, at);
        return at + bytes.length;
      }, 0);
      copy.push(performance.now() - began);
    }
    return { memoryBytes, open, copy };
  },

  size: () =>
    ["songradio.wasm", "browser.js"].map(
      (name) => gzipSync(readFileSync(join(ROOT, "pkg/dist", name)), { level: 9 }).length,
    ),

  /**
   * The bundle's bytes that a new browser fetches, uncompressed, before each seed's first playlist.
   */
  async download(bundle, seeds) {
    const host = await packageHost(bundle);
    const sizes = [];
    for (const seed of seeds) {
      const page = await packagePage(browser, host);
      sizes.push(
        await page.evaluate(async (seed) => {
          const session = await (
            await window.Radio.open({ bundle: "/bundle/", progressive: true })
          ).start({ seed });
          if ((await session.next(50)).length !== 50) throw new Error("the playlist is short");
          return performance
            .getEntriesByType("resource")
            .filter(({ name }) => name.includes("/bundle/"))
            .reduce((sum, entry) => sum + entry.encodedBodySize, 0);
        }, seed),
      );
      await page.close();
    }
    return sizes;
  },

  /** The share of `seeds` whose first batch the hot set serves alone, by the Worker's own rule. */
  async staying(bundle, seeds) {
    const radio = await Radio.open({ bundle });
    const thin = ["unknown_seed", "artist_spacing", "artist_cap", "mood", "history", "short"];
    let staying = 0;
    for (const seed of seeds.filter((seed) => radio.row(seed) !== undefined)) {
      const session = await radio.start({ seed });
      await session.next(50);
      staying += !session.degraded.some((reason) => thin.includes(reason));
    }
    radio.close();
    return staying / seeds.length;
  },
};

for await (const line of createInterface({ input: process.stdin })) {
  const [name, ...args] = JSON.parse(line);
  console.log(JSON.stringify((await calls[name](...args)) ?? null));
}
await browser.close();
process.exit();
