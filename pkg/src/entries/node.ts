import { readFile } from "node:fs/promises";
import { onDisk } from "../local/on-disk.js";
import { platform } from "../platform.js";

platform.wasm = () => readFile(new URL("./songradio.wasm", import.meta.url));
platform.folder = (bundle) => (/^https?:/i.test(`${bundle}`) ? undefined : onDisk(bundle));

export * from "../index.js";
