// How many times faster than it plays the wasm analyses two files, and renders the one into the
// other.
import { readFileSync } from "node:fs";
import { analyzeFile, initSync, Mix } from "../pkg/src/mix/wasm/songradio.js";

initSync({ module: readFileSync(new URL("../pkg/dist/mix.wasm", import.meta.url)) });
const files = process.argv.slice(2).map((path) => readFileSync(path));

function timed(work) {
  const began = performance.now();
  return [work(), (performance.now() - began) / 1000];
}

const [analyzed, analysing] = timed(() => files.map((file) => analyzeFile(file, "")));
const mix = new Mix(0, files[0], analyzed[0].record, undefined, 16);
mix.cue(1, files[1], analyzed[1].record);
const { kind, overlap } = mix.picture();
const whole = [];
const overlapping = [];
for (let status = mix.status(); !status.ended; status = mix.status()) {
  whole.push(timed(() => mix.render(4096))[1]);
  if (status.time >= overlap[0] && status.time < overlap[1]) overlapping.push(whole.at(-1));
}
const sum = (values) => values.reduce((total, value) => total + value);
const speed = (chunks) => (chunks.length * 4096) / 44_100 / sum(chunks);
const analysis = sum(analyzed.map(({ summary }) => summary.duration)) / analysing;
console.log(JSON.stringify({ kind, analysis, whole: speed(whole), overlap: speed(overlapping) }));
