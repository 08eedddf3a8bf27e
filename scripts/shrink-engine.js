// Takes the engine, with its names, and makes it small. Usage: node scripts/shrink-engine.js FILE
import { execFileSync } from "node:child_process";
import { readFileSync, writeFileSync } from "node:fs";
import binaryen from "binaryen";

// A panic ends in a trap anyway. Trapping at once drops the code that would format a message which nobody sees.
const PANICS = /^(core|alloc)(\[\w+\])?::.*(panic|_fail|capacity_overflow|handle_(alloc_)?error)/;
// No more than every host has. With others on, Binaryen writes types that Node and Safari refuse.
const FEATURES = {
  simd: binaryen.Features.SIMD128,
  "bulk-memory": binaryen.Features.BulkMemory | binaryen.Features.BulkMemoryOpt,
  "nontrapping-float-to-int": binaryen.Features.NontrappingFPToInt,
  "sign-ext": binaryen.Features.SignExt,
  "reference-types": binaryen.Features.ReferenceTypes,
  multivalue: binaryen.Features.Multivalue,
  "mutable-globals": binaryen.Features.MutableGlobals,
};
const PASSES =
  "-Oz --one-caller-inline-max-function-size=20 --low-memory-unused --gufa --flatten --rereloop -Oz -Oz";

const path = process.argv[2];
const module = binaryen.readBinary(readFileSync(path));
module.setFeatures(Object.values(FEATURES).reduce((all, feature) => all | feature));
for (let at = 0; at < module.getNumFunctions(); at++) {
  const own = module.getFunctionByIndex(at);
  if (PANICS.test(binaryen.getFunctionInfo(own).name))
    binaryen.Function.setBody(own, module.unreachable());
}
writeFileSync(path, module.emitBinary());
const enabled = Object.keys(FEATURES).map((name) => `--enable-${name}`);
const flags = [...PASSES.split(" "), ...enabled, "--strip-target-features"];
execFileSync("wasm-opt", [...flags, path, "-o", path], { stdio: "inherit" });
