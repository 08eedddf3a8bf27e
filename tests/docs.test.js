// The docs against the product.
// The examples of pipelines.md run in pipelines.test.js, and the mixer's in mixing.test.js.
import assert from "node:assert/strict";
import { cpSync, existsSync, mkdirSync, readdirSync, readFileSync, symlinkSync } from "node:fs";
import { dirname, join } from "node:path";
import { after, test } from "node:test";
import { demo, file, freePort, PYTHON, ROOT, run, scratch, songradio } from "./support/cli.js";
import { MODEL, speech, transcript } from "./support/episodes.js";
import { examples, shell } from "./support/examples.js";
import { origin } from "./support/hosts.js";
import { musicFolder } from "./support/music.js";
import { PASSWORD, postgres, sql } from "./support/postgres.js";
import { redis } from "./support/station.js";

const DOCS = readdirSync(join(ROOT, "docs")).filter((name) => name.endsWith(".md"));
const PAGES = ["README.md", "CONTRIBUTING.md", ...DOCS.map((name) => `docs/${name}`)];
const read = (page) => readFileSync(join(ROOT, page), "utf8");

const [database, queues, api] = await Promise.all([postgres(), redis(), origin(demo())]);
after(() => Promise.all([database.stop(), queues.stop(), api.stop()]));
const url = await database.database();
await sql(
  url,
  `CREATE TABLE tracks AS SELECT 't' || n AS id, 'Song ' || n AS title, 'Act ' || n AS artist FROM generate_series(0, 99) n;
   CREATE TABLE features AS SELECT id, 120 AS tempo FROM tracks;
   CREATE TABLE listens AS SELECT 'ann' AS user_id, id AS track_id, 2 AS count FROM tracks`,
);

/** Every file that an example names. */
const files = scratch();
await run(PYTHON, ["tests/write_examples.py", files]);
const music = await musicFolder(
  ["Ann - Slow Wave", "Bob - Tide"].map((name, at) => [`${name}.flac`, `house_124_5_1_40_${at}`]),
);
symlinkSync(music, join(files, "Music"));
symlinkSync(join(music, "Bob - Tide.flac"), join(files, "song.flac"));
symlinkSync(MODEL, join(files, "all-MiniLM-L6-v2"));
mkdirSync(join(files, "podcasts"));
for (const folder of [files, join(files, "podcasts")]) {
  file("episode.vtt", transcript("bees"), folder);
}
const looped = [
  "-v",
  "error",
  "-stream_loop",
  "9",
  "-i",
  file("talk.wav", await speech()),
  "-ar",
  "16000",
];
await run("ffmpeg", [...looped, join(files, "episode.mp3")]);
await songradio(
  "build",
  join(files, "tracks.csv"),
  "--listens",
  join(files, "listens.csv"),
  "--out",
  join(files, "radio"),
);
await (
  await origin(join(files, "radio"), { state: join(files, "radio/private/origin.sqlite") })
).stop();

for (const page of PAGES.filter(
  (page) => page !== "docs/pipelines.md" && examples(page, "sh").length > 0,
)) {
  test(`the shell examples of ${page} run`, async () => {
    const cwd = scratch();
    cpSync(files, cwd, { recursive: true });
    if (page === "docs/station.md") await songradio("build", music, "--out", join(cwd, "radio"));
    const ports = await Promise.all([0, 1, 2].map(freePort));
    const script = examples(page, "sh")
      .join("")
      .replaceAll("http://127.0.0.1:8080/api", `${api.url}/api`)
      .replaceAll("postgres://radio@127.0.0.1/radio", url.replace(`:${PASSWORD}`, ""))
      .replaceAll("redis://127.0.0.1:6379", queues.url)
      .replaceAll(/\b808([1-3])\b/g, (_, at) => ports[at - 1])
      // The tests' servers stay on loopback, none is left in the background, and an hour's mix is a
      // minute's.
      .replaceAll(/ --host 0\.0\.0\.0| &$/gm, "")
      .replaceAll("SECRET=…", "SECRET=a-secret-for-the-docs")
      .replaceAll("--minutes 60", "--minutes 1");
    const printed = await shell(`source "$ROOT/tests/support/example-shell.sh"\n${script}`, cwd, {
      ROOT,
      HOME: cwd,
      PGPASSWORD: PASSWORD,
    });
    if (page === "docs/api.md") {
      assert.deepEqual(
        Object.keys(JSON.parse(printed)).sort(),
        Object.keys(JSON.parse(examples(page, "json")[0])).sort(),
      );
    }
  });
}

test("the JavaScript examples of the README and of the package play", async () => {
  for (const [page, lines] of [
    ["README.md", 50],
    ["docs/package.md", 1],
  ]) {
    const [code] = examples(page, "js");
    const printed = await run("node", [
      "--input-type=module",
      "--eval",
      code.replace('"/radio/"', JSON.stringify(demo())),
    ]);
    assert.equal(printed.match(/(like|with|taste|from|release).*\n/g).length, lines);
  }
});

test("bash completes the commands and their flags", async () => {
  const complete = (...words) =>
    shell(
      `source <(songradio completions bash); COMP_WORDS=(songradio ${words.join(" ")}); COMP_CWORD=${words.length}
       _songradio songradio ${words.at(-1)} ${words.at(-2) ?? "songradio"}; echo "\${COMPREPLY[*]}"`,
      ROOT,
    );
  assert.equal(await complete("up"), "update\n");
  assert.equal(await complete("build", "--sha"), "--shards\n");
});

test("every link leads to a file and a heading, and the README lists every page", () => {
  const slug = (heading) =>
    heading
      .toLowerCase()
      .replaceAll(/[^\w -]/g, "")
      .trim()
      .replaceAll(" ", "-");
  const broken = PAGES.flatMap((page) =>
    Array.from(read(page).matchAll(/\]\((?!http)([^)#]*)#?([^)]*)\)/g)).flatMap(
      ([link, path, anchor]) => {
        const target = path ? join(dirname(page), path) : page;
        const leads =
          existsSync(join(ROOT, target)) &&
          (!anchor ||
            read(target)
              .match(/^#+ .*/gm)
              .map(slug)
              .includes(anchor));
        return leads ? [] : [`${page}: ${link}`];
      },
    ),
  );
  assert.deepEqual(broken, []);
  assert.deepEqual(
    DOCS.filter((name) => !read("README.md").includes(`(docs/${name})`)),
    [],
  );
});
