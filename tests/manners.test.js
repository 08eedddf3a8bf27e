// Dislikes, limits and learning, on every host: the command, the package, the origin and the Worker.
import assert from "node:assert/strict";
import { join } from "node:path";
import { DatabaseSync } from "node:sqlite";
import { after, describe, test } from "node:test";
import { Radio } from "songradio";
import { assertAtLeast, assertExcludes, assertIncludes } from "./support/assertions.js";
import {
  assertAccessible,
  nowPlaying,
  openBrowser,
  press,
  textsUpNext,
  watchedPage,
} from "./support/browser.js";
import { attempt, BINARY, build, file, ids, play, range, scratch, until } from "./support/cli.js";
import { edge, origin, SECRETS, token } from "./support/hosts.js";

// Twenty artists of four tracks, in two genres that each have a folder. Nobody plays the last track
// of an artist, and `old` is in the long tail, while its live take is hot.
const rows = range(80).map((at) => {
  const genre = at % 2 ? "Rock" : "Jazz";
  return `${genre}/${at}.mp3,Song ${at},Act ${at % 20},${genre},${90 + (at % 50)},500\n`;
});
const CSV = `id,title,artist,genre,tempo,plays
${rows.join("")}old,Tide,Echo Club,Jazz,100,1
live,Tide - Live,Echo Club,Jazz,100,900
carol,Last Christmas,The Elves,Jazz,100,900
`;
const listens = range(8).flatMap((user) =>
  range(60)
    .filter((at) => at % 2 === user % 2 && (at + user) % 7 < 3)
    .map((at) => `u${user},${at % 2 ? "Rock" : "Jazz"}/${at}.mp3\n`),
);
const listensFile = file("listens.csv", `user_id,track_id\n${listens.join("")}`);
const bundle = await build(CSV, "--listens", listensFile, "--hot", "82");
const SEED = "Jazz/0.mp3";
const ALL = 100;

const back = await origin(bundle);
const front = await edge(bundle, {
  ...SECRETS,
  SONGRADIO_OPEN: true,
  SONGRADIO_ORIGIN_URL: back.url,
});
const browser = await openBrowser();
after(() => Promise.all([browser.close(), back.stop(), front.stop()]));

const genres = (tracks) => [...new Set(tracks.map((track) => track.genres[0]))];
const tides = (tracks) => ids(tracks.filter((track) => track.title.startsWith("Tide")));
const heardBy = (user) =>
  listens.filter((row) => row.startsWith(`${user},`)).map((row) => row.trim().split(",")[1]);

/** Each limit as a flag, as a field of the API and as an option of the package. */
const ONLY_ROCK = [
  [["--only-genre", "rock"], { only_genres: ["rock"] }, { onlyGenres: ["rock"] }],
  [["--block-genre", "jazz"], { blocked_genres: ["jazz"] }, { blockedGenres: ["jazz"] }],
  [["--only-folder", "Rock"], { only_folders: ["Rock"] }, { onlyFolders: ["Rock"] }],
  [
    ["--block-folder", "Jazz/", "--block-track", "old", "--block-track", "carol"],
    { blocked_folders: ["Jazz/"], blocked_tracks: ["old", "carol"] },
    { blockedFolders: ["Jazz/"], blockedTracks: ["old", "carol"] },
  ],
];

test("only and never hold on every host, and in the batches that follow", async (t) => {
  const radio = await Radio.open({ bundle, edge: front.url });
  t.after(() => radio.close());
  await radio.load();
  for (const [flags, fields, options] of ONLY_ROCK) {
    const first = await play(bundle, "--seed", SEED, ...flags);
    const batches = [first.tracks, (await play(bundle, "--cursor", first.cursor)).tracks];
    for (const host of [back, front]) {
      const { tracks, cursor } = await host.start({ track_id: SEED, ...fields });
      batches.push(tracks, (await host.next({ cursor })).tracks);
    }
    const session = await radio.start({ seed: SEED, ...options });
    batches.push(await session.next(50), await session.next(50));
    for (const tracks of batches) {
      assert.deepEqual(genres(tracks), ["Rock"], flags[0]);
      assert.equal(tracks.length, 40, flags[0]);
    }
  }
});

test("the command keeps Christmas music to its season, by SOURCE_DATE_EPOCH", async () => {
  const on = async (date, ...flags) => {
    const env = { ...process.env, SOURCE_DATE_EPOCH: `${Date.parse(date) / 1000}` };
    const args = ["play", "--bundle", bundle, "--seed", SEED, "--count", `${ALL}`, "--json"];
    return ids(JSON.parse((await attempt(BINARY, [...args, ...flags], { env })).stdout).tracks);
  };
  assertExcludes(await on("2026-06-15"), "carol");
  assertIncludes(await on("2026-06-15", "--any-season"), "carol");
  assertIncludes(await on("2026-12-15"), "carol");
});

test("unheard only leaves out the listens and the history, on every host", async (t) => {
  const radio = await Radio.open({ bundle });
  t.after(() => radio.close());
  const state = ["--state", scratch(), "--user", "u2", "--seed", SEED];
  const overHttp = (host) => async (count, unheard) =>
    (await host.start({ track_id: SEED, count, unheard }, "u2")).tracks;
  const hosts = [
    async (count, unheard) =>
      (await play(bundle, ...state, "--count", `${count}`, ...(unheard ? ["--unheard"] : [])))
        .tracks,
    async (count, unheard) => (await radio.start({ seed: SEED, user: "u2", unheard })).next(count),
    overHttp(back),
    overHttp(front),
  ];
  for (const start of hosts) {
    const heard = [...heardBy("u2"), ...ids(await start(10, false))];
    const unheard = ids(await start(ALL, true));
    assertAtLeast(unheard.length, 50);
    for (const id of heard) assertExcludes(unheard, id);
  }
});

