// What version 1 stored must open in every later release.
// Never make these fixtures again: add a folder beside them.
import assert from "node:assert/strict";
import { cpSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { Radio } from "songradio";
import { openBrowser, packageHost, packagePage } from "./support/browser.js";
import { ids, play, ROOT, scratch, songradio } from "./support/cli.js";
import { edgeOnStore, origin, SECRETS, wranglerKv } from "./support/hosts.js";

const v1 = scratch();
cpSync(join(ROOT, "tests/fixtures/v1"), v1, { recursive: true });
const bundle = join(v1, "bundle");
const json = (name) => JSON.parse(readFileSync(join(v1, name)));
// One session of the listener ann, dated so late that it never expires.
const { tracks: heard, cursor } = json("reply.json");

function assertPersonalAndUnheard({ tracks, degraded }) {
  assert.equal(tracks.length, 10);
  assert.deepEqual(degraded, []);
  assert.deepEqual(
    ids(tracks).filter((id) => ids(heard).includes(id)),
    [],
  );
}

test("the bundle opens whole, natively and in wasm", async () => {
  const radio = await Radio.open({ bundle });
  for (const { score: _score, reason: _reason, ...track } of heard) {
    assert.deepEqual(await radio.track(track.id), track);
  }
  assert.deepEqual(ids((await radio.search("song 7 e")).tracks), ["t7"]);
  assert.deepEqual(await radio.genres(), ["jazz", "pop", "rock"]);
  assert.equal((await play(bundle, "--seed", "t0", "--count", "100")).tracks.length, 59);
});

test("the listeners' factors, a history and a cursor open", async () => {
  assertPersonalAndUnheard(
    await play(
      bundle,
      "--seed",
      "t0",
      "--user",
      "ann",
      "--count",
      "10",
      "--state",
      join(v1, "state"),
    ),
  );
  assertPersonalAndUnheard(await play(bundle, "--cursor", cursor, "--count", "10"));
});

test("the origin's database opens, with its ledger and its events", async (t) => {
  const host = await origin(bundle, { state: join(v1, "origin.sqlite") });
  t.after(() => host.stop());
  assertPersonalAndUnheard(await host.start({ track_id: "t0", count: 10 }, "ann"));
  assert.match(
    await songradio("build", join(v1, "tracks.csv"), "--listens", host.state, "--out", scratch()),
    /2 of 2 rows matched/,
  );
});

test("what was in KV opens", async (t) => {
  const store = scratch();
  await wranglerKv(store, "bulk", "put", join(v1, "kv.json"));
  const host = await edgeOnStore(store, SECRETS);
  t.after(() => host.stop());
  await host.setFaults({ ledger: "unbound" });
  const { tracks, degraded } = await host.start({ track_id: "t0", count: 10 }, "ann");
  assertPersonalAndUnheard({
    tracks,
    degraded: degraded.filter((reason) => !["unconfirmed_history", "no_origin"].includes(reason)),
  });
});

test("a browser's stored listener opens", async (t) => {
  const browser = await openBrowser();
  t.after(() => browser.close());
  const page = await packagePage(browser, await packageHost(bundle));
  const played = await page.evaluate(async (state) => {
    const radio = await window.Radio.open({ bundle: "/bundle/" });
    const database = await new Promise(
      (resolve) => (indexedDB.open("songradio").onsuccess = ({ target }) => resolve(target.result)),
    );
    database
      .transaction("listeners", "readwrite")
      .objectStore("listeners")
      .put({ ...state, history: Uint8Array.from(state.history) }, `${location.origin}/bundle/ ann`);
    const session = await radio.start({ seed: "t0", user: "ann" });
    return { tracks: await session.next(10), degraded: session.degraded };
  }, json("browser.json"));
  assertPersonalAndUnheard(played);
});

test("what the player kept in localStorage opens", async (t) => {
  const browser = await openBrowser();
  const host = await origin(bundle);
  t.after(() => Promise.all([browser.close(), host.stop()]));
  const page = await browser.newPage();
  await page.addInitScript((kept) => Object.assign(localStorage, kept), json("player.json"));
  await page.goto(`${host.url}/#seed=t0`);
  await page.getByRole("button", { name: "History", exact: true }).click();
  await page.getByRole("button", { name: `Unblock ${heard[2].artist}` }).waitFor();
  const listed = await page.getByRole("list", { name: "History" }).innerText();
  assert.ok(
    heard.slice(0, 2).every(({ artist }) => listed.includes(artist)),
    listed,
  );
  assert.equal(await page.evaluate(() => document.documentElement.style.colorScheme), "dark");
});
