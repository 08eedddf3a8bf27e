import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { file, PYTHON, run, scratch, songradio } from "./support/cli.js";

const folder = scratch();
await run(PYTHON, ["tests/write_workbooks.py", folder]);

async function indexOf(name, ...flags) {
  const out = scratch();
  await songradio("build", join(folder, name), ...flags, "--out", out);
  return JSON.parse(readFileSync(join(out, "manifest.json"))).index;
}

for (const name of ["typed.xlsx", "1904.xlsx", "inline.xlsx", "both.xlsx"]) {
  test(`${name} gives the bundle that CSV does`, async () =>
    assert.equal(await indexOf(name), await indexOf("tracks.csv")));
}

test("of several sheets that could be meant, --sheet chooses", async () => {
  await assert.rejects(
    indexOf("two.xlsx"),
    /two\.xlsx: the sheets '2023', '2024' could each .* --sheet/,
  );
  await assert.rejects(indexOf("two.xlsx", "--sheet", "2025"), /the sheets '2023', '2024'/);
  assert.equal(await indexOf("two.xlsx", "--sheet", "2024"), await indexOf("tracks.csv"));
  const both = join(folder, "both.xlsx");
  assert.match(
    await songradio("inspect", both, "--listens", both, "--sheet", "listens"),
    /2 of 2 rows matched/,
  );
});

test("a workbook that cannot be trusted is refused by its cause", async () => {
  await assert.rejects(
    indexOf("rounded.xlsx"),
    /rounded\.xlsx, row 2: the id \d+ has been rounded/,
  );
  const whole = readFileSync(join(folder, "typed.xlsx"));
  for (const [bytes, cause] of [
    [whole.subarray(0, 3000), /cut short or damaged/],
    [Buffer.from(whole).fill(0, 200, 210), /cut short or damaged/],
    [
      Buffer.from(
        whole.toString("latin1").replaceAll("[Content_Types]", "StreamingPlays0"),
        "latin1",
      ),
      /unpack it/,
    ],
    [Buffer.from("d0cf11e0a1b11ae1", "hex"), /\.xls or has a password/],
  ]) {
    file("bad.xlsx", bytes, folder);
    await assert.rejects(indexOf("bad.xlsx"), cause);
  }
});
