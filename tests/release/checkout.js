// A checkout that has been built: this one, or a release's. Nothing here writes into it.
import { cpSync } from "node:fs";
import { join, resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { ROOT, run, scratch } from "../support/cli.js";
import { edgeOnStore, origin } from "../support/hosts.js";

export const STORAGE_WORKER = "tests/support/storage-worker.js";

export class Checkout {
  constructor(root) {
    this.root = resolve(root);
    this.binary = this.path("target/release/songradio");
  }

  path(...parts) {
    return join(this.root, ...parts);
  }

  /** Runs the binary. `env` adds to the environment. */
  songradio(args, { env = {}, cwd = ROOT } = {}) {
    return run(this.binary, args, { cwd, env: { ...process.env, ...env } });
  }

  /** Imports an entry file of the npm package. */
  importPackage(entry = "pkg/dist/node.js") {
    return import(pathToFileURL(this.path(entry)));
  }

  origin(bundle, options) {
    return origin(bundle, { ...options, program: this.binary });
  }

  /**
   * The Worker, on a new store to which `bundles` have been published in turn. It runs from a
   * copy, since wrangler writes beside its settings.
   */
  async edge(bundles, vars, main = "worker/entry.ts") {
    const cwd = scratch();
    for (const path of ["wrangler.toml", "worker", "web/dist"]) {
      cpSync(this.path(path), join(cwd, path), { recursive: true, dereference: true });
    }
    cpSync(join(ROOT, STORAGE_WORKER), join(cwd, STORAGE_WORKER));

    const store = scratch();
    for (const bundle of bundles) {
      const args = ["publish", "--bundle", bundle, "--persist-to", store, "--wrangler", "wrangler"];
      await this.songradio(args, { cwd });
    }
    return edgeOnStore(store, vars, { main, cwd });
  }
}
