// The binary under the limits of a process, which stand in for a small machine and a full disk.
import { chmodSync } from "node:fs";
import { BINARY, file } from "./cli.js";

/** A program that runs `setUp` in a shell, and then becomes the binary. */
export function binaryAfter(setUp) {
  const program = file(
    "songradio",
    `#!/usr/bin/env bash\nset -e\nulimit -c 0\n${setUp}\nexec "${BINARY}" "$@"\n`,
  );
  chmodSync(program, 0o755);
  return program;
}

/** A write that would take any file past `kib` fails, as it does on a full disk. */
export const withRoomFor = (kib) => binaryAfter(`trap '' XFSZ; ulimit -f ${kib}`);

/** It is killed in the middle of the write that takes a file past `kib`. */
export const killedAt = (kib) => binaryAfter(`ulimit -f ${kib}`);
