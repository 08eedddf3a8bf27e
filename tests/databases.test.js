// One suite for both databases of the origin.
import assert from "node:assert/strict";
import { join } from "node:path";
import { after, describe, test } from "node:test";
import { bareTracks, build, file, ids, play, scratch, songradio, songs } from "./support/cli.js";
import { assertNothingLost, storedEvents, TrackedListener } from "./support/durability.js";
import { origin, originForTest } from "./support/hosts.js";
import { postgres } from "./support/postgres.js";

const server = await postgres();
after(() => server.stop());
const DATABASES = {
  SQLite: () => join(scratch(), "state.sqlite"),
  PostgreSQL: () => server.database(),
};
const bundle = await build(bareTracks(1000));
const SEED = { track_id: "t0" };

for (const [name, fresh] of Object.entries(DATABASES)) {
  describe(name, () => {
    test("history, cursors and events outlive a kill, and the next build learns from the events", async (t) => {
      const options = { args: ["--open"], env: {}, state: await fresh() };
      const killed = await origin(bundle, options);
      const first = await killed.start({ ...SEED, user_id: "ann" });
      const events = ["t1", "t2", "t3"].map((track_id) => ({
        type: "play",
        track_id,
        id: track_id,
      }));
      for (const user_id of ["ann", "ann", "bob"]) {
        assert.equal(
          (await killed.call("POST", "/api/events", { body: { user_id, events } })).stored,
          3,
        );
      }
      await killed.call("DELETE", "/api/listener?user_id=bob");
      await killed.stop("SIGKILL");

      const host = await originForTest(t, bundle, options);
      const later = [
        await host.next({ cursor: first.cursor }),
        await host.start({ ...SEED, user_id: "ann" }),
      ];
      assert.equal(new Set([first, ...later].flatMap(({ tracks }) => songs(tracks))).size, 150);
      const tracks = file("tracks.csv", bareTracks(300));
      const out = scratch();
      assert.match(
        await songradio("build", tracks, "--listens", host.state, "--out", out),
        /3 of 3 rows matched/,
      );
      const impersonal = async (user) =>
        (await play(out, "--seed", "t1", "--user", user)).degraded.includes("no_factors");
      assert.equal(await impersonal("ann"), false);
      assert.equal(await impersonal("bob"), true);
    });

    test("two origins on one database play a listener no song twice, and take each other's cursors", async (t) => {
      const options = { args: ["--open"], env: {}, state: await fresh() };
      const hosts = await Promise.all([0, 1].map(() => originForTest(t, bundle, options)));
      const start = (_, at) => hosts[at % 2].start({ ...SEED, user_id: "ann", count: 20 });
      const batches = await Promise.all(Array.from({ length: 6 }, start));
      const { cursor } = batches[0];
      const next = await hosts[1].next({ cursor });
      const retried = await hosts[0].next({ cursor });
      assert.equal(retried.text, next.text);
      assert.equal(new Set([...batches, next].flatMap(({ tracks }) => ids(tracks))).size, 140);
      assert.deepEqual(
        [...batches, next].flatMap(({ degraded }) => degraded),
        Array(7).fill("no_factors"),
      );
    });

    test("an event's text is stored as text, once for each id, and an erasure takes only its listener's", async (t) => {
      const host = await originForTest(t, bundle, { state: await fresh() });
      const send = async (as, ...events) =>
        (await host.call("POST", "/api/events", { body: { events }, as })).status;
      const [odd, plain] = ["'); DROP TABLE events; -- \\ 曲", "plain"].map((id) => ({
        type: "like",
        track_id: id,
        id,
      }));
      assert.equal(await send("ann", odd, odd), 200);
      assert.equal(await send("bob", plain), 200);
      assert.equal(await send("bob"), 200);
      assert.equal(await send("ann", { ...odd, track_id: "a\0b" }), 400);
      assert.deepEqual((await storedEvents(host.state)).sort(), [odd.id, plain.id]);
      const first = await host.start(SEED, "bob");
      assert.equal((await host.call("DELETE", "/api/listener", { as: "bob" })).status, 204);
      assert.deepEqual(await storedEvents(host.state), [odd.id]);
      assert.deepEqual(ids((await host.start(SEED, "bob")).tracks), ids(first.tracks));
    });

    test("its events choose the hot set again", async (t) => {
      const own = await build(bareTracks(300), "--hot", "20");
      const host = await originForTest(t, own, { state: await fresh() });
      const events = [{ type: "play", track_id: "t250", ms_played: 200_000 }];
      await host.call("POST", "/api/events", { body: { events }, as: "ann" });
      assert.match(
        await songradio("update", "--bundle", own, "--listens", host.state),
        /1 of 1 row matched.*Hot set +1 came in/s,
      );
    });

    test("an origin killed again and again in the midst of requests loses no event or history that it acknowledged", async (t) => {
      const state = await fresh();
      const listeners = ["ann", "bob", "cat", "dan"].map((name) => new TrackedListener(name));
      for (let turns = 0; turns < 16; turns++) {
        const host = await origin(bundle, { state });
        let taken = 0;
        const listen = async (listener) => {
          for (;;) {
            if (taken++ === 4 + turns) host.child.kill("SIGKILL");
            await listener.takeTurn(host);
          }
        };
        for (const { reason } of await Promise.allSettled(listeners.map(listen))) {
          assert.ok(reason instanceof TypeError, reason);
        }
        await host.exited;
      }
      await assertNothingLost(t, bundle, state, listeners);
    });
  });
}
