#!/usr/bin/env bash
# Builds one of the three WebAssembly modules, with its bindings.
# Usage: scripts/build-wasm.sh engine|audio|worker
source "$(dirname "$0")/common.sh"

profile=wasm
case $1 in
  audio) crate=songradio-audio-wasm out=pkg/src/mix/wasm profile=wasm-audio flags=(--remove-name-section --omit-default-module-path) ;;
  engine) crate=songradio-wasm out=pkg/src/wasm flags=(--omit-default-module-path) ;;
  worker) crate=songradio-worker out=worker/build flags=(--remove-name-section --experimental-reset-state-function) ;;
esac
scripts/wasm-cargo.sh build --locked --profile "$profile" --package "$crate"
built="target/wasm/$wasm_target/$profile/${crate//-/_}.wasm"
[ "$out/songradio_bg.wasm" -nt "$built" ] && [ "$out/songradio_bg.wasm" -nt scripts/shrink-engine.js ] && exit

say "Binding $crate"
wasm-bindgen --target web --out-name songradio --out-dir "$out" --remove-producers-section "${flags[@]}" "$built"
# Only the engine is on the way to a first playlist, so only it is worth the optimiser's time.
if [ "$1" = engine ]; then node scripts/shrink-engine.js "$out/songradio_bg.wasm"; fi
