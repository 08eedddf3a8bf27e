// Shows whether this checkout builds the same bundle and plays the same radios as another, on a
// catalog of your own. Both must have run `make build worker`.
//
//   PATH=node_modules/.bin:$PATH node tests/release/compare.js OTHER_CHECKOUT BUILD_ARGUMENT...
import { join } from "node:path";
import { indexChecksum, ROOT, range, scratch } from "../support/cli.js";
import { Checkout } from "./checkout.js";
import { HOSTS, playRadios } from "./players.js";
import { summarize } from "./radios.js";

const BATCH_TRACKS = 20;
const STEERING = [
  {},
  { adventure: 0.9 },
  { order: "flow" },
  { no_explicit: true },
  { preset: "textbook" },
];

async function build(checkout, args) {
  const bundle = join(scratch(), "bundle");
  const env = { SOURCE_DATE_EPOCH: "1700000000" };
  await checkout.songradio(["build", ...args, "--out", bundle], { env, cwd: process.cwd() });
  return bundle;
}

/** Radios from tracks of the hot set and of the long tail. Every other one has a listener. */
async function radiosOf(checkout, bundle) {
  const args = ["play", "--bundle", bundle, "--json", "--count", "40", "--adventure", "1"];
  const { tracks } = JSON.parse(
    await checkout.songradio([...args, "--seed", await firstId(checkout, bundle)]),
  );
  const radios = range(tracks.length).map((index) => ({
    request: { seed_tracks: [tracks[index].id], ...STEERING[index % STEERING.length] },
    user: index % 2 ? `${index}` : undefined,
    steps: ["next", "feedback", "restart"],
  }));
  return { ...radios };
}

async function firstId(checkout, bundle) {
  const { Radio } = await checkout.importPackage();
  const radio = await Radio.open({ bundle });
  return radio.trackId(0);
}

async function batchesOf(host, checkout, bundle, radios) {
  const played = await playRadios(host, radios, { checkout, bundle, count: BATCH_TRACKS });
  return Object.values(played).flat().map(summarize);
}

const [otherRoot, ...buildArguments] = process.argv.slice(2);
const ours = new Checkout(ROOT);
const theirs = new Checkout(otherRoot);

const bundle = await build(theirs, buildArguments);
const isSameBundle = indexChecksum(bundle) === indexChecksum(await build(ours, buildArguments));
console.log(`The bundles are ${isSameBundle ? "the same" : "different"}.`);
if (!isSameBundle) process.exitCode = 1;

const radios = await radiosOf(theirs, bundle);
for (const host of HOSTS) {
  const expected = await batchesOf(host, theirs, bundle, radios);
  const found = await batchesOf(host, ours, bundle, radios);
  const different = range(expected.length).filter((index) => found[index] !== expected[index]);
  console.log(
    `${host}: ${expected.length - different.length} of ${expected.length} batches are the same.`,
  );
  for (const index of different.slice(0, 3)) {
    console.log(`  batch ${index} was ${expected[index]}\n  and is now ${found[index]}`);
    process.exitCode = 1;
  }
}
