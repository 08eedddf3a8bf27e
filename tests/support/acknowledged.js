// Listeners who note what an origin has acknowledged, and the check that all of it is still there.
import assert from "node:assert/strict";
import { ids, run } from "./cli.js";
import { serving } from "./hosts.js";
import { sql } from "./postgres.js";

/** The ids of the events in either kind of database. */
export async function storedEvents(state) {
  if (state.startsWith("postgres:")) return sql(state, "SELECT id FROM songradio.events");
  const select =
    "import sqlite3, sys; print(*(id for id, in sqlite3.connect(sys.argv[1]).execute('SELECT id FROM events')), sep='\\n')";
  return (await run("python3", ["-c", select, state])).split("\n").filter(Boolean);
}

/** Each turn asks for a batch and sends an event, and notes what the host has acknowledged. */
export function listener(name) {
  const acknowledged = { songs: [], events: [], cursor: undefined };
  const turn = async (host) => {
    const { cursor } = acknowledged;
    const batch = await (cursor
      ? host.next({ cursor, count: 2 }, name)
      : host.start({ track_id: "t0", count: 2 }, name));
    assert.equal(batch.tracks.length, 2);
    acknowledged.cursor = batch.cursor;
    const confirmed = !batch.degraded.some((reason) => reason.endsWith("_history"));
    if (confirmed) acknowledged.songs.push(...ids(batch.tracks));
    const events = [{ type: "play", track_id: "t1", id: `${name} ${Math.random()}` }];
    const { status } = await host.call("POST", "/api/events", { body: { events }, as: name });
    if (status === 200) acknowledged.events.push(events[0].id);
    return [confirmed, status];
  };
  return { name, acknowledged, turn };
}

export async function assertNothingLost(t, bundle, state, listeners) {
  const host = await serving(t, bundle, { state });
  const stored = await storedEvents(state);
  for (const { name, acknowledged } of listeners) {
    assert.ok(acknowledged.events.length > 0 && acknowledged.songs.length > 0);
    assert.deepEqual(
      acknowledged.events.filter((id) => !stored.includes(id)),
      [],
    );
    const { tracks } = await host.start({ track_id: "t0", count: 200 }, name);
    assert.deepEqual(
      ids(tracks).filter((id) => acknowledged.songs.includes(id)),
      [],
    );
  }
}
