#!/usr/bin/env bash
# Builds target/release/songradio, with the player inside it.
source "$(dirname "$0")/common.sh"

build_player() { make --no-print-directory --silent player; }

# Cargo writes a line in pieces, which would mix with those of another cargo.
in_whole_lines() {
  "$@" 2>&1 | while IFS= read -r line; do printf '%s\n' "$line"; done
}

first_build() {
  # Only the last crate needs the player, so the others compile while it is built.
  in_whole_lines cargo build --release --locked --package songradio-cli &
  local libraries=$! status=0
  in_whole_lines build_player || status=$?
  wait "$libraries" || status=$?
  [ "$status" = 0 ] || return "$status"
  cargo build --release --locked
}

if [ -x target/release/songradio ]; then
  build_player
  cargo build --release --locked
else
  say "Building the command, the WebAssembly engine and the player. Later builds take seconds."
  cargo fetch --locked --quiet --target "$(rustc -vV | sed -n 's/^host: //p')"
  CARGO_TERM_COLOR=never first_build 2>&1 | node scripts/build-progress.js
fi
