// Records, from a release, a sample of each store and stored field that `fixtures/v1` lacks.
// `stores.test.js` opens them.
import { cpSync, readdirSync, readFileSync, rmSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import {
  callObjectStore,
  openBrowser,
  packagePage,
  press,
  waitForHeading,
} from "../support/browser.js";
import { bareTracks, file, ROOT, range, run, scratch, TOOLS } from "../support/cli.js";
import { bearer, SECRETS, token, wranglerKv } from "../support/hosts.js";
import { postgres, sql } from "../support/postgres.js";
import { STORAGE_WORKER } from "./checkout.js";
import { ANN, clickTrack, packageSite, playerWithPreviews, v1Bundle } from "./samples.js";

export const STORES = join(ROOT, "tests/fixtures/stores-v1");

/** In the year 2096, so that histories and cursors of this date do not expire. */
const LATE_SECONDS = 4e9;
const SEED = { track_id: "t0", count: 3 };
/** A part of a bundle has links only if it has over 4,096 rows. */
const LINKED_TRACKS = 4100;

const COPY_SQLITE = `
import sqlite3, sys
sqlite3.connect(sys.argv[1]).execute("VACUUM INTO ?", sys.argv[2:])`;

const writeJson = (folder, name, value) => file(name, `${JSON.stringify(value)}\n`, folder);

/** A bundle with links, a long tail in two shards, and an update. */
async function linkedBundle(checkout, folder) {
  const csv = (numbers) => {
    const rows = numbers.map((n) => `${n},S${n},A${n % 50},${Math.cos(n)} ${Math.sin(n)}\n`);
    return file("tracks.csv", `id,title,artist,embedding\n${rows.join("")}`);
  };
  const bundle = join(scratch(), "bundle");
  const sizes = ["--hot", `${LINKED_TRACKS}`, "--shards", "2"];
  await checkout.songradio(["build", csv(range(LINKED_TRACKS + 40)), ...sizes, "--out", bundle]);
  // An update keeps the chunks of the bundle before it, and a second one removes those.
  await checkout.songradio(["update", csv([5000]), "--bundle", bundle]);
  await checkout.songradio(["update", "--remove", "7", "--bundle", bundle]);
  rmSync(join(bundle, "private"), { recursive: true });
  await run("tar", ["-cJf", join(folder, "linked-bundle.tar.xz"), "-C", bundle, "."]);

  const { Radio } = await checkout.importPackage();
  const radio = await Radio.open({ bundle });
  const nearest = Array.from(radio.nearest("0", 20).rows, (row) => radio.trackId(row));
  writeJson(folder, "linked-bundle.json", { nearestToFirst: nearest });
}

/** A Durable Object that has yet to write to KV, and the signed cursor and reply in its ledger. */
async function durableObject(checkout, folder) {
  const vars = { ...SECRETS, NOW_MS: 1000 * LATE_SECONDS };
  const host = await checkout.edge([v1Bundle()], vars, STORAGE_WORKER);
  const headers = bearer(token("ann", { exp: LATE_SECONDS + 3600 }));
  const first = await host.call("POST", "/api/radio/start", { body: SEED, headers });
  const request = { cursor: first.cursor, count: SEED.count };
  const second = await host.call("POST", "/api/radio/next", { body: request, headers });
  const storage = JSON.parse((await host.get(`/storage/${ANN}`)).text);
  await host.stop();

  const heard = [...first.tracks, ...second.tracks].map((track) => track.id);
  writeJson(folder, "durable-object.json", { storage, heard, request, reply: second.text });
}

/** What KV holds of an erased listener, and a release that has a previous bundle. */
async function kv(checkout, folder) {
  const next = join(scratch(), "bundle");
  await checkout.songradio(["build", file("tracks.csv", bareTracks(3)), "--out", next]);
  const host = await checkout.edge([v1Bundle(), next], SECRETS);
  await host.call("DELETE", "/api/listener", { as: "ann" });
  await host.stop();

  const listed = JSON.parse(await wranglerKv(host.store, "key", "list"));
  const { metadata } = listed.find(({ name }) => name === `erased:${ANN}`);
  const release = await wranglerKv(host.store, "key", "get", "release");
  // `fixtures/v1` has the chunks of the previous bundle.
  const chunks = readdirSync(join(next, "chunks")).map((name) => ({
    key: `chunk:${basename(name, ".bin")}`,
    value: readFileSync(join(next, "chunks", name), "base64"),
    base64: true,
  }));
  writeJson(folder, "kv.json", [
    ...chunks,
    { key: `erased:${ANN}`, value: "", metadata },
    { key: "release", value: release },
  ]);
}

/** Has an origin make its own cursor secret and erase ann. Resolves to a session that it signed. */
async function eraseAnn(checkout, state) {
  const host = await checkout.origin(v1Bundle(), { state, args: ["--open"], env: {} });
  const { cursor } = await host.start(SEED);
  await host.call("DELETE", "/api/listener?user_id=ann");
  await host.stop();
  return cursor;
}

/** The tables `settings` and `erasures`, in both databases. */
async function databases(checkout, folder) {
  const state = join(scratch(), "state.sqlite");
  const sqliteCursor = await eraseAnn(checkout, state);
  await run("python3", ["-c", COPY_SQLITE, state, join(folder, "origin.sqlite")]);

  const server = await postgres();
  const url = await server.database();
  const postgresCursor = await eraseAnn(checkout, url);
  const inserts = await sql(
    url,
    `SELECT format('INSERT INTO songradio.settings (name, value) VALUES (%L, %L);', name, value)
       FROM songradio.settings
     UNION ALL
     SELECT format('INSERT INTO songradio.erasures (listener, at) VALUES (%s, %s);', listener, at)
       FROM songradio.erasures`,
  );
  await server.stop();
  file("postgres-rows.sql", `${inserts.join("\n")}\n`, folder);
  writeJson(folder, "cursors.json", { SQLite: sqliteCursor, PostgreSQL: postgresCursor });
}

/** Both object stores, after ann has listened while the edge was out of reach. */
async function indexedDb(checkout, folder, browser) {
  const origin = await checkout.origin(v1Bundle());
  const site = await packageSite(checkout, origin);
  const context = await browser.newContext();
  await context.clock.setFixedTime(1000 * LATE_SECONDS);
  const page = await packagePage(context, site);
  await page.evaluate(async (token) => {
    window.radio = await window.Radio.open({ bundle: "/bundle/", edge: "/", token, offline: true });
    await window.radio.load();
    await window.radio.start({ seed: "t0" }).then((session) => session.peek(1));
  }, token("ann"));

  await context.setOffline(true);
  const heard = await page.evaluate(async () => {
    const session = await window.radio.start({ seed: "t0" });
    const tracks = await session.next(10);
    session.like(tracks[0].id);
    await session.peek(1);
    return tracks.map((track) => track.id);
  });

  const stores = {};
  for (const store of ["files", "listeners"]) {
    const keys = await callObjectStore(page, store, "getAllKeys");
    const values = await callObjectStore(page, store, "getAll");
    stores[store] = keys.map((key, index) => [key.replace(site.url, ""), values[index]]);
  }
  const bytesAsBase64 = (_key, value) =>
    value instanceof Uint8Array ? { base64: Buffer.from(value).toString("base64") } : value;
  file("indexed-db.json", `${JSON.stringify({ heard, stores }, bytesAsBase64)}\n`, folder);
  await origin.stop();
}

/** The player with mixing switched off, and the feed of previews after a like and a dislike. */
async function localStorageKeys(checkout, folder, browser) {
  const feed = await playerWithPreviews(checkout);
  const page = await browser.newPage();
  await page.goto(`${feed.url}/previews.html`);
  await waitForHeading(page, "On bees");
  await press(page, "Thumbs down");
  await waitForHeading(page, "On stars");
  await press(page, "Thumbs up");
  await page.getByRole("button", { name: "Thumbs up", pressed: true }).waitFor();

  await page.goto(feed.url);
  await page.getByRole("link", { name: /Clicks/ }).click();
  await press(page, "Beat-matched mixing");
  const entries = await page.evaluate(() => Object.entries(localStorage));
  const wanted = entries.filter(([key]) => / (mixing|reactions|heard)$/.test(key));
  writeJson(folder, "local-storage.json", Object.fromEntries(wanted.sort()));
  await feed.stop();
}

async function browserStorage(checkout, folder) {
  const browser = await openBrowser();
  await indexedDb(checkout, folder, browser);
  await localStorageKeys(checkout, folder, browser);
  await browser.close();
}

function runPipeline(checkout, args, cwd) {
  const bin = join(TOOLS, "python-pipelines/bin");
  const env = {
    ...process.env,
    PATH: `${bin}:${process.env.PATH}`,
    PYTHONPATH: checkout.path("pipelines/beam"),
    PYTHONDONTWRITEBYTECODE: "1",
    SPARK_LOCAL_IP: "127.0.0.1",
  };
  return run(join(bin, args[0]), args.slice(1), { cwd, env });
}

/** The Beam pipeline's table of analyses, and its cache, which is the command's cache too. */
async function beamResults(checkout, folder) {
  const cwd = dirname(clickTrack());
  file("jobs.jsonl", JSON.stringify({ id: "s1", audio: "Ann - Clicks.wav" }), cwd);
  const flags = ["--jobs", "jobs.jsonl", "--out", "out", "--songradio", checkout.binary];
  await runPipeline(checkout, ["python", "-m", "songradio_beam", ...flags], cwd);

  const table = readdirSync(join(cwd, "out")).find((name) => name.startsWith("analyses"));
  cpSync(join(cwd, "out", table), join(folder, "analyses.jsonl"));
  cpSync(join(cwd, "out/cache"), join(folder, "cache"), { recursive: true });
}

/** A Spark model of the listeners u0 and u1, who play the even and the odd tracks of 20. */
async function sparkModel(checkout, folder) {
  const rows = range(20).map((number) => `u${number % 2},t${number}\n`);
  const cwd = dirname(file("listens.csv", `user_id,track_id\n${rows.join("")}`));
  const settings = ["--master", "local[1]", "--conf", "spark.ui.enabled=false"];
  const job = [checkout.path("pipelines/spark/als.py"), "listens.csv", "--out", "model"];
  const sizes = ["--factors", "2", "--rounds", "3"];
  await runPipeline(checkout, ["spark-submit", ...settings, ...job, ...sizes], cwd);

  const tables = ["itemFactors", "userFactors", "itemIds", "userIds"];
  const archive = join(folder, "spark-model.tar.xz");
  await run("tar", ["-cJf", archive, "--exclude=*.crc", "-C", join(cwd, "model"), ...tables]);
}

export const STORE_RECORDERS = {
  linkedBundle,
  durableObject,
  kv,
  databases,
  browserStorage,
  beamResults,
  sparkModel,
};

export async function recordStores(checkout, folder) {
  for (const record of Object.values(STORE_RECORDERS)) await record(checkout, folder);
}
