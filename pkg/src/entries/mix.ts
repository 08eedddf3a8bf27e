/// <reference lib="esnext.disposable" preserve="true" />
import { files } from "../mix/module.js";

// Bundlers recognise these forms, and copy the files that they name.
files.wasm = () => new URL("./mix.wasm", import.meta.url);
files.worklet = () => new URL("./mix-worklet.js", import.meta.url);
files.worker = () => new Worker(new URL("./mix-worker.js", import.meta.url), { type: "module" });

export { analyze } from "../mix/analyzer.js";
export { type Library, type LibraryOptions, openLibrary } from "../mix/library.js";
export { Mixer, type MixerOptions } from "../mix/mixer.js";
export type { Analysis, AudioSource, Lane, MixState, Transition } from "../mix/types.js";
