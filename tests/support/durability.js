// Listeners who note what an origin has acknowledged, and the check that all of it is still there.
import assert from "node:assert/strict";
import { assertAbove, assertDisjoint } from "./assertions.js";
import { ids, run } from "./cli.js";
import { originForTest } from "./hosts.js";
import { sql } from "./postgres.js";

const PRINT_SQLITE_EVENT_IDS = `
import sqlite3, sys
for (id,) in sqlite3.connect(sys.argv[1]).execute("SELECT id FROM events"):
    print(id)`;

/** The ids of the events in either kind of database. */
export async function storedEvents(state) {
  if (state.startsWith("postgres:")) return sql(state, "SELECT id FROM songradio.events");
  const printed = await run("python3", ["-c", PRINT_SQLITE_EVENT_IDS, state]);
  return printed.split("\n").filter(Boolean);
}

/** A listener who keeps the ids of the tracks and events that a host has acknowledged. */
export class TrackedListener {
  acknowledgedTracks = [];
  acknowledgedEvents = [];
  #cursor;

  constructor(name) {
    this.name = name;
  }

  /** Asks for a batch and sends an event, and says how each went. */
  async takeTurn(host) {
    const historyConfirmed = await this.#requestBatch(host);
    const eventStatus = await this.#sendEvent(host);
    return { historyConfirmed, eventStatus };
  }

  async #requestBatch(host) {
    const batch = this.#cursor
      ? await host.next({ cursor: this.#cursor, count: 2 }, this.name)
      : await host.start({ track_id: "t0", count: 2 }, this.name);
    assert.equal(batch.tracks.length, 2);
    this.#cursor = batch.cursor;

    const confirmed = !batch.degraded.some((reason) => reason.endsWith("_history"));
    if (confirmed) this.acknowledgedTracks.push(...ids(batch.tracks));
    return confirmed;
  }

  async #sendEvent(host) {
    const event = { type: "play", track_id: "t1", id: `${this.name} ${Math.random()}` };
    const { status } = await host.sendEvents([event], this.name);
    if (status === 200) this.acknowledgedEvents.push(event.id);
    return status;
  }
}

/** Starts a new origin on the database `state`, which must hold all that was acknowledged. */
export async function assertNothingLost(t, bundle, state, listeners) {
  const host = await originForTest(t, bundle, { state });
  const stored = await storedEvents(state);
  for (const { name, acknowledgedTracks, acknowledgedEvents } of listeners) {
    assertAbove(acknowledgedEvents.length, 0, `the number of ${name}'s events`);
    assertAbove(acknowledgedTracks.length, 0, `the number of ${name}'s tracks`);

    const lostEvents = acknowledgedEvents.filter((id) => !stored.includes(id));
    assert.deepEqual(lostEvents, []);
    const { tracks } = await host.start({ track_id: "t0", count: 200 }, name);
    assertDisjoint(ids(tracks), acknowledgedTracks);
  }
}
