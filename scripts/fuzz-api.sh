#!/usr/bin/env bash
# Runs Schemathesis against the origin and the Worker, on what `make songradio worker` has built.
# Usage: scripts/fuzz-api.sh [EXAMPLES_FOR_EACH_OPERATION]
source "$(dirname "$0")/common.sh"

env="$tools/python-fuzz"
if ! cmp -s fuzz/requirements.txt "$env/requirements.txt"; then
  say "Installing Schemathesis"
  python3 -m venv "$env"
  "$env/bin/pip" install --quiet -r fuzz/requirements.txt
  cp fuzz/requirements.txt "$env/"
fi
node fuzz/api.js "$env/bin/schemathesis" "${1:-100}"
