#!/usr/bin/env node
// Stands in for `wrangler kv`, on the JSON file that the variable STORE names.
// Once as many keys have changed as that file's `writesLeft` says, it kills its caller.
import { readFileSync, writeFileSync } from "node:fs";

const store = JSON.parse(readFileSync(process.env.STORE));

function list(prefix) {
  const names = Object.keys(store).filter((name) => name.startsWith(prefix));
  const keys = names.map((name) => ({ name, metadata: store[name].metadata }));
  console.log(JSON.stringify(keys));
}

/** Applies `change` to the items of a bulk file, as far as the writes that are left allow. */
function writeInBulk(path, change) {
  const items = JSON.parse(readFileSync(path));
  const allowed = store.writesLeft ?? Infinity;
  for (const item of items.slice(0, allowed)) change(item);

  if (store.writesLeft) store.writesLeft -= items.length;
  writeFileSync(process.env.STORE, JSON.stringify(store));
  if (items.length >= allowed) process.kill(process.ppid, "SIGKILL");
}

const [verb, first, second] = process.argv.slice(4);
if (verb === "list") {
  list(first.replace("--prefix=", ""));
} else if (verb === "get") {
  process.stdout.write(Buffer.from(store[first].value, "base64"));
} else if (verb === "put") {
  writeInBulk(first, (item) => {
    store[item.key] = item;
  });
} else {
  writeInBulk(second, (key) => delete store[key]);
}
