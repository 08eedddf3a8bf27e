# shellcheck shell=bash
# Stands around the docs' shell examples. A server is stopped once it is ready. Of a call that needs Cloudflare or the
# web, only the flags are checked, and of a call of make, only the target.

starts() {
  local log pid
  log=$(mktemp -p .)
  "$@" >"$log" 2>&1 &
  pid=$!
  until grep -qE 'Serving on|On the air|Working for|Watching' "$log"; do
    kill -0 "$pid" 2>/dev/null || { cat "$log" >&2 && return 1; }
    sleep 0.1
  done
  kill "$pid"
  wait "$pid" || true
}

songradio() {
  local binary
  binary=$(type -P songradio)
  case "$*" in
    *--remote* | *example.com*) "$binary" "$@" --help >/dev/null ;;
    *--port* | *--watch*) starts "$binary" "$@" ;;
    serve* | station*) starts "$binary" "$@" --port 0 ;;
    *) "$binary" "$@" ;;
  esac
}

target/release/songradio() { songradio "$@"; }
make() { grep -q "^$1:" "$ROOT/Makefile"; }

# These need an account, and a sound card.
npx() { :; }
ffplay() { :; }
