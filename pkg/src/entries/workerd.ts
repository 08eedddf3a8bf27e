import { platform } from "../platform.js";
// Workers may not compile WebAssembly while they run, so it is imported as a module.
import engine from "./songradio.wasm";

platform.wasm = () => engine;

export * from "../index.js";
