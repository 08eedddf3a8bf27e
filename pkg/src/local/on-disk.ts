/** A bundle in a folder, for Node. Unlike a browser, it may read the listeners' factors there. */
import { readFileSync } from "node:fs";
import { readdir } from "node:fs/promises";
import { join, resolve, sep } from "node:path";
import { fileURLToPath } from "node:url";

import { RadioError } from "../errors.js";
import type { Folder } from "../platform.js";
import { once } from "../tasks.js";

/** The file of listeners: a header, sorted slots of a key, a start, an end and a checksum, then the records. */
const MAGIC = "SRLISTN\x01";
const HEADER_BYTES = 16;
const SLOT_BYTES = 32;

function find(file: Buffer, key: bigint): Uint8Array | undefined {
  const count = file.length < HEADER_BYTES ? Number.NaN : Number(file.readBigUInt64LE(8));
  const records = HEADER_BYTES + count * SLOT_BYTES;
  if (file.toString("latin1", 0, 8) !== MAGIC || !(records <= file.length)) {
    throw new RadioError(
      "damaged",
      "the bundle's file of listeners is damaged, or of a newer format",
    );
  }
  for (let low = 0, high = count; low < high; ) {
    const middle = Math.floor((low + high) / 2);
    const field = (at: number): bigint =>
      file.readBigUInt64LE(HEADER_BYTES + middle * SLOT_BYTES + 8 * at);
    if (field(0) === key)
      return file.subarray(records + Number(field(1)), records + Number(field(2)));
    if (field(0) < key) low = middle + 1;
    else high = middle;
  }
  return undefined;
}

export function onDisk(bundle: string | URL): Folder {
  const folder = resolve(/^file:/.test(`${bundle}`) ? fileURLToPath(bundle) : `${bundle}`);
  // Chunks are small, and reading one in turn takes less time than handing it to another thread.
  const read = async (path: string): Promise<Buffer> => {
    try {
      return readFileSync(join(folder, path));
    } catch (cause) {
      throw new RadioError(
        "not_found",
        `${join(folder, path)} could not be read (${(cause as NodeJS.ErrnoException).code})`,
        { cause },
      );
    }
  };
  let listeners: (() => Promise<Buffer | undefined>) | undefined;
  return {
    name: folder + sep,
    read,
    async listener(model, key) {
      listeners ??= once(async () => {
        const names = await readdir(join(folder, "private")).catch(() => []);
        const name = names.find(
          (name) =>
            name.startsWith(`listeners-${model.toString(16).padStart(16, "0")}-`) &&
            name.endsWith(".bin"),
        );
        return name === undefined ? undefined : read(join("private", name));
      });
      const file = await listeners();
      return file && find(file, key);
    },
  };
}
