#!/usr/bin/env bash
# Runs a cargo subcommand for WebAssembly with SIMD, on whichever toolchain set-up provided.
source "$(dirname "$0")/common.sh"

# The stack needs little. Paths in panic messages say nothing of the machine that built the module.
flags=(-Ctarget-feature=+simd128 -Clink-arg=-zstack-size=262144 "--remap-path-prefix=$root=.")
for registry in "${CARGO_HOME:-$HOME/.cargo}"/registry/src/*; do
  flags+=("--remap-path-prefix=$registry/=")
done
if [ -f "$tools/wasm/version" ]; then
  export PATH="$tools/wasm/bin:$PATH"
  flags+=("--sysroot=$tools/wasm/sysroot" "-Clinker=$(readlink "$tools/wasm/bin/rust-lld")")
fi
# This form of the flags keeps paths with spaces whole.
CARGO_ENCODED_RUSTFLAGS=$(IFS=$'\x1f' && echo "${flags[*]}")
export CARGO_ENCODED_RUSTFLAGS
# A folder of its own, so that two compilers do not rebuild each other's output.
exec cargo "$1" --target "$wasm_target" --target-dir target/wasm "${@:2}"
