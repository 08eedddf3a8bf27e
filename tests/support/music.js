// Music for tests: the demo's pieces as files, and ffmpeg as an outside ear.
import { execFileSync } from "node:child_process";
import { mkdirSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { demo, scratch, songradio } from "./cli.js";
import { origin } from "./hosts.js";

/** Writes each piece, named as the demo names them, to its path. `more` is for ffmpeg, which converts by the ending. */
export async function musicFolder(pieces) {
  const [host, folder] = [await origin(demo()), join(scratch(), "Music")];
  for (const [path, piece, ...more] of pieces) {
    const input = Buffer.from(
      await (await fetch(`${host.url}/media/synth/${piece}.wav`)).arrayBuffer(),
    );
    mkdirSync(dirname(join(folder, path)), { recursive: true });
    if (path.endsWith(".wav") && more.length === 0) writeFileSync(join(folder, path), input);
    else execFileSync("ffmpeg", ["-v", "error", "-i", "-", ...more, join(folder, path)], { input });
  }
  await host.stop();
  return folder;
}

/** Six short pieces that can be beat-matched, by six artists. */
export function danceFolder(seconds) {
  const genres = ["house", "indie-rock", "synth-pop"];
  const piece = (at) => [
    `Artist ${at} - Song ${at}.wav`,
    `${genres[at % 3]}_${146 + at}_${at}_1_${seconds}_${at}`,
  ];
  return musicFolder([0, 1, 2, 3, 4, 5].map(piece));
}

export async function bundleOf(folder, ...args) {
  const out = join(scratch(), "bundle");
  await songradio("build", folder, "--out", out, ...args);
  return out;
}

/** Mono samples. It throws on anything that ffmpeg complains of. */
export function decode(input) {
  const args = [
    "-v",
    "error",
    "-xerror",
    "-err_detect",
    "explode",
    "-i",
    "-",
    "-ac",
    "1",
    "-f",
    "f32le",
    "-",
  ];
  const { buffer, byteOffset, length } = execFileSync("ffmpeg", args, {
    input,
    maxBuffer: 1 << 30,
  });
  return new Float32Array(buffer.slice(byteOffset, byteOffset + length));
}
