// What goes into the command, the wasm and the player may be shipped beside our own MIT or Apache code.
import assert from "node:assert/strict";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { ROOT, run } from "./support/cli.js";

const PERMISSIVE =
  /^(MIT(-0)?|Apache-2\.0( WITH LLVM-exception)?|BSD-[23]-Clause|0BSD|ISC|Zlib|BSL-1\.0|CC0-1\.0|Unicode-3\.0|CDLA-Permissive-2\.0)$/;

/** Of an SPDX expression, or the older form with slashes. */
function isPermissive(licence) {
  const inner = /\(([^()]*)\)/.exec(licence);
  if (inner)
    return isPermissive(licence.replace(inner[0], isPermissive(inner[1]) ? "MIT" : "other"));
  return licence
    .split(/ OR |\//)
    .some((choice) => choice.split(" AND ").every((one) => PERMISSIVE.test(one.trim())));
}

/** The first word of each crate's name that is under another licence, with that licence. */
async function exceptions(name, ...target) {
  const flags = [
    "--locked",
    "--package",
    name,
    "--edges",
    "normal",
    "--prefix",
    "none",
    "--format",
    "{p}|{l}|",
  ];
  const crates = (await run("cargo", ["tree", ...flags, ...target])).trim().split("\n");
  const others = crates
    .map((line) => line.split("|"))
    .filter(([, licence]) => !isPermissive(licence));
  return [
    ...new Set(others.map(([crate, licence]) => `${crate.split(/[- ]/)[0]} ${licence}`)),
  ].sort();
}

test("every crate is under a permissive licence, but for the two that CONTRIBUTING.md names", async () => {
  const wasm = ["--target", "wasm32-unknown-unknown"];
  assert.deepEqual(await exceptions("songradio"), ["mp3lame LGPL-3.0", "symphonia MPL-2.0"]);
  assert.deepEqual(await exceptions("songradio-audio-wasm", ...wasm), ["symphonia MPL-2.0"]);
  for (const name of ["songradio-wasm", "songradio-worker"])
    assert.deepEqual(await exceptions(name, ...wasm), []);
});

test("so is every npm package that the package or the player imports", () => {
  const sources = ["pkg/src", "web/src"].flatMap((folder) =>
    readdirSync(join(ROOT, folder), { recursive: true }).map((name) => join(ROOT, folder, name)),
  );
  const importsOf = (path) =>
    readFileSync(path, "utf8").matchAll(/from "(?!\.|node:|songradio)((?:@[^/]+\/)?[^"/]+)/g);
  const names = new Set(
    sources
      .filter((path) => /\.[jt]sx?$/.test(path))
      .flatMap((path) => Array.from(importsOf(path), ([, name]) => name)),
  );
  assert.ok(names.has("preact"));
  for (const name of names) {
    const { license, dependencies = {} } = JSON.parse(
      readFileSync(join(ROOT, "node_modules", name, "package.json")),
    );
    assert.ok(isPermissive(license), `${name} is under ${license}`);
    for (const needed of Object.keys(dependencies)) names.add(needed);
  }
});
