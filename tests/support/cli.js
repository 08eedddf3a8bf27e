// The binary, scratch folders, and bundles that several tests share.
import { execFile, execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync, mkdirSync, mkdtempSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { createServer } from "node:net";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { fileURLToPath } from "node:url";

export const ROOT = fileURLToPath(new URL("../..", import.meta.url));
export const BINARY = join(ROOT, "target/release/songradio");
export const PYTHON = join(process.env.tools ?? join(ROOT, ".tools"), "python-test/bin/python");

// Analyses go here, and not into the user's own cache.
process.env.SONGRADIO_CACHE = join(ROOT, "target/test-bundles/cache");

const cleanUps = [];
process.on("exit", () => {
  for (const cleanUp of cleanUps.reverse()) cleanUp();
});

/** Outside the checkout, so that nothing in it is found by accident. */
export function scratch() {
  const folder = mkdtempSync(join(tmpdir(), "songradio-"));
  cleanUps.push(() => rmSync(folder, { recursive: true, force: true, maxRetries: 3 }));
  return folder;
}

export function file(name, text, folder = scratch()) {
  writeFileSync(join(folder, name), text);
  return join(folder, name);
}

/** Resolves however the program ends. */
export function attempt(program, args, options = {}) {
  return new Promise((resolve) => {
    execFile(
      program,
      args,
      { cwd: ROOT, maxBuffer: 1 << 28, ...options },
      (error, stdout, stderr) => resolve({ failed: error !== null, stdout, stderr }),
    );
  });
}

export async function run(program, args, options) {
  const { failed, stdout, stderr } = await attempt(program, args, options);
  if (failed) throw new Error(`${program} ${args.join(" ")} failed:\n${stdout}${stderr}`);
  return stdout;
}

export const songradio = (...args) => run(BINARY, args);
export const play = async (bundle, ...args) =>
  JSON.parse(await songradio("play", "--bundle", bundle, "--json", ...args));
export const ids = (tracks) => tracks.map((track) => track.id);
export const songs = (tracks) =>
  tracks.map(({ title, artist }) => `${title.replace(/ (-|\().*/, "")} by ${artist}`);

export const bareTracks = (count) =>
  `id,title,artist\n${Array.from({ length: count }, (_, at) => `t${at},Song ${at},Act ${at}\n`).join("")}`;

export async function build(csv, ...args) {
  const out = join(scratch(), "bundle");
  await songradio("build", file("tracks.csv", csv), "--out", out, ...args);
  return out;
}

/** The demo catalog with `hot` tracks hot, built once for each run of the tests. Nothing may write to it. */
export function demo(hot = 12_000, { silent = false } = {}) {
  const folder = join(ROOT, "target/test-bundles", `demo-${hot}${silent ? "-silent" : ""}`);
  if (!existsSync(folder)) {
    const draft = `${folder}-${process.pid}`;
    mkdirSync(join(folder, ".."), { recursive: true });
    // A demo for a static site has no audio.
    const site = silent ? ["--site", scratch()] : [];
    execFileSync(BINARY, ["build", "--demo", "--hot", `${hot}`, "--out", draft, ...site], {
      stdio: "ignore",
    });
    try {
      renameSync(draft, folder);
    } catch (error) {
      // Another file of tests built it meanwhile.
      if (!existsSync(folder)) throw error;
    }
  }
  return folder;
}

export async function freePort() {
  const server = createServer().listen(0, "127.0.0.1");
  await once(server, "listening");
  const { port } = server.address();
  await once(server.close(), "close");
  return port;
}

/** Polls until `check` gives something true, and gives that. */
export async function until(check, what = check) {
  for (const began = Date.now(); Date.now() - began < 90_000; await sleep(50)) {
    const value = await check();
    if (value) return value;
  }
  throw new Error(`gave up waiting for ${what}`);
}

/** Starts a server in a process group of its own, and waits for `ready` in what it prints. */
export async function launch(program, args, ready, options = {}) {
  const child = spawn(program, args, {
    cwd: ROOT,
    detached: true,
    stdio: ["ignore", "pipe", "pipe"],
    ...options,
  });
  const server = { child, output: "", exited: once(child, "exit") };
  const running = () => child.exitCode === null && child.signalCode === null;
  const signal = (name) => running() && process.kill(-child.pid, name);
  cleanUps.push(() => signal("SIGKILL"));
  for (const stream of [child.stdout, child.stderr])
    stream.on("data", (text) => (server.output = server.output.slice(-200_000) + text));
  server.stop = async (name = "SIGTERM") => {
    signal(name);
    return (await server.exited)[0];
  };
  await until(() => ready.test(server.output) || !running(), program);
  if (!running()) throw new Error(`${program} stopped:\n${server.output}`);
  return server;
}
