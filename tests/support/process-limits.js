// The binary under the limits of a process, which stand in for a small machine and a full disk.
import { BINARY, executable } from "./cli.js";

/** A program that runs `setUp` in a shell, and then becomes the binary. */
export function binaryAfter(setUp) {
  const lines = ["#!/usr/bin/env bash", "set -e", "ulimit -c 0", setUp, `exec "${BINARY}" "$@"`];
  return executable("songradio", `${lines.join("\n")}\n`);
}

/** A write that would take any file past `kib` fails, as it does on a full disk. */
export const binaryWithDiskFullAt = (kib) => binaryAfter(`trap '' XFSZ; ulimit -f ${kib}`);

/** It is killed in the middle of the write that takes a file past `kib`. */
export const binaryKilledAt = (kib) => binaryAfter(`ulimit -f ${kib}`);
