#!/usr/bin/env bash
# Runs every test on what `make test` has built. With arguments, it runs only those files of tests/.
source "$(dirname "$0")/common.sh"

if [ $# = 0 ]; then
  say "Testing the engine, with overflow checks"
  cargo test --locked --package songradio-core
  say "Testing the builder, the API in a simulation, the sound and previews"
  # Naming the binary too keeps the features that it was built with, so that no dependency is compiled again.
  cargo test --locked --release --package songradio --package=songradio-{api,audio,builder,previews,readers,sql,store,text,training}
  set -- tests/*.test.js
fi
say "Testing the command, the package, both hosts, the player and the station"
rm -rf target/test-bundles
# Many of them wait on servers or play in real time, which leaves room for others.
node --test --test-concurrency=3 --test-reporter=spec --test-timeout=1200000 --test-force-exit "$@"
