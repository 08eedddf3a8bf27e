// Generates pkg/src/schema.ts from the engine's types, and then the package's declarations.
import { execFileSync } from "node:child_process";
import { writeFile } from "node:fs/promises";
import { compile } from "json-schema-to-typescript";

function engineTypes() {
  const example = ["--package", "songradio-core", "--features", "schema", "--example", "schema"];
  const schema = execFileSync("cargo", ["run", "--quiet", "--locked", ...example], {
    stdio: ["ignore", "pipe", "inherit"],
  });
  // A description beside a reference would make the generator name the type twice.
  const onlyReference = (_key, value) => (value?.$ref ? { $ref: value.$ref } : value);
  return JSON.parse(schema, onlyReference).$defs;
}

const types = engineTypes();
// A track leaves out what it lacks, and never says null.
for (const track of [types.Track, types.RadioTrack]) {
  for (const field of Object.values(track.properties)) field.type = [field.type].flat()[0];
}
const typescript = await compile({ type: "object", $defs: types }, "Schema", {
  additionalProperties: false,
  unreachableDefinitions: true,
  bannerComment: "// Generated from crates/core.",
});
await writeFile("pkg/src/schema.ts", typescript);
execFileSync("tsc", ["--project", "pkg"], { stdio: "inherit" });
