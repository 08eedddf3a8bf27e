#!/usr/bin/env bash
# Runs the simulation of listeners and faults for longer than `make test` does.
# Usage: scripts/simulate.sh [BATCHES [FIRST_SEED]]
source "$(dirname "$0")/common.sh"

export SONGRADIO_BATCHES=${1:-1000000} SONGRADIO_SEED=${2:-1}
# Naming the command too keeps its features, so that no dependency is compiled again.
cargo test --locked --release --package songradio --package songradio-api \
  --test simulation -- --nocapture
