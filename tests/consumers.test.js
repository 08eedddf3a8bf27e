// The examples, as projects outside the checkout that install the packed tarball.
import assert from "node:assert/strict";
import { cpSync } from "node:fs";
import { join } from "node:path";
import { after, test } from "node:test";
import { openBrowser, watchedPage } from "./support/browser.js";
import { demo, file, freePort, launch, play, ROOT, run, scratch } from "./support/cli.js";
import { staticHost } from "./support/hosts.js";

const TARBALL = join(ROOT, "target/songradio.tgz");
const titles = (await play(demo(), "--seed", "t24")).tracks.map((track) => track.title);
const browser = await openBrowser();
after(() => browser.close());

/** Vite and wrangler are the checkout's, to save installing them again. */
async function project(name) {
  const cwd = scratch();
  cpSync(join(ROOT, "examples", name), cwd, { recursive: true });
  for (const part of ["manifest.json", "chunks"]) {
    cpSync(join(demo(), part), join(cwd, "public/radio", part), { recursive: true });
  }
  await run(
    "npm",
    ["install", "--omit=dev", "--no-audit", "--no-fund", "--prefer-offline", TARBALL],
    { cwd },
  );
  return cwd;
}

async function assertShowsPlaylist(url) {
  const page = await watchedPage(browser);
  await page.goto(url);
  await page.locator("li, [role=alert]").first().waitFor();
  assert.deepEqual(await page.locator("li, [role=alert]").allTextContents(), titles);
  assert.deepEqual(
    page.logged.filter((line) => !/^\[vite\] connect|React DevTools/.test(line)),
    [],
  );
}

const serve = async (folder) => (await staticHost({ "/radio/": demo(), "/": folder })).url;

test("a module script with no bundler", async () =>
  assertShowsPlaylist(await serve(await project("html"))));

test("React on Vite, in development and built", async (t) => {
  const cwd = await project("react");
  const port = await freePort();
  const server = await launch("vite", ["--host", "127.0.0.1", "--port", `${port}`], /ready in/, {
    cwd,
  });
  t.after(() => server.stop());
  await assertShowsPlaylist(`http://127.0.0.1:${port}/`);
  await run("vite", ["build"], { cwd });
  await assertShowsPlaylist(await serve(join(cwd, "dist")));
});

test("webpack", async () => {
  const cwd = await project("webpack");
  await run("npx", ["webpack", "--mode", "production"], { cwd });
  await assertShowsPlaylist(await serve(cwd));
});

test("Node, and strict TypeScript with `using`", async () => {
  const cwd = await project("node");
  assert.equal(
    await run(process.env.SYSTEM_NODE ?? "node", ["index.js", demo()], { cwd }),
    `${titles.join("\n")}\n`,
  );
  const source = `import { Radio, type RadioTrack } from "songradio";
    using radio = await Radio.open({ bundle: ${JSON.stringify(demo())} });
    using session = await radio.start({ seed: "t24", filters: { min_tempo: 1 } });
    const tracks: RadioTrack[] = await session.next(1);
    // @ts-expect-error
    const wrong = () => radio.start({ filters: { min_bpm: 1 } });
    console.log(tracks[0].title.trim());`;
  await run(
    "tsc",
    [file("typed.ts", source, cwd), "--strict", "--module", "nodenext", "--target", "es2022"],
    { cwd },
  );
  assert.equal(await run("node", ["typed.js"], { cwd }), `${titles[0]}\n`);
});

test("a JavaScript Worker, bundled for production", async (t) => {
  const cwd = await project("worker");
  const port = await freePort();
  await run("wrangler", ["deploy", "--dry-run", "--outdir", "out"], { cwd });
  const flags = [
    "--no-bundle",
    "--ip",
    "127.0.0.1",
    "--port",
    `${port}`,
    "--inspector-port",
    `${await freePort()}`,
  ];
  const server = await launch("wrangler", ["dev", "out/index.js", ...flags], /Ready on/, { cwd });
  t.after(() => server.stop());
  const ask = async () =>
    (await (await fetch(`http://127.0.0.1:${port}/?seed=t24`)).json()).map((track) => track.title);
  assert.deepEqual(await Promise.all([ask(), ask(), ask()]), [titles, titles, titles]);
});

test("publint and arethetypeswrong find nothing", async () => {
  await run("publint", ["run", TARBALL, "--strict"]);
  await run("attw", [
    TARBALL,
    "--profile",
    "esm-only",
    "--exclude-entrypoints",
    "./songradio.wasm",
  ]);
});