describe("a dislike outlasts seven sessions, in every version, until a like", () => {
  async function assertLasts(start, like) {
    for (const _ of range(8)) assert.deepEqual(tides(await start()), []);
    await like();
    assert.equal(tides(await start()).length, 1);
  }

  test("in the command", async () => {
    const flags = ["--state", scratch(), "--user", "ann", "--seed", SEED, "--count", `${ALL}`];
    assert.deepEqual(tides((await play(bundle, ...flags, "--dislike", "old")).tracks), []);
    await assertLasts(
      async () => (await play(bundle, ...flags)).tracks,
      () => play(bundle, ...flags, "--like", "live"),
    );
  });

  test("in the package", async (t) => {
    const radio = await Radio.open({ bundle });
    t.after(() => radio.close());
    const start = () => radio.start({ seed: SEED, user: "ann" });
    const rate = async (thumb) => {
      const session = await start();
      session[thumb]("live");
      await session.peek(1);
      session.close();
    };
    await rate("dislike");
    await assertLasts(
      async () => (await start()).next(ALL),
      () => rate("like"),
    );
  });

  for (const [name, host] of Object.entries({ origin: back, Worker: front })) {
    const start = async (user) => (await host.start({ track_id: SEED, count: ALL }, user)).tracks;

    test(`at the ${name}, as an event on a long-tail version`, async () => {
      const rate = (type, track_id) => host.sendEvents([{ type, track_id }], "bob");
      assert.equal((await rate("dislike", "old")).status, 200);
      await assertLasts(
        () => start("bob"),
        () => rate("like", "live"),
      );
    });

    test(`at the ${name}, as feedback`, async () => {
      const rate = async (feedback) => {
        const { cursor } = await host.start({ track_id: SEED, count: 1 }, "cy");
        assert.equal((await host.next({ cursor, ...feedback }, "cy")).status, 200);
      };
      await rate({ disliked: ["old"] });
      await assertLasts(
        () => start("cy"),
        () => rate({ liked: ["old"] }),
      );
    });
  }
});

test("a dislike on one device holds on another, and at the edge", async (t) => {
  const open = async () => {
    const radio = await Radio.open({ bundle, edge: front.url, token: token("dee") });
    t.after(() => radio.close());
    await radio.load();
    return radio.start({ seed: SEED });
  };
  (await open()).dislike("live");
  await until(async () => (await front.get("/api/listener", { as: "dee" })).reactions);
  assert.deepEqual(tides(await (await open()).next(ALL)), []);
  assert.deepEqual(tides((await front.start({ track_id: SEED, count: ALL }, "dee")).tracks), []);
});

test("an origin deletes an idle ledger, but not one with a dislike", async (t) => {
  const state = join(scratch(), "state.sqlite");
  const first = await origin(bundle, { state });
  await first.start({ track_id: SEED }, "plain");
  await first.sendEvents([{ type: "dislike", track_id: "live" }], "picky");
  await first.stop();
  const database = new DatabaseSync(state);
  t.after(() => database.close());
  database.exec(`UPDATE ledgers SET at = at - ${400 * 86_400}`);

  const second = await origin(bundle, { state });
  t.after(() => second.stop());
  await until(() => database.prepare("SELECT at FROM ledgers").all().length === 1);
  assert.deepEqual(tides((await second.start({ track_id: SEED, count: ALL }, "picky")).tracks), []);
});

for (const [name, host] of Object.entries({ origin: back, Worker: front })) {
  test(`the ${name} learns a new listener from their events at once, and from each event once`, async () => {
    const start = (user) => host.start({ track_id: SEED, count: 12 }, user);
    const byAct6 = ({ tracks }) => tracks.filter((track) => track.artist === "Act 6").length;
    const stranger = await start("stranger");
    assertIncludes(stranger.degraded, "no_factors");

    const events = [6, 26].map((at) => ({ type: "like", track_id: `Jazz/${at}.mp3`, id: `${at}` }));
    for (const user of ["once", "twice", "twice"]) await host.sendEvents(events, user);
    const once = await start("once");
    assertExcludes(once.degraded, "no_factors");
    assertAtLeast(byAct6(once), byAct6(stranger) + 1);
    assert.deepEqual((await start("twice")).tracks, once.tracks);
  });
}

test("the player's limits change the queue, outlast a reload, and can be lifted", async (t) => {
  const context = await browser.newContext({ reducedMotion: "reduce" });
  t.after(() => context.close());
  const page = await watchedPage(context);
  await page.goto(`${back.url}/#seed=${encodeURIComponent(SEED)}`);
  const numbers = async () =>
    (await textsUpNext(page, ".title")).map((title) => Number(title.split(" ")[1]));
  const isAllRock = async () => `${[...new Set((await numbers()).map((at) => at % 2))]}` === "1";

  await page.getByText("What may play").click();
  await page.getByLabel("A genre").fill("rock");
  await press(page, "Only this genre");
  await until(isAllRock);
  assert.equal(await nowPlaying(page), "Song 0");
  await assertAccessible(page);

  await page.reload();
  await until(isAllRock);
  await page.getByText("What may play (1)").click();
  await page.getByLabel("A folder").fill("Rock");
  await press(page, "Never this folder");
  await until(async () => (await numbers()).length === 0);

  // With nothing left to play, the limits are still within reach.
  await page.reload();
  await press(page, "Only: rock. Remove");
  await until(async () => (await numbers()).length > 30);
  assert.deepEqual(
    (await numbers()).filter((at) => at % 2 === 1),
    [],
  );
});
