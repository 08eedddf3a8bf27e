import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { defineConfig } from "vite";

/** Writes the service worker, with the list of files that the player needs offline. */
const offline = {
  name: "offline",
  generateBundle(_, bundle) {
    const files = [
      "./",
      "config.json",
      "icon.svg",
      ...Object.keys(bundle).filter((name) => name.startsWith("assets/")),
    ];
    const source = readFileSync(new URL("src/service-worker.js", import.meta.url), "utf8");
    this.emitFile({
      type: "asset",
      fileName: "sw.js",
      source: `const FILES = ${JSON.stringify(files)};\n${source}`,
    });
  },
};

const pages = readdirSync(import.meta.dirname).filter((name) => name.endsWith(".html"));
const input = pages.map((name) => join(import.meta.dirname, name));

// The pages allow no script from a data: URL, which is what a small worklet would be inlined as.
const build = { modulePreload: false, assetsInlineLimit: 0, rolldownOptions: { input } };

export default defineConfig({ base: "./", plugins: [offline], build });
