// Starts the origin and the Worker on the demo catalog, and runs Schemathesis against each.
// See scripts/fuzz-api.sh.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { demo, file, scratch } from "../tests/support/cli.js";
import { edge, origin, SECRETS, token } from "../tests/support/hosts.js";

const [schemathesis, examples] = process.argv.slice(2);
const behind = await origin(demo(5000));
const hosts = {
  origin: await origin(demo(5000)),
  Worker: await edge(demo(5000), { ...SECRETS, SONGRADIO_ORIGIN_URL: behind.url }),
};

for (const [name, host] of Object.entries(hosts)) {
  console.log(`==> Testing the ${name}`);
  const { cursor } = await host.start({ track_id: "t24", count: 5 }, "u1");
  // Made-up cursors and listeners are all refused at the door, so most requests get real ones.
  const config = `
    [dictionaries]
    cursors = { values = ["${cursor}"] }
    listeners = { values = ["u1"] }
    tracks = { values = ["t24", "t25", "t11990"] }
    [parameters]
    "body.cursor" = { dictionary = "cursors", probability = 0.9 }
    "body.user_id" = { dictionary = "listeners", probability = 0.9 }
    "query.user_id" = { dictionary = "listeners", probability = 0.9 }
    "body.track_id" = { dictionary = "tracks", probability = 0.7 }
    "query.seed_tracks" = { dictionary = "tracks", probability = 0.7 }
    "path.id" = { dictionary = "tracks", probability = 0.5 }
  `;
  const flags = [
    ...["--config-file", file("schemathesis.toml", config), "run", `${host.url}/openapi.json`],
    ...[
      "--header",
      `Authorization: Bearer ${token("u1")}`,
      "--max-examples",
      examples,
      "--continue-on-failure",
    ],
    // A schema cannot say that a cursor must be signed or that a minimum must be below its maximum.
    ...["--checks", "all", "--exclude-checks", "positive_data_acceptance"],
  ];
  const [status] = await once(
    spawn(schemathesis, flags, { cwd: scratch(), stdio: "inherit" }),
    "exit",
  );
  if (status !== 0) process.exitCode = 1;
}
await Promise.all([behind, ...Object.values(hosts)].map((host) => host.stop()));
