// The fenced examples of the docs, and a shell that runs them.
import { readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { BINARY, ROOT, run } from "./cli.js";

export function examples(page, language) {
  const fenced = readFileSync(join(ROOT, page), "utf8").matchAll(/^ *```(\w+)\n(.*?)^ *```/gms);
  return Array.from(fenced).flatMap(([, own, text]) => (own === language ? [text] : []));
}

/** Runs as bash in `cwd`, with the binary on the path, and stops at the first command that fails. */
export function shell(script, cwd, env = {}) {
  const PATH = `${dirname(BINARY)}:${env.PATH ?? process.env.PATH}`;
  return run("bash", ["-euo", "pipefail", "-c", script], {
    cwd,
    env: { ...process.env, ...env, PATH },
  });
}
