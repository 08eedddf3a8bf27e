#!/usr/bin/env bash
# Runs every test on what `make test` has built. With arguments, it runs only those files of tests/.
source "$(dirname "$0")/common.sh"

if [ $# = 0 ]; then
  say "Testing the engine, with overflow checks"
  cargo test --locked --package songradio-core
  say "Testing the builder"
  # Naming the binary too keeps the features that it was built with, so that no dependency is compiled again.
  cargo test --locked --release --package songradio --package songradio-catalog
  set -- tests/*.test.js
fi
say "Testing the command, the package, both hosts and the player"
rm -rf target/test-bundles
node --test --test-concurrency=1 --test-reporter=spec --test-timeout=1200000 --test-force-exit "$@"
