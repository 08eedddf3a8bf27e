// Reads what a build offers to its users, and records it from a release.
import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { ROOT, readJson, scratchCopy } from "../support/cli.js";
import { readCommands, readPipelines } from "./command-line.js";
import { copyDeclarations } from "./declarations.js";
import { Facts } from "./facts.js";

export const RELEASED_SURFACE = join(ROOT, "tests/fixtures/surface-v1");

const PREFIX = "SONGRADIO_";
const VARIABLES = [
  "SONGRADIO_CACHE",
  "SONGRADIO_CORS_ORIGINS",
  "SONGRADIO_CURSOR_SECRET",
  "SONGRADIO_JWKS_URL",
  "SONGRADIO_JWT_AUDIENCE",
  "SONGRADIO_JWT_ISSUER",
  "SONGRADIO_JWT_SECRET",
  "SONGRADIO_OPEN",
  "SONGRADIO_ORIGIN_SECRET",
  "SONGRADIO_ORIGIN_TIMEOUT_MS",
  "SONGRADIO_ORIGIN_URL",
  "SONGRADIO_REFRESH_SECONDS",
  "SONGRADIO_SHARD_TIMEOUT_MS",
  "PGPASSWORD",
  "SOURCE_DATE_EPOCH",
  "XDG_CACHE_HOME",
];

/**
 * No program lists its variables, so this looks for their names in its bytes, where some lack the
 * prefix. What each of them does is for other tests.
 */
function readVariables(program, subject, facts) {
  const bytes = readFileSync(program);
  const known = VARIABLES.filter((name) => bytes.includes(name.replace(PREFIX, "")));
  facts.offer(subject, ...known.map((name) => `reads ${name}`));
}

async function readCommand(checkout, facts) {
  await readCommands(checkout, facts);
  readVariables(checkout.binary, "songradio", facts);
}

/** The settings of wrangler.toml that a deployment depends on: not dates, ids or limits. */
const WORKER_SETTING = /^(?:name|main|directory|binding|class_name|tag|new_\w+|SONGRADIO_\w+) =/;

function readWorker(checkout, facts) {
  let table = "wrangler.toml";
  for (const line of readFileSync(checkout.path("wrangler.toml"), "utf8").split("\n")) {
    if (line.startsWith("[")) table = `wrangler.toml ${line}`;
    else if (WORKER_SETTING.test(line)) facts.offer(table, line);
  }
  const build = checkout.path("worker/build");
  const module = readdirSync(build).find((name) => name.endsWith(".wasm"));
  readVariables(join(build, module), "the Worker", facts);
}

function readMakefile(checkout, facts) {
  const makefile = readFileSync(checkout.path("Makefile"), "utf8");
  const wordsAfter = (start) =>
    Array.from(makefile.matchAll(start), ([, words]) => words.split(" ")).flat();
  for (const target of wordsAfter(/^\.PHONY: (.*)/gm)) {
    if (makefile.includes(`\n${target}:`)) facts.offer("make", `has the target ${target}`);
  }
  for (const name of wordsAfter(/^export ([A-Z ]+)$/gm)) facts.offer("make", `takes ${name}`);
}

/** The public members of a class. A function has none. */
function membersOf(value) {
  const ownNames = (object) => Reflect.ownKeys(object ?? {}).map(String);
  const builtIn = ["length", "name", "prototype", "constructor"];
  const statics = ownNames(value).filter((name) => !builtIn.includes(name));
  const methods = ownNames(value.prototype).filter((name) => !builtIn.includes(name));
  return [...statics.map((name) => `has static ${name}`), ...methods.map((name) => `has ${name}`)];
}

async function readPackage(checkout, facts) {
  const manifest = readJson(checkout.path("package.json"));
  facts.offer(manifest.name, `is of type ${manifest.type}`, `runs on ${manifest.engines.node}`);
  for (const [subpath, target] of Object.entries(manifest.exports)) {
    const conditions = typeof target === "string" ? { default: target } : target;
    for (const [condition, path] of Object.entries(conditions)) {
      const subject = `${join(manifest.name, subpath)} (${condition})`;
      if (readFileSync(checkout.path(path)).length > 0) facts.offer(subject);
      // Only workerd can import its entry, which `consumers.test.js` has it do.
      if (!path.endsWith(".js") || condition === "workerd") continue;

      for (const [name, value] of Object.entries(await checkout.importPackage(path))) {
        facts.offer(`${subject} ${name}`, ...membersOf(value));
      }
    }
  }
}

const READERS = {
  command: readCommand,
  package: readPackage,
  worker: readWorker,
  make: readMakefile,
  pipelines: readPipelines,
};

/** The parts of the surface that are kept as `Facts`. */
export const PARTS = Object.keys(READERS);

export async function readFacts(checkout, part) {
  const facts = new Facts();
  await READERS[part](checkout, facts);
  return facts;
}

export async function readOpenApi(checkout) {
  const host = await checkout.origin(scratchCopy(join(ROOT, "tests/fixtures/v1/bundle")));
  const { text } = await host.get("/openapi.json");
  await host.stop();
  return JSON.parse(text);
}

/** JSON with a line for each value that lies `depth` deep, which is short and still reads well. */
function shallowJson(value, depth, indent = "") {
  const isTable = value?.constructor === Object || value instanceof Facts;
  if (depth === 0 || !isTable || Object.keys(value).length === 0) return JSON.stringify(value);
  const inner = `${indent} `;
  const lines = Object.entries(value).map(
    ([key, item]) => `${inner}${JSON.stringify(key)}: ${shallowJson(item, depth - 1, inner)}`,
  );
  return `{\n${lines.join(",\n")}\n${indent}}`;
}

export async function recordSurface(checkout, folder) {
  const write = (name, value, depth) =>
    writeFileSync(join(folder, `${name}.json`), `${shallowJson(value, depth)}\n`);
  for (const part of PARTS) write(part, await readFacts(checkout, part), 2);
  write("openapi", await readOpenApi(checkout), 3);
  copyDeclarations(checkout, join(folder, "types"));
}
