// The live station, with a real Redis, ffmpeg and Chromium.
// It plays in real time, so the tests run side by side.

import assert from "node:assert/strict";
import { copyFileSync, readFileSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { connect } from "node:net";
import { join } from "node:path";
import { describe, test } from "node:test";
import { setTimeout as sleep } from "node:timers/promises";
import { assertAbove, assertAtLeast, assertBelow, assertIncludes } from "./support/assertions.js";
import { assertAccessible, openBrowser, watchedPage } from "./support/browser.js";
import { attempt, BINARY, build, demo, ROOT, run, scratch, until } from "./support/cli.js";
import { bundleOf, decode, mixableFolder } from "./support/music.js";
import { recordStream, redis, splitIcyStream, station, wholeFrames } from "./support/station.js";

const folder = await mixableFolder(16);
renameSync(
  join(folder, "Artist 0 - Song 0.wav"),
  join(folder, "Ärtist - Don't';StreamUrl='<b>.wav"),
);
const radio = ["--bundle", await bundleOf(folder), "--seed", "StreamUrl"];
const FIXTURES = join(ROOT, "tests/fixtures/station-v1");

async function started(t, starting) {
  const server = await starting;
  t.after(() => server.stop("SIGKILL"));
  return server;
}

const isFull = async (host) =>
  (await host.json("/now")).queues.filter(({ length, bound }) => length === bound).length === 3;

describe("a station", { concurrency: true }, () => {
  test("is unheard to lose each stage and Redis: the recording is that of a station left alone", async (t) => {
    const store = await redis();
    t.after(() => store.stop("SIGKILL"));
    const stage = (name) =>
      started(t, station(...radio, "--redis", store.url, "--stage", name, "--buffer", "10"));
    const stages = {};
    for (const name of ["broadcast", "render", "plan", "pick"]) stages[name] = await stage(name);
    const alone = await started(t, station(...radio));
    await until(() => isFull(stages.broadcast));
    const [disturbed, wanted] = await Promise.all(
      [stages.broadcast, alone].map(({ url }) => recordStream(url)),
    );

    for (const name of [
      "render",
      "plan",
      "redis",
      "pick",
      "render",
      "redis",
      "render",
      "plan",
      "pick",
      "render",
    ]) {
      await (name === "redis" ? store : stages[name]).stop("SIGKILL");
      await sleep(1500);
      if (name === "redis") await store.start();
      else stages[name] = await stage(name);
      await sleep(3000);
      for (const [queue, bound] of [
        ["picks", 4],
        ["plans", 4],
        ["sound", 21],
      ]) {
        assert.ok(
          Number(await store.command("XLEN", `songradio:songradio:${queue}`)) <= bound,
          queue,
        );
      }
    }
    // Far enough to hear what the last of them made.
    const length = disturbed.seconds + 12;
    await until(() => Math.min(disturbed.seconds, wanted.seconds) > length);
    assert.equal(await stages.broadcast.metric("underruns_total"), 0);

    const [ours, theirs] = [disturbed, wanted].map((listener) =>
      decode(wholeFrames(listener.bytes())),
    );
    for (let at = 4410; at < (length - 1) * 44_100; at += 2205) {
      const power = (sample) =>
        theirs
          .subarray(at, at + 2205)
          .reduce((sum, other, step) => sum + sample(other, ours[at + step]) ** 2, 0);
      const signal = power((other) => other);
      const error = power((other, own) => other - own);
      assert.ok(signal > 0.01, `at ${at / 44_100} s: ${error} against ${signal}`);
      assert.ok(error < signal / 20, `at ${at / 44_100} s: ${error} against ${signal}`);
    }
    const { played } = await stages.broadcast.json("/now");
    assertAtLeast(played.length, 5);
    assert.equal(played[0].transition, "matched");
    assert.equal(await store.command("HGET", "songradio:songradio:heard", played[1].track.id), "1");
  });

  test("idles until someone listens, tells titles as they are heard, and counts who heard them", async (t) => {
    const bundle = await bundleOf(folder);
    const host = await started(
      t,
      station("--bundle", bundle, ...radio.slice(2), "--buffer", "6", "--name", "Café FM"),
    );
    await until(() => isFull(host));
    await sleep(1000);
    assert.equal(await host.metric("sent_seconds_total"), 0);

    const titled = await recordStream(host.url, { "icy-metadata": "1" });
    const plain = await recordStream(host.url);
    const now = await until(async () =>
      [await host.json("/now")].find(({ played }) => played.length === 2),
    );
    const { audio: sound, titles } = splitIcyStream(
      titled.bytes(),
      Number(titled.headers["icy-metaint"]),
    );
    assert.equal(now.listeners, 2);
    assert.equal(`${Buffer.from(plain.headers["icy-name"], "latin1")}`, "Café FM");
    assert.deepEqual(sound.subarray(0, 200_000), plain.bytes().subarray(0, 200_000));
    const { track, start } = now.played[0];
    assert.deepEqual(
      titles.map(({ text }) => text),
      [
        "StreamTitle='Ärtist - Don't’;StreamUrl=’<b>';",
        `StreamTitle='${track.artist} - ${track.title}';`,
      ],
    );
    assertBelow(Math.abs(titles[1].seconds - start), 0.8);
    assertAbove(now.position, start - 0.5);
    assertAbove(titled.seconds, now.position + 2);
    const probed = await run("ffprobe", [
      "-v",
      "error",
      "-of",
      "compact",
      "-show_entries",
      "format_tags:stream=codec_name",
      `${host.url}/stream.mp3`,
    ]);
    assert.match(probed, /codec_name=mp3.*icy-name=Café FM/s);

    for (const listener of [titled, plain]) listener.close();
    await until(async () => {
      const sent = await host.metric("sent_seconds_total");
      return sleep(1500).then(async () => sent === (await host.metric("sent_seconds_total")));
    });
    assert.ok(await isFull(host));
    await host.stop();
    const again = await started(t, station("--bundle", bundle, "--buffer", "4"));
    assert.equal(await until(async () => (await again.json("/heard"))[now.played[1].track.id]), 2);
  });

  test("drops a listener who stops reading, and the others and a relay's listener hear on", async (t) => {
    const host = await started(t, station(...radio, "--buffer", "10"));
    const relay = await started(t, station("--relay", host.url));
    await until(() => isFull(host));
    assert.equal(await host.metric("listeners"), 0);
    const direct = await recordStream(host.url);
    const relayed = await recordStream(relay.url);
    const stalled = connect(new URL(host.url).port, "127.0.0.1").pause();
    stalled.on("error", () => {}).write("GET /stream.mp3 HTTP/1.1\r\nHost: x\r\n\r\n");
    // By then the relay has renewed its connection.
    await until(async () => (await host.metric("dropped_total")) === 1 && relayed.seconds > 27);
    await until(() => stalled.resume().closed);
    assert.equal(await host.metric("listeners"), 2);
    assert.equal(await host.metric("underruns_total"), 0);
    await until(() => direct.seconds > 29);
    assertIncludes(direct.bytes(), relayed.bytes().subarray(0, 26 * 24_000));
    assert.equal((await relay.json("/now")).played.at(-1).track.artist, "Ärtist");
    relayed.close();
    await until(async () => (await host.metric("listeners")) === 1);
  });

  test("has a page that plays it, with the track, the listeners and the queues", async (t) => {
    const host = await started(t, station(...radio, "--buffer", "10"));
    const browser = await openBrowser();
    t.after(() => browser.close());
    const page = await watchedPage(browser);
    await page.goto(host.url);
    await page.getByText("0 listeners").waitFor();
    await page.getByText("10 of 10 s").waitFor();
    await page.getByRole("button", { name: "Tune in" }).click();
    await page.getByRole("heading", { name: "Don't';StreamUrl='<b>" }).waitFor();
    await page.getByRole("list", { name: "Played before" }).getByText("1 listener").waitFor();
    assert.equal(await page.getByRole("meter").count(), 3);
    assert.equal(await page.locator(".badge").innerText(), "1 listener");
    await assertAccessible(page);
    await page.getByRole("button", { name: "Tune out" }).click();
    await page.getByText("0 listeners", { exact: true }).first().waitFor();
    assert.deepEqual(page.logged, []);
  });

  test("plays on when planned files vanish, and refuses what it could never play", async (t) => {
    const own = await mixableFolder(12);
    const host = await started(
      t,
      station("--bundle", await bundleOf(own), "--seed", "song 0", "--buffer", "4"),
    );
    await until(() => isFull(host));
    for (const at of [1, 2, 3]) rmSync(join(own, `Artist ${at} - Song ${at}.wav`));
    const listener = await recordStream(host.url);
    await until(() => listener.seconds > 40);
    assert.match(host.output, /was planned, and is passed over/);
    assertAbove(decode(wholeFrames(listener.bytes())).length, 39 * 44_100);

    const refusal = async (...args) =>
      (await attempt(BINARY, ["station", "--port", "0", ...args])).stderr;
    assert.match(
      await refusal("--bundle", await build("id,title,artist\na,A,X\nb,B,Y\n")),
      /error: 50 tracks in a row .* names no audio/,
    );
    assert.match(
      await refusal("--redis", "redis://127.0.0.1:1", "--stage", "pick"),
      /needs --bundle/,
    );
    assert.match(await refusal(...radio, "--redis", "nowhere"), /--redis needs a URL/);
    assert.match(await refusal(...radio, "--name", "a\r\nb"), /one line/);
  });

  test("of version 1 goes on from its queues in Redis and its counts in a file", async (t) => {
    const data = scratch();
    const bundle = await bundleOf(folder);
    copyFileSync(join(FIXTURES, "dump.rdb"), join(data, "dump.rdb"));
    const store = await redis(data, "no");
    t.after(() => store.stop("SIGKILL"));
    const host = await started(
      t,
      station("--bundle", demo(), "--seed", "t97", "--redis", store.url, "--buffer", "4"),
    );
    const listener = await recordStream(host.url);
    await until(() => listener.seconds > 8);
    const { position, played } = await host.json("/now");
    assert.equal(position > 25, true);
    assert.equal(played[0].track.id, "t97");
    assert.deepEqual(await host.json("/heard"), { t97: 1 });
    assertAbove(decode(wholeFrames(listener.bytes())).length, 7 * 44_100);
    assert.doesNotMatch(host.output, /warning/);

    writeFileSync(join(bundle, "private/heard.json"), readFileSync(join(FIXTURES, "heard.json")));
    const other = await started(t, station("--bundle", bundle, "--buffer", "4"));
    assert.equal(await until(async () => (await other.json("/heard")).t97), 1);
  });
});
