import { platform } from "../platform.js";

// Bundlers recognise these two forms, and copy the files that they name.
platform.wasm = () => new URL("./songradio.wasm", import.meta.url);
platform.worker = () => new Worker(new URL("./worker.js", import.meta.url), { type: "module" });

export * from "../index.js";
