// What the package does in a browser: storage, tabs, and the edge.
import assert from "node:assert/strict";
import { cpSync } from "node:fs";
import { join } from "node:path";
import { after, test } from "node:test";
import { openBrowser, packageHost, packagePage } from "./support/browser.js";
import { demo, scratch, songradio, songs, until } from "./support/cli.js";
import { edge, faultyProxy, forward, origin, SECRETS, token } from "./support/hosts.js";

const browser = await openBrowser();
const back = await origin(demo(5000));
const between = await faultyProxy(back);
const front = await edge(demo(5000), { ...SECRETS, SONGRADIO_ORIGIN_URL: between.url });
after(() => Promise.all([browser.close(), back.stop(), front.stop()]));

const chunksOf = (host) => host.requests.splice(0).filter((path) => path.includes("/chunks/"));
const open = (page, options) =>
  page.evaluate(async (options) => {
    window.radio = await window.Radio.open(options);
  }, options);
const listen = (page, request) =>
  page.evaluate(async (request) => {
    if (request) window.session = await window.radio.start(request);
    const tracks = await window.session.next(50);
    return { tracks, source: window.session.source, degraded: window.session.degraded };
  }, request);

function assertAllDifferent(batches) {
  assert.equal(new Set(batches.flatMap(({ tracks }) => songs(tracks))).size, 50 * batches.length);
}

/** The package and the bundle as static files, with the Worker's API on the same site. */
async function site() {
  const host = await packageHost(demo(5000));
  host.intercept = async (path, response, request) => {
    if (path.includes("/chunks/")) await host.holdChunks;
    const isApi = /^\/(api|v1)\//.test(path);
    if (isApi) forward(front.url, request, response);
    return isApi;
  };
  return host;
}

test("chunks are kept in the browser, and only changed or damaged ones are fetched again", async () => {
  const bundle = join(scratch(), "bundle");
  cpSync(demo(), bundle, { recursive: true });
  const host = await packageHost(bundle);
  const page = await packagePage(await browser.newContext(), host);
  const fetched = async () => {
    await open(page, { bundle: "/bundle/" });
    return chunksOf(host);
  };
  const first = await fetched();
  assert.equal(first.length > 30, true);
  assert.deepEqual(await fetched(), []);

  await page.evaluate(async (key) => {
    const database = await new Promise(
      (resolve) => (indexedDB.open("songradio").onsuccess = ({ target }) => resolve(target.result)),
    );
    await new Promise(
      (resolve) =>
        (database
          .transaction("files", "readwrite")
          .objectStore("files")
          .put(new Uint8Array(9), key).onsuccess = resolve),
    );
  }, host.url + first[5]);
  assert.deepEqual(await fetched(), [first[5]]);

  await songradio("build", join(bundle, "private/tracks.csv"), "--out", bundle);
  const changed = await fetched();
  assert.ok(changed.length < first.length - 5, `${changed.length} of ${first.length}`);
  assert.ok(changed.length > 0, `${changed.length} of ${first.length}`);
  assert.ok(!changed.some((path) => first.includes(path)), `${changed.length} of ${first.length}`);
});

test("history and taste outlive the page and agree between two tabs playing at once", async () => {
  const host = await packageHost(demo());
  const context = await browser.newContext();
  const tabs = [await packagePage(context, host), await packagePage(context, host)];
  for (const [at, tab] of tabs.entries()) {
    await open(tab, { bundle: "/bundle/", worker: at === 1 });
    await tab.evaluate(async () => {
      window.session = await window.radio.start({ seed: "t24", user: "ann" });
      await window.session.peek(50);
    });
  }
  const batches = await Promise.all([...tabs, ...tabs].map((tab) => listen(tab)));
  await tabs[1].evaluate(() => {
    window.session.like("t25");
    return window.session.peek(1);
  });

  const later = await packagePage(context, host);
  await open(later, { bundle: "/bundle/" });
  const fresh = await listen(later, { seed: "t24", user: "ann" });
  assertAllDifferent([...batches, fresh]);
  assert.deepEqual(batches[0].degraded, ["no_factors"]);
  assert.deepEqual(fresh.degraded, []);
});

test("blocked or full storage is no error, and history then lasts as long as the page", async () => {
  const faults = [
    () =>
      Object.defineProperty(window, "indexedDB", {
        get: () => {
          throw new DOMException("blocked", "SecurityError");
        },
      }),
    () =>
      (IDBObjectStore.prototype.put = () => {
        throw new DOMException("full", "QuotaExceededError");
      }),
    () =>
      (LockManager.prototype.request = () =>
        Promise.reject(new DOMException("blocked", "SecurityError"))),
  ];
  const host = await packageHost(demo());
  for (const fault of faults) {
    const context = await browser.newContext();
    await context.addInitScript(fault);
    const page = await packagePage(context, host);
    await open(page, { bundle: "/bundle/" });
    assertAllDifferent([
      await listen(page, { seed: "t24", user: "ann" }),
      await listen(page, { seed: "t24", user: "ann" }),
    ]);
    assert.deepEqual(page.logged, []);
  }
});

