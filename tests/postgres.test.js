// What is PostgreSQL's alone: its schema, its failures, its logins, and queries as a build's input.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { after, test } from "node:test";
import { assertAtLeast, assertExcludes, assertIncludes } from "./support/assertions.js";
import {
  attempt,
  BINARY,
  bareTracks,
  build,
  file,
  ids,
  ROOT,
  scratch,
  songradio,
  until,
  untilValue,
} from "./support/cli.js";
import { assertNothingLost, TrackedListener } from "./support/durability.js";
import { origin, originForTest, SECRETS } from "./support/hosts.js";
import { PASSWORD, postgres, psql, sql } from "./support/postgres.js";

const server = await postgres();
after(() => server.stop());
const bundle = await build(bareTracks(1000));
const indexOf = (folder) => JSON.parse(readFileSync(join(folder, "manifest.json"))).index;

test("origins that start together migrate once, listeners spread over partitions, and a later schema is refused", async (t) => {
  const state = await server.database();
  const [host] = await Promise.all([0, 1, 2].map(() => originForTest(t, bundle, { state })));
  assert.deepEqual(await sql(state, "SELECT version FROM songradio.migrations"), ["1"]);
  for (let at = 0; at < 40; at++) {
    await host.start({ track_id: "t0", count: 1 }, `u${at}`);
    await host.call("POST", "/api/events", {
      body: { events: [{ type: "play", track_id: "t1" }] },
      as: `u${at}`,
    });
  }
  for (const table of ["ledgers", "events"]) {
    assertAtLeast(
      Number(await sql(state, `SELECT count(DISTINCT tableoid) FROM songradio.${table}`)),
      12,
    );
  }

  await sql(state, "INSERT INTO songradio.migrations VALUES (2)");
  await assert.rejects(origin(bundle, { state }), /format version 2.*upgrade songradio/);
  await assert.rejects(
    build(bareTracks(9), "--listens", state),
    /format version 2: upgrade songradio/,
  );
});

test("the schema of version 1 opens, with its ledger and its events", async (t) => {
  const state = await server.database();
  const v1 = join(ROOT, "tests/fixtures/v1");
  await psql(state, "--file", join(ROOT, "tests/fixtures/postgres-v1.sql"));
  const host = await originForTest(t, join(v1, "bundle"), { state });
  const heard = ids(JSON.parse(readFileSync(join(v1, "reply.json"))).tracks);
  const { tracks, degraded } = await host.start({ track_id: "t0", count: 10 }, "ann");
  assert.equal(tracks.length, 10);
  assert.deepEqual(degraded, []);
  assert.deepEqual(
    ids(tracks).filter((id) => heard.includes(id)),
    [],
  );
  assert.match(
    await songradio("build", join(v1, "tracks.csv"), "--listens", state, "--out", scratch()),
    /2 of 2 rows/,
  );
});

test("while the server is down or stuck the radio plays on, flagged, and nothing acknowledged is lost", async (t) => {
  const state = await server.database();
  const ann = new TrackedListener("ann");
  const host = await originForTest(t, bundle, { state });
  const isWell = (turn) => turn.historyConfirmed && turn.eventStatus === 200;
  const recovered = () => untilValue(() => ann.takeTurn(host), isWell);
  await recovered();
  await server.stop("SIGQUIT");
  assert.deepEqual(await ann.takeTurn(host), { historyConfirmed: false, eventStatus: 503 });
  await server.start();
  await recovered();

  const stuck = sql(
    state,
    "BEGIN; LOCK songradio.ledgers, songradio.events; SELECT pg_sleep(600)",
  ).catch(() => {});
  const sleeper = "FROM pg_stat_activity WHERE wait_event = 'PgSleep'";
  await until(async () => (await sql(state, `SELECT pid ${sleeper}`)).length);
  assert.equal((await ann.takeTurn(host)).historyConfirmed, false);
  await sql(state, `SELECT pg_terminate_backend(pid) ${sleeper}`);
  await stuck;
  await recovered();
  await assertNothingLost(t, bundle, state, [ann]);
});

