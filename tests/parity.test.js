import assert from "node:assert/strict";
import { after, test } from "node:test";
import { Radio } from "songradio";
import { openBrowser, packageHost, packagePage } from "./support/browser.js";
import { build, demo, play } from "./support/cli.js";
import { origin } from "./support/hosts.js";
import { dot, seededIntegers } from "./support/synthetic.js";

const browser = await openBrowser();
after(() => browser.close());

// Between them, these set every field of a request.
const REQUESTS = [
  [{ seed: "t24" }, "--seed t24"],
  [
    { seed: "t9000", mood: "calm", noExplicit: true, includeSeed: true },
    "--seed t9000 --mood calm --no-explicit --include-seed",
  ],
  [
    { seed: "t60", filters: { min_tempo: 120.5, target_energy: 0.8 }, diversity: 0.6 },
    "--seed t60 --filter min_tempo=120.5 --filter target_energy=0.8 --diversity 0.6",
  ],
  [
    { seed: ["t36", "t48"], genres: ["metal"], adventure: 0.9, randomSeed: 70000 },
    "--seed t36 --seed t48 --seed-genre metal --adventure 0.9 --random-seed 70000",
  ],
  [
    { artists: ["THÉ_ÁMBER_ANCHORS"], blockedTracks: ["t1"] },
    "--seed-artist THÉ_ÁMBER_ANCHORS --block-track t1",
  ],
  [
    { seed: "t1", blockedArtists: ["ámber_anchors"], preset: "textbook" },
    "--seed t1 --block-artist ámber_anchors --preset textbook",
  ],
  [{ seed: "t12", to: "t144", steps: 120 }, "--seed t12 --to t144"],
  [{ seed: "gone-1" }, "--seed gone-1"],
];

async function playAll({ Radio = window.Radio, requests, ...options }) {
  const radio = await Radio.open(options);
  const replies = [];
  for (const request of requests) {
    const session = await radio.start(request);
    replies.push({ tracks: await session.next(120), degraded: session.degraded });
  }
  return replies;
}

test("native, Node and Chromium give the same tracks, scores and reasons", async () => {
  const native = [];
  for (const [, flags] of REQUESTS) {
    const { tracks, degraded } = await play(demo(), "--count", "120", ...flags.split(" "));
    native.push({ tracks, degraded });
  }
  assert.equal(native.filter(({ degraded }) => degraded.includes("unknown_seed")).length, 1);
  const requests = REQUESTS.map(([request]) => request);
  const page = await packagePage(browser, await packageHost(demo()));
  assert.deepEqual(await playAll({ Radio, bundle: demo(), requests }), native);
  assert.deepEqual(await page.evaluate(playAll, { bundle: "/bundle/", requests }), native);
  assert.deepEqual(
    await page.evaluate(playAll, { bundle: "/bundle/", requests, worker: true }),
    native,
  );
  assert.deepEqual(page.logged, []);
});

test("a personal radio and its steering agree between the command, Node and the origin", async (t) => {
  const host = await origin(demo());
  t.after(() => host.stop());
  const native = await play(demo(), "--seed", "t24", "--user", "u7");
  const remote = await host.start({ track_id: "t24" }, "u7");
  const session = await (await Radio.open({ bundle: demo() })).start({ seed: "t24", user: "u7" });
  assert.deepEqual(native.degraded, []);
  assert.deepEqual(await session.next(50), native.tracks);
  assert.deepEqual(remote.tracks, native.tracks);

  const [skipped, liked, disliked, blocked] = native.tracks;
  session.skip(skipped.id);
  session.like(liked.id);
  session.dislike(disliked.id);
  session.blockArtist(blocked.artist);
  session.steer({ mood: "happy", adventure: 0.2 });
  const feedback = {
    skipped: [skipped.id],
    liked: [liked.id],
    disliked: [disliked.id],
    blocked_artists: [blocked.artist],
    mood: "happy",
    adventure: 0.2,
  };
  assert.deepEqual(
    await session.next(50),
    (await host.next({ cursor: remote.cursor, ...feedback }, "u7")).tracks,
  );
});

test("wasm SIMD gives exactly the scalar reference's scores in any dimension", async () => {
  const nextInteger = seededIntegers();
  const code = () => (nextInteger() % 255) - 127;
  const { fround } = Math;
  const scale = (codes) => fround(1 / fround(Math.sqrt(fround(dot(codes, codes)))));
  for (const dims of [3, 16, 17, 100, 128, 1024]) {
    // Each vector reaches 127, so these integers are the stored codes.
    const rows = Array.from({ length: 23 }, (_, row) =>
      Array.from({ length: dims }, (_, at) => (at === row % dims ? 127 : code())),
    );
    const radio = await Radio.open({
      bundle: await build(
        `id,title,artist,embedding\n${rows.map((row, at) => `${at},S${at},A,${row.join(" ")}\n`).join("")}`,
      ),
    });
    const found = radio.nearest("0", 100);
    const expected = Array.from(found.rows, (row) => rows[radio.trackId(row)]).map((row) =>
      fround(fround(fround(dot(rows[0], row)) * scale(row)) * scale(rows[0])),
    );
    assert.equal(found.rows.length, 22);
    assert.deepEqual([...found.scores], expected);
  }
});
