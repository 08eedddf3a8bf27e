// Takes the engine, with its names, and makes it small. Usage: node scripts/shrink-engine.js FILE
import { execFileSync } from "node:child_process";
import { readFileSync, writeFileSync } from "node:fs";
import binaryen from "binaryen";

// A panic ends in a trap anyway. Trapping at once drops the code that would format a message which nobody sees.
const PANICS = /^(core|alloc)(\[\w+\])?::.*(panic|_fail|capacity_overflow|handle_(alloc_)?error)/;
const FEATURES = ["simd", "bulk-memory", "nontrapping-float-to-int", "sign-ext", "reference-types", "multivalue"];
const PASSES = "-Oz --one-caller-inline-max-function-size=20 --low-memory-unused --gufa --flatten --rereloop -Oz -Oz";

const path = process.argv[2];
const module = binaryen.readBinary(readFileSync(path));
module.setFeatures(binaryen.Features.All);
for (let at = 0; at < module.getNumFunctions(); at++) {
  const own = module.getFunctionByIndex(at);
  if (PANICS.test(binaryen.getFunctionInfo(own).name)) binaryen.Function.setBody(own, module.unreachable());
}
writeFileSync(path, module.emitBinary());
const flags = [...PASSES.split(" "), ...FEATURES.map((name) => `--enable-${name}`), "--strip-target-features"];
execFileSync("wasm-opt", [...flags, path, "-o", path], { stdio: "inherit" });
