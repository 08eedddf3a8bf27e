# shellcheck shell=bash
# Shared by the other scripts, which source it: the checkout's paths and small helpers.
set -euo pipefail

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
tools="$root/.tools"
wasm_target=wasm32-unknown-unknown
export root tools wasm_target
export PATH="$tools/bin:$root/node_modules/.bin:$PATH"
cd "$root"

say() { printf '==> %s\n' "$*" >&2; }
fail() { printf 'error: %s\n' "$*" >&2; exit 1; }
have() { command -v "$1" >/dev/null; }
