// Size, memory and work, none of which depend on the clock.
import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { gzipSync } from "node:zlib";
import { Radio } from "songradio";
import { demo, file, ROOT, run, scratch, songradio } from "./support/cli.js";
import { staticHost } from "./support/hosts.js";

const gzipped = (name) => gzipSync(readFileSync(join(ROOT, "pkg/dist", name)), { level: 9 }).length;

function npy(rows, dims) {
  let state = dims;
  const noise = () => (state = (state * 48271) % 2147483647) / 2147483647 - 0.5;
  const centres = Float32Array.from({ length: 200 * dims }, noise);
  const values = Float32Array.from(
    { length: rows * dims },
    (_, at) => centres[at % centres.length] + noise(),
  );
  const header = `{'descr': '<f4', 'fortran_order': False, 'shape': (${rows}, ${dims}), }`.padEnd(
    117,
  );
  return file(
    "vectors.npy",
    Buffer.concat([
      Buffer.from(`\x93NUMPY\x01\x00\x76\x00${header}\n`, "latin1"),
      Buffer.from(values.buffer),
    ]),
  );
}

test("the engine and its JavaScript are at most 125 KB gzipped", (t) => {
  const bytes = gzipped("songradio.wasm") + gzipped("browser.js");
  t.diagnostic(`${bytes} bytes`);
  assert.ok(bytes <= 125_000);
});

test("250,000 tracks of 128 dimensions and 64 factors fit 96 MB, and a playlist scores few of them", async (t) => {
  const row = (at) =>
    `t${at},Track ${at},Act ${at % 25_000},g${at % 7},${70 + (at % 97)},0.${40 + (at % 29)},0.${10 + (at % 83)},${at}\n`;
  const tracks = file(
    "tracks.csv",
    `id,title,artist,genre,tempo,energy,valence,plays\n${Array.from({ length: 250_000 }, (_, at) => row(at)).join("")}`,
  );
  const out = scratch();
  await songradio(
    "build",
    tracks,
    "--embeddings",
    npy(250_000, 128),
    "--track-factors",
    npy(250_000, 64),
    "--out",
    out,
  );
  // A process of its own, since wasm memory never shrinks.
  const script = `const radio = await (await import("songradio")).Radio.open({ bundle: process.argv[1] });
    for (let at = 0; at < 100; at++) {
      const session = await radio.start({ seed: "t" + at * 2477, plays: [{ track_id: "t7", count: 90 }] });
      await session.next(50).finally(() => session.close());
    }
    console.log(JSON.stringify({ ...radio.stats(), ...radio.catalog }));`;
  const { memoryBytes, vectorsScored, hotTracks } = JSON.parse(
    await run("node", ["--input-type=module", "--eval", script, out]),
  );
  t.diagnostic(`${memoryBytes} bytes, and ${vectorsScored / 100} vectors scored for a playlist`);
  assert.ok(hotTracks === 250_000 && memoryBytes <= 96e6 && vectorsScored / 100 <= 8000);
});

test("a first playlist from static files needs a small part of the hot set", async (t) => {
  const host = await staticHost({ "/": demo() });
  const session = await (await Radio.open({ bundle: host.url, progressive: true })).start({
    seed: "t24",
  });
  await session.next(50);
  t.diagnostic(`${host.bytes} bytes`);
  assert.ok(host.bytes < 800_000);
});
