// The fenced examples of the docs, and a shell that runs them.
import { readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { BINARY, ROOT, run } from "./cli.js";

const FENCED_BLOCK = /^ *```(?<language>\w+)\n(?<code>.*?)^ *```/gms;

/** The code of each block in `language` on a page of Markdown. */
export function examples(page, language) {
  const markdown = readFileSync(join(ROOT, page), "utf8");
  const blocks = Array.from(markdown.matchAll(FENCED_BLOCK), (match) => match.groups);
  return blocks.filter((block) => block.language === language).map((block) => block.code);
}

/** Runs bash in `cwd`, with the binary on the path, and stops at the first command that fails. */
export function shell(script, cwd, env = {}) {
  const PATH = `${dirname(BINARY)}:${env.PATH ?? process.env.PATH}`;
  return run("bash", ["-euo", "pipefail", "-c", script], {
    cwd,
    env: { ...process.env, ...env, PATH },
  });
}
