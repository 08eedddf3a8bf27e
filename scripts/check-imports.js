// Fails if the modules of a Rust crate import each other in a circle.
// Usage: node scripts/check-imports.js [CRATE_FOLDER...]   (every crate without arguments)
//
// A name counts as imported from the file that defines it, whichever re-export it came through.
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";

const USE = /^\s*(pub(?:\([^)]*\))? )?use ([^;]+);/gm;
const PATH = /(?<![\w:])\w+(?:::\w+)+/g;

/** The source without its comments, its strings, and inline modules such as unit tests. */
function codeOf(file) {
  const source = readFileSync(file, "utf8").replaceAll(/^mod \w+ \{[\s\S]*?^\}/gm, "");
  return source.replaceAll(/\/\/.*|'\\?"'|r(#+)"[\s\S]*?"\1|"(?:[^"\\]|\\[\s\S])*"/g, "");
}

/** `a::{b, c::{d as e}}` gives `a::b` and `a::c::d as e`. */
function flatten(tree) {
  const innermost = /([\w:]*)\{([^{}]*)\}/;
  let text = tree;
  while (innermost.test(text)) {
    text = text.replace(innermost, (_, prefix, list) => listOf(list).map((item) => prefix + item));
  }
  return listOf(text);
}

function listOf(text) {
  return text
    .split(",")
    .map((item) => item.trim())
    .filter(Boolean);
}

/** A module's code outside its `use` lines, and the names that those lines bring in. */
function readModule(file) {
  const code = codeOf(file);
  const imports = new Map();
  for (const [, visibility, tree] of code.matchAll(USE)) {
    for (const item of flatten(tree)) {
      const [path, alias] = item.replace("::self", "").split(" as ");
      imports.set(alias ?? path.split("::").at(-1), { path, isReExport: Boolean(visibility) });
    }
  }
  return { file, imports, body: code.replaceAll(USE, "") };
}

/** Each module of a crate, by its path: `crate`, `crate::radio`, and so on. */
function readCrate(folder) {
  const modules = new Map();
  for (const name of readdirSync(join(folder, "src"), { recursive: true })) {
    if (!name.endsWith(".rs")) continue;
    const segments = name.replace(/(^(lib|main)|[/\\]mod)?\.rs$/, "").split(/[/\\]/);
    const path = ["crate", ...segments.filter(Boolean)].join("::");
    modules.set(path, readModule(join(folder, "src", name)));
  }
  return modules;
}

/** The module that defines `path` as written in the module `from`, unless another crate does. */
function definer(modules, from, path) {
  let module = from;
  for (const [at, segment] of path.split("::").entries()) {
    const imported = modules.get(module)?.imports.get(segment)?.path;
    if (segment === "crate") module = "crate";
    else if (segment === "super") module = module.replace(/::\w+$/, "");
    else if (modules.has(`${module}::${segment}`)) module = `${module}::${segment}`;
    else if (imported && imported.split("::")[0] !== segment) {
      module = definer(modules, module, imported);
    } else if (segment !== "self") return at === 0 ? undefined : module;
    if (module === undefined) return undefined;
  }
  return module;
}

function dependencies(modules, name) {
  const { imports, body } = modules.get(name);
  const paths = body.match(PATH) ?? [];
  for (const [local, { path, isReExport }] of imports) {
    const isUsed = !isReExport || local === "*" || new RegExp(`\\b${local}\\b`).test(body);
    // A module's name only leads to the names that are taken from it.
    const isModule = body.includes(`${local}::`) && /^[a-z]/.test(local);
    if (isUsed && !isModule) paths.push(path);
  }
  const found = paths.map((path) => definer(modules, name, path));
  return new Set(found.filter((other) => other !== undefined && other !== name));
}

/** Each circle that a depth-first search meets, as a list of files. */
function circles(modules) {
  const found = [];
  const finished = new Set();
  function search(name, ancestors) {
    if (ancestors.includes(name)) {
      const circle = [...ancestors.slice(ancestors.indexOf(name)), name];
      found.push(circle.map((member) => modules.get(member).file));
    } else if (!finished.has(name)) {
      for (const other of dependencies(modules, name)) search(other, [...ancestors, name]);
      finished.add(name);
    }
  }
  for (const name of modules.keys()) search(name, []);
  return found;
}

const named = process.argv.slice(2);
const everyCrate = () => [...readdirSync("crates").map((name) => join("crates", name)), "worker"];
const crates = named.length > 0 ? named : everyCrate().filter((at) => existsSync(join(at, "src")));
for (const circle of crates.flatMap((folder) => circles(readCrate(folder)))) {
  console.error(`These modules import each other: ${circle.join(" -> ")}`);
  process.exitCode = 1;
}
