#!/usr/bin/env node
// Stands in for `wrangler kv`, on the JSON file in STORE.
// Once as many keys have changed as its `writes` says, it kills its caller.
import { readFileSync, writeFileSync } from "node:fs";

const store = JSON.parse(readFileSync(process.env.STORE));
const [verb, argument, file] = process.argv.slice(4);
if (verb === "list") {
  const names = Object.keys(store).filter((name) =>
    name.startsWith(argument.replace("--prefix=", "")),
  );
  console.log(JSON.stringify(names.map((name) => ({ name, metadata: store[name].metadata }))));
} else if (verb === "get") process.stdout.write(Buffer.from(store[argument].value, "base64"));
else {
  const items = JSON.parse(readFileSync(verb === "put" ? argument : file));
  const left = store.writes ?? Infinity;
  for (const item of items.slice(0, left)) {
    if (verb === "put") store[item.key] = item;
    else delete store[item];
  }
  writeFileSync(
    process.env.STORE,
    JSON.stringify({ ...store, writes: store.writes && left - items.length }),
  );
  if (items.length >= left) process.kill(process.ppid, "SIGKILL");
}
