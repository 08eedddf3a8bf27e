// Music for tests: the demo's synthesised pieces as files, and ffmpeg as an independent decoder.
import { execFileSync } from "node:child_process";
import { mkdirSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { demo, range, scratch, songradio } from "./cli.js";
import { origin } from "./hosts.js";

/**
 * A new folder of music. Each entry is `[path, piece, ...ffmpegArgs]`. A piece is named as the demo
 * names them, `genre_tempo_key_mode_seconds_seed`, and ffmpeg converts it by the path's ending.
 */
export async function musicFolder(entries) {
  const host = await origin(demo());
  const folder = join(scratch(), "Music");
  for (const [path, piece, ...ffmpegArgs] of entries) {
    const response = await fetch(`${host.url}/media/synth/${piece}.wav`);
    const wav = Buffer.from(await response.arrayBuffer());
    const target = join(folder, path);
    mkdirSync(dirname(target), { recursive: true });
    if (path.endsWith(".wav") && ffmpegArgs.length === 0) writeFileSync(target, wav);
    else execFileSync("ffmpeg", ["-v", "error", "-i", "-", ...ffmpegArgs, target], { input: wav });
  }
  await host.stop();
  return folder;
}

/** The name of a file in a `mixableFolder`. */
export const songFile = (number) => `Artist ${number} - Song ${number}.wav`;

/** Six pieces of `seconds` each that can be beat-matched, by six artists. */
export function mixableFolder(seconds) {
  const genres = ["house", "indie-rock", "synth-pop"];
  const entries = range(6).map((number) => {
    const genre = genres[number % genres.length];
    const tempo = 146 + number;
    return [songFile(number), `${genre}_${tempo}_${number}_1_${seconds}_${number}`];
  });
  return musicFolder(entries);
}

/** Builds a bundle from a folder of music, and returns the bundle's folder. */
export async function bundleOf(folder, ...args) {
  const out = join(scratch(), "bundle");
  await songradio("build", folder, "--out", out, ...args);
  return out;
}

/** Decodes audio to mono samples. It throws on anything that ffmpeg complains of. */
export function decode(input) {
  const strict = ["-v", "error", "-xerror", "-err_detect", "explode"];
  const args = [...strict, "-i", "-", "-ac", "1", "-f", "f32le", "-"];
  const output = execFileSync("ffmpeg", args, { input, maxBuffer: 2 ** 30 });
  // The copy is aligned for floats, which a Buffer need not be.
  return new Float32Array(new Uint8Array(output).buffer);
}
