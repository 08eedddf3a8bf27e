// Installing from a git URL, outside the checkout.
// Only the set-up's tools and the compiled dependencies are borrowed.
import assert from "node:assert/strict";
import { cpSync, existsSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { pathToFileURL } from "node:url";
import { demo, file, ROOT, run, scratch } from "./support/cli.js";

/** A git URL of the checkout as it is, with its uncommitted changes. */
async function repositoryOfCheckout() {
  const cwd = scratch();
  const listed = await run("git", ["ls-files", "--cached", "--others", "--exclude-standard", "-z"]);
  const names = listed.split("\0").filter((name) => name && existsSync(join(ROOT, name)));
  for (const name of names) cpSync(join(ROOT, name), join(cwd, name));

  const author = ["-c", "user.name=test", "-c", "user.email=test@example.com"];
  await run("git", ["init"], { cwd });
  await run("git", ["add", "."], { cwd });
  await run("git", [...author, "commit", "-m", "All"], { cwd });
  return pathToFileURL(cwd).href;
}

/** Flags that leave our own crates unoptimised, since this is about installing and not speed. */
function unoptimised() {
  const manifests = readdirSync(join(ROOT, "crates")).map((name) => `crates/${name}/Cargo.toml`);
  return manifests.map((manifest) => {
    const [, name] = /^name = "(.*)"/m.exec(readFileSync(join(ROOT, manifest), "utf8"));
    return `--config=profile.release.package.${name}.opt-level=0`;
  });
}

const repository = await repositoryOfCheckout();

test("npm install from a git URL gives a playlist", async () => {
  const cwd = scratch();
  cpSync(join(ROOT, "examples/node"), cwd, { recursive: true });
  const env = { ...process.env, SONGRADIO_TOOLS: process.env.tools ?? join(ROOT, ".tools") };
  const flags = ["--no-audit", "--no-fund", "--prefer-offline"];
  await run("npm", ["install", ...flags, `git+${repository}`], { cwd, env });

  const printed = await run("node", ["index.js", demo()], { cwd });
  assert.equal(printed.trim().split("\n").length, 50);
});

test("cargo install from a git URL gives a playlist", async () => {
  const cwd = scratch();
  const target = scratch();
  for (const part of [".fingerprint", "build", "deps"]) {
    const from = join(ROOT, "target/release", part);
    cpSync(from, join(target, "release", part), { recursive: true, preserveTimestamps: true });
  }
  const env = { ...process.env, CARGO_INCREMENTAL: "0" };
  const places = ["--git", repository, "--root", cwd, "--target-dir", target];
  await run("cargo", ["install", "--locked", ...places, ...unoptimised(), "songradio"], {
    cwd,
    env,
  });

  const songradio = (...args) => run(join(cwd, "bin/songradio"), args, { cwd });
  const rows = readFileSync(join(demo(), "private/tracks.csv"), "utf8").split("\n");
  file("tracks.csv", rows.slice(0, 1000).join("\n"), cwd);
  await songradio("build", "tracks.csv", "--out", "bundle");
  const reply = await songradio("play", "--bundle", "bundle", "--seed", "t24", "--json");
  assert.equal(JSON.parse(reply).tracks.length, 50);
});
