// The package's type declarations: a copy of a release's, and tsc's comparison of it with today's.
import { mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { dirname, join, relative } from "node:path";
import { attempt, file, ROOT, readJson, scratch } from "../support/cli.js";

const COMPATIBILITY = join(ROOT, "tests/release/compatibility.ts");
const TSC_FLAGS = [
  ...["--noEmit", "--strict", "--pretty", "false", "--module", "esnext", "--target", "es2022"],
  ...["--moduleResolution", "bundler", "--lib", "es2023,esnext.disposable,dom"],
];

/** The file of declarations for each entry of the package, by the entry's subpath. */
export function entryDeclarations(checkout) {
  const entries = Object.entries(readJson(checkout.path("package.json")).exports);
  const typed = entries.filter(([, target]) => target.types);
  return Object.fromEntries(typed.map(([subpath, { types }]) => [subpath, checkout.path(types)]));
}

const declarationOf = (importer, specifier) =>
  join(dirname(importer), specifier.replace(/\.js$/, ".d.ts"));

/** Private members would make a released class differ from every other, and so from today's. */
function publicPart(source) {
  const uncommented = source.replace(/^ *\/\*\*.*?\*\/\n/gms, "");
  return uncommented.replace(/^ *(#private;|private (?!constructor).*)\n/gm, "");
}

/** Copies the declarations that the entries reach, and lists the entries in `entries.json`. */
export function copyDeclarations(checkout, folder) {
  const types = checkout.path("pkg/dist/types");
  const entries = entryDeclarations(checkout);
  const reached = new Set(Object.values(entries));
  for (const path of reached) {
    const source = publicPart(readFileSync(path, "utf8"));
    const copy = join(folder, relative(types, path));
    mkdirSync(dirname(copy), { recursive: true });
    writeFileSync(copy, source);
    for (const [, specifier] of source.matchAll(/"(\.\.?\/[^"]+\.js)"/g)) {
      reached.add(declarationOf(path, specifier));
    }
  }
  const listed = Object.entries(entries).map(([subpath, path]) => [subpath, relative(types, path)]);
  file("entries.json", `${JSON.stringify(Object.fromEntries(listed))}\n`, folder);
}

/** The entries of a folder that `copyDeclarations` wrote. */
export function copiedEntries(folder) {
  const entries = Object.entries(readJson(folder, "entries.json"));
  return Object.fromEntries(entries.map(([subpath, path]) => [subpath, join(folder, path)]));
}

/** The names that a file re-exports, each with whether it is only a type. */
function exportedNames(path) {
  const source = readFileSync(path, "utf8");
  const names = [];
  for (const [, specifier] of source.matchAll(/^export \* from "(.*)"/gm)) {
    names.push(...exportedNames(declarationOf(path, specifier)));
  }
  for (const [, allTypes, list] of source.matchAll(/^export (type )?\{(.*)\}/gm)) {
    for (const [, type, name] of list.matchAll(/(type )?(\w+)/g)) {
      names.push({ name, isType: Boolean(allTypes ?? type) });
    }
  }
  return names;
}

/** Pairs of types, of which the first must be assignable to the second. */
function requirements({ name, isType }, isClass) {
  const old = `Released.${name}`;
  const now = `Today.${name}`;
  const keepsFields = [`keyof ${old}`, `keyof ${now}`];
  const canBeRead = [now, `Read<${old}>`];
  const canBeWritten = [old, `Written<${old}, ${now}>`];
  const canBeCalled = [`typeof ${now}`, `Read<typeof ${old}>`];

  if (isClass) return isType ? [keepsFields, canBeRead] : [keepsFields, canBeRead, canBeCalled];
  if (!isType) return [canBeCalled];
  // Options are only ever passed in, so their fields may take more than they did.
  if (name.endsWith("Options")) return [keepsFields, [old, now]];
  return [keepsFields, canBeRead, canBeWritten];
}

function classNames(folder) {
  const paths = readdirSync(folder, { recursive: true }).filter((path) => path.endsWith(".d.ts"));
  const sources = paths.map((path) => readFileSync(join(folder, path), "utf8"));
  return Array.from(sources.join("").matchAll(/declare class (\w+)/g), ([, name]) => name);
}

/** A program that uses every released name in each way that it could be used, one to a line. */
function program(releasedEntry, todaysEntry, classes) {
  const specifier = (path) => JSON.stringify(path.replace(/(\.d)?\.ts$/, ".js"));
  const lines = [
    `import type { Assignable, Read, Written } from ${specifier(COMPATIBILITY)};`,
    `import type * as Released from ${specifier(releasedEntry)};`,
    `import type * as Today from ${specifier(todaysEntry)};`,
  ];
  for (const exported of exportedNames(releasedEntry)) {
    for (const [from, to] of requirements(exported, classes.includes(exported.name))) {
      lines.push(`export type ${exported.name}${lines.length} = Assignable<${from}, ${to}>;`);
    }
  }
  return lines.join("\n");
}

/**
 * Resolves to tsc's errors, each after the line that it refuses, or to "" if code that was written
 * against the declarations in `releasedFolder` compiles against `todaysEntries`.
 */
export async function lostFromDeclarations(releasedFolder, todaysEntries) {
  const cwd = scratch();
  const classes = classNames(releasedFolder);
  const programs = new Map();
  for (const [subpath, entry] of Object.entries(copiedEntries(releasedFolder))) {
    if (!todaysEntries[subpath]) return `${subpath} has no declarations`;
    const name = `entry${programs.size}.ts`;
    programs.set(name, program(entry, todaysEntries[subpath], classes));
    file(name, programs.get(name), cwd);
  }

  const { failed, stdout, stderr } = await attempt("tsc", [...TSC_FLAGS, ...programs.keys()], {
    cwd,
  });
  if (!failed) return "";
  const withLines = stdout.replace(/^(entry\d+\.ts)\((\d+),\d+\):/gm, (_, name, number) => {
    const lines = programs.get(name).split("\n");
    return `${lines[number - 1]}\n`;
  });
  return `tsc failed:\n${withLines}${stderr}`;
}
