// Records fixtures from a checkout in which `make build worker` has run:
//
//   PATH=node_modules/.bin:$PATH node tests/release/record.js surface|radios|stores CHECKOUT
//
// The surface and the stores are promises, so their folders are never written twice.
import { existsSync, mkdirSync, writeFileSync } from "node:fs";
import { indexChecksum } from "../support/cli.js";
import { Checkout } from "./checkout.js";
import { HOSTS } from "./players.js";
import { buildDemo, RECORDED_RADIOS, recordRadios } from "./radios.js";
import { recordStores, STORES } from "./stores.js";
import { RELEASED_SURFACE, recordSurface } from "./surface.js";

function newFolder(path) {
  if (existsSync(path)) throw new Error(`${path} is frozen: record into a new folder beside it`);
  mkdirSync(path);
  return path;
}

async function radios(checkout) {
  const bundle = await buildDemo(checkout);
  const recording = { bundle: indexChecksum(bundle), hosts: {} };
  for (const host of HOSTS) recording.hosts[host] = await recordRadios(host, checkout, bundle);
  writeFileSync(RECORDED_RADIOS, `${JSON.stringify(recording, null, 1)}\n`);
}

const RECORDERS = {
  radios,
  surface: (checkout) => recordSurface(checkout, newFolder(RELEASED_SURFACE)),
  stores: (checkout) => recordStores(checkout, newFolder(STORES)),
};

const [what, root] = process.argv.slice(2);
if (!(what in RECORDERS) || !root) {
  console.error(`usage: record.js ${Object.keys(RECORDERS).join("|")} CHECKOUT`);
  process.exit(2);
}
await RECORDERS[what](new Checkout(root));
