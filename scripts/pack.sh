#!/usr/bin/env bash
# Packs the built npm package as target/songradio.tgz, without the checkout's own scripts and tools.
source "$(dirname "$0")/common.sh"

stage=target/package
rm -rf "$stage"
mkdir -p "$stage/pkg"
cp -r pkg/dist "$stage/pkg/"
cp package.json LICENSE-* "$stage/"
cp docs/package.md "$stage/README.md"
cd "$stage"
npm pkg delete scripts devDependencies
mv "$(npm pack --silent)" ../songradio.tgz
