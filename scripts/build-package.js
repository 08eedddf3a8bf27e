// Bundles each entry of the npm package into pkg/dist. With --types, it also writes the declarations.
import { execFileSync } from "node:child_process";
import { copyFile, rm, writeFile } from "node:fs/promises";
import { build } from "esbuild";
import { compile } from "json-schema-to-typescript";

const ENTRIES = [
  "browser",
  "node",
  "workerd",
  "slim",
  "worker",
  "mix",
  "mix-worker",
  "mix-worklet",
];

await rm("pkg/dist", { recursive: true, force: true });
await build({
  entryPoints: ENTRIES.map((entry) => `pkg/src/entries/${entry}.ts`),
  outdir: "pkg/dist",
  bundle: true,
  format: "esm",
  target: "es2022",
  minify: true,
  // Node prints the line that threw.
  lineLimit: 500,
  // The bindings are never handed a Response, so this drops their code for one. Our own code makes none.
  define: { Response: "undefined" },
  // The bindings' own fields, which are never stored or sent.
  mangleProps: /^__(wbg_ptr|wrap|destroy_into_raw)$/,
  external: ["node:*", "./songradio.wasm"],
  // Safari has no Symbol.dispose yet, and compilers that lower `using` look for this one.
  banner: { js: 'Symbol.dispose??=Symbol.for("Symbol.dispose");' },
});
await copyFile("pkg/src/wasm/songradio_bg.wasm", "pkg/dist/songradio.wasm");
await copyFile("pkg/src/mix/wasm/songradio_bg.wasm", "pkg/dist/mix.wasm");

if (process.argv.includes("--types")) {
  const example = [
    "run",
    "--quiet",
    "--locked",
    "--package",
    "songradio-core",
    "--features",
    "schema",
    "--example",
    "schema",
  ];
  const { $defs } = JSON.parse(
    execFileSync("cargo", example, { stdio: ["ignore", "pipe", "inherit"] }),
  );
  // A description beside a reference would make the generator name the type twice.
  const plain = JSON.parse(JSON.stringify($defs), (_, value) =>
    value?.$ref ? { $ref: value.$ref } : value,
  );
  // A track leaves out what it lacks, and never says null.
  for (const field of [plain.Track, plain.RadioTrack].flatMap((track) =>
    Object.values(track.properties),
  )) {
    field.type = [field.type].flat()[0];
  }
  const options = {
    additionalProperties: false,
    unreachableDefinitions: true,
    bannerComment: "// Generated from crates/core.",
  };
  await writeFile(
    "pkg/src/schema.ts",
    await compile({ type: "object", $defs: plain }, "Schema", options),
  );
  execFileSync("tsc", ["--project", "pkg"], { stdio: "inherit" });
}
