#!/usr/bin/env bash
# Builds a bundle and serves it. `make run` and `make edge` call this.
# Usage: scripts/run.sh origin|edge, with these in the environment:
#   INPUT  a catalog or a music folder; without it, the demo catalog
#   ARGS   more flags for `songradio build`
#   PORT   where to listen
source "$(dirname "$0")/common.sh"

songradio=target/release/songradio
read -r -a flags <<<"${ARGS:-}"
input=${INPUT:-}
input=${input/#\~/$HOME}
media=()
if [ -z "$input" ]; then
  say "No INPUT was given, so this is a synthetic catalog."
  say "For your own: make run INPUT=~/Music, or INPUT=tracks.csv"
  flags+=(--demo)
else
  [ -e "$input" ] || fail "INPUT=$input does not exist"
  flags+=("$input")
  # A bundle of a music folder knows where its audio is. A catalog's is looked for beside it.
  [ -d "$input" ] || media=(--media "$(dirname "$input")")
fi
# Each input has a folder of its own, so that two catalogs' histories and events do not mix.
folder="target/$1/$(printf %s "$input" | cksum | cut -d' ' -f1)"

if [ "$1" = origin ]; then
  "$songradio" build "${flags[@]}" --out "$folder"
  exec "$songradio" serve --bundle "$folder" --port "${PORT:-8080}" --open --quiet \
    ${media[@]+"${media[@]}"}
fi

# A small hot set, so that the demo has a long tail for the origin to serve.
[[ -n "$input" || " ${flags[*]}" == *" --hot"* ]] || flags+=(--hot 6000)
"$songradio" build "${flags[@]}" --out "$folder"
"$songradio" publish --bundle "$folder" --persist-to "$folder/private/wrangler" --wrangler wrangler
port=${PORT:-8787}
secret=$(node --print 'crypto.randomUUID()')
SONGRADIO_ORIGIN_SECRET=$secret "$songradio" serve --bundle "$folder" \
  --port "$((port + 1))" --quiet ${media[@]+"${media[@]}"} >/dev/null &
origin=$!
trap 'kill "$origin" 2>/dev/null' EXIT
say "The origin is on port $((port + 1))."
say "The player and the Worker will be on http://127.0.0.1:$port/"
wrangler dev --ip 127.0.0.1 --port "$port" --persist-to "$folder/private/wrangler" \
  --var SONGRADIO_OPEN:true \
  --var "SONGRADIO_CURSOR_SECRET:cursor-$secret" --var "SONGRADIO_ORIGIN_SECRET:$secret" \
  --var "SONGRADIO_ORIGIN_URL:http://127.0.0.1:$((port + 1))"
