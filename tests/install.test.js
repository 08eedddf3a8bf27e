// Installing from a git URL, outside the checkout. Only the set-up's tools and compiled dependencies are borrowed.
import assert from "node:assert/strict";
import { appendFileSync, cpSync, existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { pathToFileURL } from "node:url";
import { demo, file, ROOT, run, scratch } from "./support/cli.js";

const repository = scratch();
const names = (
  await run("git", ["ls-files", "--cached", "--others", "--exclude-standard", "-z"])
).split("\0");
for (const name of names.filter((name) => name && existsSync(join(ROOT, name))))
  cpSync(join(ROOT, name), join(repository, name));
// This is about installing and not about speed, so our larger crates are compiled the quick way.
const quickly = (profile, names) =>
  names.map((name) => `[profile.${profile}.package.songradio${name}]\nopt-level = 0\n`);
const QUICK = [
  ...quickly("release", ["", "-api", "-audio", "-catalog", "-origin", "-previews", "-station"]),
  ...quickly("wasm-audio", ["-audio", "-audio-wasm", "-core"]),
];
appendFileSync(join(repository, "Cargo.toml"), QUICK.join(""));
for (const args of [
  ["init"],
  ["add", "."],
  ["-c", "user.name=test", "-c", "user.email=test@example.com", "commit", "-m", "All"],
]) {
  await run("git", args, { cwd: repository });
}

test("npm install from a git URL gives a playlist", async () => {
  const cwd = scratch();
  cpSync(join(ROOT, "examples/node"), cwd, { recursive: true });
  const env = { ...process.env, SONGRADIO_TOOLS: process.env.tools ?? join(ROOT, ".tools") };
  await run(
    "npm",
    ["install", "--no-audit", "--no-fund", "--prefer-offline", `git+${pathToFileURL(repository)}`],
    {
      cwd,
      env,
    },
  );
  assert.equal((await run("node", ["index.js", demo()], { cwd })).trim().split("\n").length, 50);
});

test("cargo install from a git URL gives a playlist", async () => {
  const [cwd, target] = [scratch(), scratch()];
  for (const part of [".fingerprint", "build", "deps"]) {
    const from = join(ROOT, "target/release", part);
    cpSync(from, join(target, "release", part), { recursive: true, preserveTimestamps: true });
  }
  const env = { ...process.env, CARGO_INCREMENTAL: "0" };
  await run(
    "cargo",
    [
      "install",
      "--locked",
      "--git",
      `${pathToFileURL(repository)}`,
      "--root",
      cwd,
      "--target-dir",
      target,
      "songradio",
    ],
    { cwd, env },
  );
  const songradio = (...args) => run(join(cwd, "bin/songradio"), args, { cwd });
  const rows = readFileSync(join(demo(), "private/tracks.csv"), "utf8").split("\n");
  file("tracks.csv", rows.slice(0, 1000).join("\n"), cwd);
  await songradio("build", "tracks.csv", "--out", "bundle");
  assert.equal(
    JSON.parse(await songradio("play", "--bundle", "bundle", "--seed", "t24", "--json")).tracks
      .length,
    50,
  );
});
