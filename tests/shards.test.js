// A long tail in six shards, on three origin processes that each hold four of them.

import assert from "node:assert/strict";
import { cpSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { Radio } from "songradio";
import { assertAbove, assertAtLeast, assertBelow } from "./support/assertions.js";
import { file, freePort, ids, scratch, songradio, until } from "./support/cli.js";
import { origin, originForTest, SECRETS } from "./support/hosts.js";
import { seededRandom } from "./support/synthetic.js";

const TRACKS = 12_000;
const DIMS = 16;
const STYLES = 24;
const random = seededRandom();
const noise = () => random() - 0.5;
const styles = Array.from({ length: STYLES }, () => Array.from({ length: DIMS }, noise));
const vectors = Array.from({ length: TRACKS }, (_, at) =>
  styles[at % STYLES].map((value) => value + 0.7 * noise()),
);
// The first 600 are hot, and every 997th is very fast.
const row = (embedding, at) => ({
  id: `t${at}`,
  title: `Song n${at}`,
  artist: `Act ${at % 2400}`,
  plays: TRACKS - at,
  tempo: at % 997 ? 80 + ((at * 37) % 90) : 220,
  embedding,
});
const jsonl = (rows) => file("tracks.jsonl", rows.map((row) => JSON.stringify(row)).join("\n"));
const bundle = join(scratch(), "bundle");
await songradio("build", jsonl(vectors.map(row)), "--hot", "600", "--shards", "6", "--out", bundle);

const HELD = ["1-4", "3-6", "1,2,5,6"];
const TAIL = Array.from({ length: STYLES }, (_, at) => `t${5000 + at}`);
// Other tests share the machine, and a slow answer must not pass for a lost one.
const env = { ...SECRETS, SONGRADIO_SHARD_TIMEOUT_MS: "20000" };

/** The first holds no shard, so that all it plays of the long tail has come from its peers. */
async function cluster(t, folder = bundle, more = {}) {
  const ports = await Promise.all(HELD.map(freePort));
  const peers = HELD.flatMap((held, at) => ["--peer", `${held}=http://127.0.0.1:${ports[at]}`]);
  const start = (held, port) =>
    originForTest(t, folder, {
      env: { ...env, ...more },
      args: ["--quiet", "--shards", held, "--port", `${port}`, ...peers],
    });
  return Promise.all([start("none", 0), ...HELD.map((held, at) => start(held, ports[at]))]);
}

function exactly(seed) {
  const cosine = (vector) =>
    vector.reduce((sum, value, at) => sum + value * vectors[seed][at], 0) / Math.hypot(...vector);
  const ranked = vectors.map((vector, at) => [cosine(vector), at]).sort((a, b) => b[0] - a[0]);
  return new Set(ranked.slice(1, 501).map(([, at]) => `t${at}`));
}

test("three shards give nearly all of the 500 nearest, and the radio of one origin that holds everything", async (t) => {
  const [front, holder] = await cluster(t);
  const whole = await originForTest(t, bundle);
  const headers = { authorization: `Bearer ${SECRETS.SONGRADIO_ORIGIN_SECRET}` };
  let found = 0;
  let shared = 0;
  for (const seed of [...TAIL, "t7"]) {
    const nearest = await front.call("POST", "/internal/nearest", { body: seed, headers });
    const truth = exactly(Number(seed.slice(1)));
    assert.equal(nearest.shards.length, 3);
    found += new Set(nearest.ids.filter((id) => truth.has(id))).size;
    const [ours, held, alone] = await Promise.all(
      [front, holder, whole].map((host) => host.start({ track_id: seed })),
    );
    assert.deepEqual(ours.degraded, []);
    assert.deepEqual(ids(ours.tracks), ids(held.tracks));
    shared += ids(ours.tracks).filter((id) => ids(alone.tracks).includes(id)).length;
  }
  t.diagnostic(`recall ${found / 25 / 500}, and ${shared / 25} of 50 tracks shared`);
  assertAtLeast(found, 0.95 * 25 * 500);
  assertAtLeast(shared, 25 * 45);
});

test("search, lookups, artists, narrow filters, blocks and history reach into every shard", async (t) => {
  const [front] = await cluster(t);
  assert.deepEqual(ids((await front.call("GET", "/api/search?q=song+n11999")).tracks), ["t11999"]);
  assert.equal((await front.call("GET", "/api/tracks/t9000")).title, "Song n9000");
  assert.equal((await front.call("GET", "/api/tracks/x")).status, 404);
  assert.deepEqual((await front.start({ seed_artists: ["Act 2000"] })).degraded, []);
  assert.equal(
    (await front.start({ track_id: "t5000", filters: { min_tempo: 200 } })).tracks.length,
    13,
  );

  const first = await front.start({ track_id: "t5000" }, "ann");
  const blocked_tracks = ids(first.tracks).slice(0, 10);
  const blocked = await front.start({ track_id: "t5000", blocked_tracks });
  assert.deepEqual(
    ids(blocked.tracks).filter((id) => blocked_tracks.includes(id)),
    [],
  );
  const later = [
    await front.next({ cursor: first.cursor, skipped: blocked_tracks }, "ann"),
    await front.start({ track_id: "t5000" }, "ann"),
  ];
  assert.equal(new Set([first, ...later].flatMap(({ tracks }) => ids(tracks))).size, 150);
});

test("a browser that ranks for itself gets a long-tail seed's candidates from the shards", async (t) => {
  const [front] = await cluster(t);
  const radio = await Radio.open({ bundle: `${front.url}/bundle/`, edge: front.url });
  await radio.load();
  const session = await radio.start({ seed: "t5000" });
  const tracks = await session.next(50);
  const truth = exactly(5000);
  assert.equal(session.source, "local");
  assert.deepEqual(session.degraded, []);
  assertAtLeast(ids(tracks).filter((id) => truth.has(id)).length, 45);
});

test("a replica killed under load fails no request and degrades none, and a lost shard is flagged", async (t) => {
  const [front, ...holders] = await cluster(t);
  let served = 0;
  let loading = true;
  const load = Array.from({ length: 4 }, async () => {
    while (loading) {
      const { tracks, degraded } = await front.start({ track_id: TAIL[served++ % STYLES] });
      assert.equal(tracks.length, 50);
      assert.deepEqual(degraded, []);
    }
  });
  await until(() => served > 30);
  await holders[0].stop("SIGKILL");
  const binaryKilledAt = served;
  await until(() => served > binaryKilledAt + 60);
  loading = false;
  await Promise.all(load);
  assert.match(front.output, /a peer is failing/);

  await holders[1].stop("SIGKILL");
  const replies = await Promise.all(TAIL.map((track_id) => front.start({ track_id })));
  assert.ok(replies.every(({ tracks }) => tracks.length === 50));
  const orphans = TAIL.filter((_, at) => replies[at].degraded.includes("unknown_seed"));
  assertAbove(orphans.length, 0);
  assertBelow(orphans.length, STYLES);
  assert.ok(
    replies.every(
      ({ degraded }) => !degraded.includes("unknown_seed") || degraded.includes("partial_catalog"),
    ),
  );
  assert.equal((await front.call("GET", `/api/tracks/${orphans[0]}`)).status, 503);
  assert.deepEqual((await front.call("GET", "/api/search?q=song")).degraded, ["partial_catalog"]);
  const lost = (await front.call("GET", "/metrics")).text.matchAll(
    /shard_calls_total\{shard="(\d)".*"lost"/g,
  );
  assert.deepEqual([...new Set(Array.from(lost, ([, shard]) => shard))].sort(), ["3", "4"]);
});

test("a replica that hangs is passed over", async (t) => {
  const [front, hung] = await cluster(t, bundle, { SONGRADIO_SHARD_TIMEOUT_MS: "2000" });
  hung.child.kill("SIGSTOP");
  try {
    for (const track_id of TAIL) assert.deepEqual((await front.start({ track_id })).degraded, []);
  } finally {
    hung.child.kill("SIGCONT");
  }
  assert.match(front.output, /a peer is failing.*timeout/);
});

test("an update under load fails no request: a new release plays, and a track taken down is gone", async (t) => {
  const own = join(scratch(), "bundle");
  cpSync(bundle, own, { recursive: true });
  const [front] = await cluster(t, own);
  const [gone] = ids((await front.start({ track_id: "t5000" })).tracks);
  let loading = true;
  const load = (async () => {
    while (loading) assert.equal((await front.start({ track_id: "t5001" })).tracks.length, 50);
  })();
  const release = {
    ...row(vectors[5000], TRACKS),
    release_date: new Date().toISOString().slice(0, 10),
  };
  await songradio(
    "update",
    jsonl([{ ...release, artist: "New Act" }]),
    "--remove",
    gone,
    "--bundle",
    own,
  );
  await until(async () => (await front.call("GET", `/api/tracks/${release.id}`)).status === 200);
  loading = false;
  await load;
  const { tracks, degraded } = await front.start({ track_id: "t5000" });
  assert.equal(tracks.find(({ id }) => id === release.id)?.reason, "New release");
  assert.equal(ids(tracks).includes(gone), false);
  assert.deepEqual(degraded, []);
  assert.equal((await front.call("GET", `/api/tracks/${gone}`)).status, 404);
});

test("a shard that nobody serves, a peer without the secret and a bad list are refused at the start", async () => {
  const peer = ["--peer", "4-5=http://127.0.0.1:1"];
  await assert.rejects(
    origin(bundle, { args: ["--shards", "1-3", ...peer] }),
    /nobody serves shard 6 of 6/,
  );
  await assert.rejects(
    origin(bundle, { args: ["--shards", "1-3,6", ...peer], env: {} }),
    /SONGRADIO_ORIGIN_SECRET/,
  );
  await assert.rejects(origin(bundle, { args: ["--shards", "3-1"] }), /such as 1-3,7/);
});
