// Today's build offers all that the release did: flags, routes, types, exports, settings, targets.
import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { Checkout } from "./release/checkout.js";
import { copiedEntries, entryDeclarations, lostFromDeclarations } from "./release/declarations.js";
import { lostFacts } from "./release/facts.js";
import { lostFromOpenApi } from "./release/openapi.js";
import { PARTS, RELEASED_SURFACE, readFacts, readOpenApi } from "./release/surface.js";
import { file, ROOT, readJson, scratchCopy } from "./support/cli.js";

const checkout = new Checkout(ROOT);
const released = (name) => readJson(RELEASED_SURFACE, `${name}.json`);
const TYPES = join(RELEASED_SURFACE, "types");

for (const part of PARTS) {
  test(`the released surface is whole: ${part}`, async () => {
    assert.deepEqual(lostFacts(released(part), await readFacts(checkout, part)), []);
  });
}

test("a client of the released OpenAPI document still works", async () => {
  assert.deepEqual(lostFromOpenApi(released("openapi"), await readOpenApi(checkout)), []);
});

test("code that was written against the released types still compiles", async () => {
  assert.equal(await lostFromDeclarations(TYPES, entryDeclarations(checkout)), "");
});

test("a flag that is gone, or newly required, is noticed", () => {
  const today = released("command");
  delete today.offers["songradio play --seed"];
  today.demands["songradio update"] = ["needs --hot"];
  assert.deepEqual(lostFacts(released("command"), today).sort(), [
    "songradio play --seed is gone",
    "songradio update newly needs --hot",
  ]);
});

test("a reply's field that is gone is noticed", () => {
  const today = released("openapi");
  delete today.components.schemas.Reply.properties.cursor;
  assert.match(lostFromOpenApi(released("openapi"), today).join("\n"), /cursor/);
});

test("a method that is gone is noticed", async () => {
  const today = scratchCopy(TYPES);
  const session = readFileSync(join(today, "session.d.ts"), "utf8");
  file("session.d.ts", session.replace(/^ *peek\(.*\n/m, ""), today);
  assert.match(await lostFromDeclarations(TYPES, copiedEntries(today)), /peek/);
});