test("a progressive radio plays from the seed's surroundings, and then loads the rest", async () => {
  const host = await packageHost(demo());
  const page = await packagePage(await browser.newContext(), host);
  await open(page, { bundle: "/bundle/", progressive: true });
  const first = await listen(page, { seed: "t24" });
  await page.evaluate(() => window.radio.load());
  const second = await listen(page);
  assertAllDifferent([first, second]);
  assert.equal(first.degraded.includes("partial_catalog"), true);
  assert.deepEqual(second.degraded, []);
});

test("the thin client loads no wasm and no chunk", async () => {
  const host = await site();
  const page = await packagePage(await browser.newContext(), host);
  await open(page, { edge: "/", token: token("u1") });
  const first = await listen(page, { seed: "t24" });
  await page.evaluate((id) => window.session.skip(id), first.tracks[0].id);
  assertAllDifferent([first, await listen(page)]);
  assert.equal(await page.evaluate(async () => (await window.radio.track("t11990")).id), "t11990");
  assert.equal(first.source, "edge");
  assert.deepEqual(first.degraded, []);
  assert.deepEqual(page.logged, []);
  assert.deepEqual(
    host.requests.filter((path) => /wasm|bundle/.test(path)),
    [],
  );
});

test("the edge plays while the hot set downloads, and the session then moves here with the listener's state", async () => {
  const host = await site();
  let release;
  host.holdChunks = new Promise((resolve) => (release = resolve));
  const page = await packagePage(await browser.newContext(), host);
  const elsewhere = await front.start({ track_id: "t24" }, "u2");
  await open(page, { bundle: "/bundle/", edge: "/", token: token("u2") });
  const first = await listen(page, { seed: "t24" });
  release();
  await page.evaluate(() => window.radio.load());
  const second = await listen(page);
  assertAllDifferent([elsewhere, first, second]);
  assert.equal(first.source, "edge");
  assert.equal(second.source, "local");
  assert.deepEqual(second.degraded, []);
  assert.deepEqual(page.logged, []);
});

test("a long-tail seed is ranked here from the origin's candidates, and still plays without them", async (t) => {
  const page = await packagePage(await browser.newContext(), await site());
  await open(page, { bundle: "/bundle/", edge: "/" });
  await page.evaluate(() => window.radio.load());
  const { tracks, source, degraded } = await listen(page, { seed: "t11990", adventure: 0.9 });
  const cold = await page.evaluate(
    (tracks) => tracks.filter(({ id }) => window.radio.row(id) === undefined).length,
    tracks,
  );
  assert.equal(source, "local");
  assert.deepEqual(degraded, []);
  assert.equal(cold > 5, true);

  between.mode = "dead";
  t.after(() => (between.mode = "healthy"));
  const without = await listen(page, { seed: "t11991" });
  assert.equal(without.tracks.length, 50);
  assert.deepEqual(without.degraded.slice(-2), ["unknown_seed", "no_origin"]);
});

test("what was heard and liked offline reaches the edge when the network returns", async () => {
  const context = await browser.newContext();
  const page = await packagePage(context, await site());
  await open(page, { bundle: "/bundle/", edge: "/", token: token("u3"), offline: true });
  await page.evaluate(() => window.radio.load());
  await context.setOffline(true);
  const offline = await listen(page, { seed: "t24" });
  await page.evaluate(() => {
    window.session.like("t25");
    return window.session.peek(1);
  });
  assert.deepEqual(offline.degraded, ["no_factors", "unconfirmed_history"]);

  await context.setOffline(false);
  await until(
    () =>
      back.output.includes('"route":"/internal/"') &&
      page.evaluate(async () => {
        const database = await new Promise(
          (resolve) =>
            (indexedDB.open("songradio").onsuccess = ({ target }) => resolve(target.result)),
        );
        const [state] = await new Promise(
          (resolve) =>
            (database.transaction("listeners").objectStore("listeners").getAll().onsuccess = ({
              target,
            }) => resolve(target.result)),
        );
        return state.heard.length + state.events.length === 0;
      }),
  );
  const otherDevice = await front.start({ track_id: "t24" }, "u3");
  assertAllDifferent([offline, otherDevice, await listen(page, { seed: "t24" })]);
  assert.deepEqual(page.logged, []);
});
