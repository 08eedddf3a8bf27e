import assert from "node:assert/strict";
import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { assertExcludes, assertIncludes } from "./support/assertions.js";
import {
  attempt,
  BINARY,
  build,
  demo,
  file,
  ids,
  PYTHON,
  play,
  run,
  scratch,
  songradio,
  songs,
} from "./support/cli.js";

const CSV = `id,title,artist,duration_ms,audio_url
a,Déjà Vu,Écho Club,1000,a.mp3
b,"Two
#EXTM3U lines\u001b[31m",Salt,2000,#b.mp3
c,Harbour Lights,The Kites,,
`;

test("a seed is taken by id or by text, one typo is forgiven, and more get near matches", async () => {
  const bundle = await build(CSV);
  for (const seed of ["a", "DEJA vu", "echo club - déjà vu", "deja vu ecko club"]) {
    assert.deepEqual(ids((await play(bundle, "--seed", seed)).tracks).sort(), ["b", "c"]);
  }
  const typo = await attempt(BINARY, ["play", "--bundle", bundle, "--seed", "harbor lihgts"]);
  assert.ok(typo.failed);
  assert.match(typo.stderr, /Near matches:\n {2}The Kites - Harbour Lights {2}\(c\)/);
  assertIncludes((await play(bundle, "--seed", "gone-123")).degraded, "unknown_seed");
});

test("titles stay text in the table and in M3U", async () => {
  const bundle = await build(CSV);
  const m3u = (await songradio("play", "--bundle", bundle, "--seed", "a", "--m3u")).split("\n");
  assert.deepEqual(m3u.toSorted(), [
    "",
    "#EXTINF:-1,The Kites - Harbour Lights",
    "#EXTINF:2,Salt - Two #EXTM3U lines [31m",
    "#EXTM3U",
    "./#b.mp3",
    "c",
  ]);
  const table = await songradio("play", "--bundle", bundle, "--seed", "a");
  assert.match(table, /^Radio from Écho Club - Déjà Vu\n\n # +Title +Artist +Why\n.*\n.*\n$/);
  assertExcludes(table, "\u001b");
});

test("the reply has its stated shape, the demo says that it is synthetic, and a cursor goes on", async () => {
  const first = await play(
    demo(),
    "--seed",
    "t24",
    "--filter",
    "min_tempo=100",
    "--no-explicit",
    "--count",
    "30",
  );
  assert.deepEqual(Object.keys(first), ["tracks", "source", "degraded", "session_id", "cursor"]);
  const second = await play(demo(), "--cursor", first.cursor, "--skip", first.tracks[0].id);
  const tracks = [...first.tracks, ...second.tracks];
  assert.equal(new Set(songs(tracks)).size, 80);
  assert.ok(
    tracks.every((track) => track.tempo >= 100 && !track.explicit && track.reason && track.score),
  );
  assert.match(await songradio("play", "--bundle", demo(), "--seed", "t24"), /synthetic catalog/);
});

test("with --state, six sessions share no song even when run at once, and listeners do not share a history", async () => {
  const state = scratch();
  const session = (user) => play(demo(), "--seed", "t24", "--user", user, "--state", state);
  const six = await Promise.all(Array.from({ length: 6 }, () => session("../ann")));
  assert.equal(new Set(six.flatMap(({ tracks }) => songs(tracks))).size, 300);
  assert.deepEqual(
    ids((await session("bob")).tracks),
    ids((await play(demo(), "--seed", "t24")).tracks),
  );

  for (const name of readdirSync(state)) writeFileSync(join(state, name), "\u0001damaged");
  await assert.rejects(session("bob"), /\.history: the listening history is damaged/);
});

test("Parquet and every kind of .npy give the bundle that CSV does", async () => {
  const folder = scratch();
  await run(PYTHON, ["tests/write_tables.py", folder]);
  const indexes = new Map();
  for (const name of readdirSync(folder).filter((name) => name !== "tracks.csv")) {
    const inputs = name.endsWith(".npy")
      ? [join(folder, "tracks.csv"), "--embeddings", join(folder, name)]
      : [join(folder, name)];
    await songradio("build", ...inputs, "--out", join(folder, "out"));
    indexes.set(name, JSON.parse(readFileSync(join(folder, "out/manifest.json"))).index);
  }
  assert.equal(indexes.size, 10, JSON.stringify([...indexes]));
  assert.equal(new Set(indexes.values()).size, 1, JSON.stringify([...indexes]));
  const cut = file("cut.parquet", readFileSync(join(folder, "zstd.parquet")).subarray(0, 900));
  await assert.rejects(
    songradio("build", cut, "--out", join(folder, "out")),
    /error: .*cut\.parquet: /,
  );
});

test("eval prints a table or JSON, and writes a report with plots", async () => {
  const inputs = join(demo(), "private");
  const html = join(scratch(), "report.html");
  const flags = [
    "eval",
    join(inputs, "tracks.csv"),
    "--listens",
    join(inputs, "listens.csv"),
    "--listeners",
    "200",
    "--factors",
    "16",
  ];
  assert.match(
    await songradio(...flags, "--html", html),
    /NDCG +Recall +Coverage +Diversity +Long tail +Drift\n all +200 +songradio +0\.\d{3}/,
  );
  assert.match(readFileSync(html, "utf8"), /<svg.*<rect/s);
  const { radios } = JSON.parse(await songradio(...flags, "--json"));
  assert.deepEqual(
    radios.map(({ radio }) => radio),
    ["songradio", "textbook", "audio only", "most played"],
  );
});
