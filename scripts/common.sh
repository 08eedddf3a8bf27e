# shellcheck shell=bash
# Shared by the other scripts, which source it: the checkout's paths and small helpers.
set -euo pipefail

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
tools="${SONGRADIO_TOOLS:-$root/.tools}"
wasm_target=wasm32-unknown-unknown
export root tools wasm_target
export PATH="$tools/bin:$root/node_modules/.bin:$PATH"
cd "$root"

say() { printf '==> %s\n' "$*" >&2; }
fail() { printf 'error: %s\n' "$*" >&2; exit 1; }
have() { command -v "$1" >/dev/null; }

# wrangler makes no call to Cloudflare for a local run with these set.
export WRANGLER_SEND_METRICS=false WRANGLER_HIDE_BANNER=true WRANGLER_NO_SKILLS_UPDATE_PROMPTS=true
export CLOUDFLARE_CF_FETCH_ENABLED=false