test("the connection is encrypted, verified where that is asked for, and its password is never shown", async (t) => {
  const state = await server.database();
  await originForTest(t, bundle, {
    state: state.replace(`:${PASSWORD}`, ""),
    env: { ...SECRETS, PGPASSWORD: PASSWORD },
  });
  const encrypted =
    "SELECT DISTINCT ssl FROM pg_stat_ssl JOIN pg_stat_activity USING (pid) WHERE application_name = 'songradio'";
  assert.deepEqual(await sql(state, encrypted), ["t"]);
  const verified = `?sslmode=verify-full&sslrootcert=${server.certificate}`;
  await originForTest(t, bundle, { state: state.replace("127.0.0.1", "localhost") + verified });

  for (const [url, cause] of [
    [state + verified, /certificate not valid for name/],
    [`${state}?sslmode=verify-full`, /certificate/],
    [state.replace(PASSWORD, `${PASSWORD}-wrong`), /password authentication failed/],
    [`${state}?colour=red`, /unknown option `colour`/],
  ]) {
    for (const args of [
      ["serve", "--bundle", bundle, "--state", url],
      ["build", `${url}#SELECT 1`, "--out", scratch()],
    ]) {
      const { failed, stderr } = await attempt(BINARY, args);
      assert.match(stderr, cause);
      assert.ok(failed, stderr);
      assertIncludes(stderr, "postgres://radio:***@");
      assertExcludes(stderr, PASSWORD);
    }
  }
});

test("tracks, features and listens from queries give the bundle that the same rows give from files", async () => {
  const url = await server.database();
  await sql(
    url,
    `CREATE TABLE tracks AS SELECT 9007199254740993 + n AS id, 'Song "' || n || '", 曲' AS title,
       ARRAY['Act ' || n % 70, 'Earth, Wind & Fire'] AS artists, date '2001-02-03' + n AS released, n % 3 = 0 AS explicit
       FROM generate_series(0, 299) n;
     CREATE TABLE features AS SELECT id, (80 + id % 77 * 1.25)::numeric(6, 2) AS bpm, nullif(id % 10, 0) / 10.0 AS energy,
       ARRAY[id % 7, id % 11 - 5, 0.5]::real[] AS embedding FROM tracks;
     CREATE TABLE listens AS SELECT 'u' || n % 20 AS user_id, 9007199254740993 + n * 7 % 300 AS track_id,
       timestamptz '2024-01-01 00:00+02' + n * interval '1 hour' AS listened_at FROM generate_series(1, 900) n`,
  );
  const queries = ["SELECT * FROM tracks JOIN features USING (id) ORDER BY id", "TABLE listens"];
  const exported = async (query) =>
    file("rows.jsonl", (await sql(url, `SELECT to_json(q) FROM (${query}) q`)).join("\n"));
  const built = async ([tracks, listens], out = scratch()) => [
    out,
    await songradio("build", tracks, "--listens", listens, "--out", out),
  ];
  const [direct, summary] = await built(queries.map((query) => `${url}#${query}; `));
  assert.equal(
    indexOf(direct),
    indexOf((await built(await Promise.all(queries.map(exported))))[0]),
  );
  assert.match(summary, /900 of 900 rows matched/);
  const { tracks } = JSON.parse(
    await songradio(
      "play",
      "--bundle",
      direct,
      "--seed",
      "9007199254740993",
      "--include-seed",
      "--json",
    ),
  );
  const { score: _score, reason: _reason, ...first } = tracks[0];
  assert.equal(first.id, "9007199254740993");
  assert.equal(first.title, 'Song "0", 曲');
  assert.deepEqual(first.artists, ["Act 0", "Earth, Wind & Fire"]);
  assert.equal(first.release_date, "2001-02-03");
  assert.equal(first.explicit, true);
  assert.equal(first.energy, 0.3);
  const stored = ["manifest.json", "private/report.txt"].map((name) =>
    readFileSync(join(direct, name)),
  );
  assertExcludes(
    [summary, await songradio("inspect", `${url}#${queries[0]}`), ...stored].join(),
    PASSWORD,
  );
});

test("a query can change nothing, and a bad one is refused in the server's words", async () => {
  const url = await server.database();
  await sql(url, "CREATE SEQUENCE ids");
  for (const [query, cause] of [
    ["#SELECT nextval('ids') AS id, 'a' AS title, 'b' AS artist", /read-only transaction/],
    ["#SELECT * FROM nowhere", /relation "nowhere" does not exist/],
    ["#SELECT 1 AS id, 'a' AS title", /artist/],
    ["", /add a query, as in URL#SELECT/],
  ]) {
    assert.match((await attempt(BINARY, ["build", url + query, "--out", scratch()])).stderr, cause);
  }
});
