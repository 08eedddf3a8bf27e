import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { defineConfig } from "vite";

/** Writes the service worker, with the list of files that the player needs offline. */
const serviceWorkerPlugin = {
  name: "service-worker",
  generateBundle(_options, bundle) {
    const assets = Object.keys(bundle).filter((name) => name.startsWith("assets/"));
    const files = ["./", "config.json", "icon.svg", ...assets];
    const source = readFileSync(new URL("src/service-worker.js", import.meta.url), "utf8");
    this.emitFile({
      type: "asset",
      fileName: "sw.js",
      source: `const FILES = ${JSON.stringify(files)};\n${source}`,
    });
  },
};

const pages = readdirSync(import.meta.dirname)
  .filter((name) => name.endsWith(".html"))
  .map((name) => join(import.meta.dirname, name));

export default defineConfig({
  base: "./",
  plugins: [serviceWorkerPlugin],
  build: {
    modulePreload: false,
    // The pages allow no script from a data: URL, which a small worklet would be inlined as.
    assetsInlineLimit: 0,
    rolldownOptions: { input: pages },
  },
});
