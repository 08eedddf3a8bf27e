// Every host plays the radios that were recorded from the release: the same tracks, scores and
// reasons. A change that is meant to alter playlists records them again, with `release/record.js`.
// The recording is from x86-64 with AVX2. Other processors round a build's factors differently.
import assert from "node:assert/strict";
import { test } from "node:test";
import { Checkout } from "./release/checkout.js";
import { HOSTS } from "./release/players.js";
import { buildDemo, RECORDED_RADIOS, recordRadios } from "./release/radios.js";
import { indexChecksum, ROOT, readJson } from "./support/cli.js";

const recorded = readJson(RECORDED_RADIOS);
const checkout = new Checkout(ROOT);
const bundle = await buildDemo(checkout);

test("the demo's bundle is the one on which the radios were recorded", () => {
  assert.equal(indexChecksum(bundle), recorded.bundle);
});

for (const host of HOSTS) {
  test(`the ${host} plays the recorded radios`, async () => {
    assert.deepEqual(await recordRadios(host, checkout, bundle), recorded.hosts[host]);
  });
}
