// A real PostgreSQL server in a scratch folder, with a password and a certificate that it signed itself.
import { execFileSync } from "node:child_process";
import { chmodSync, chownSync, existsSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { file, freePort, launch, run, scratch } from "./cli.js";

export const PASSWORD = "s3cret-word";

/** Debian keeps the server's programs off the path. */
function program(name) {
  const versions = existsSync("/usr/lib/postgresql")
    ? readdirSync("/usr/lib/postgresql").sort((a, b) => b - a)
    : [];
  return (
    versions.map((version) => `/usr/lib/postgresql/${version}/bin/${name}`).find(existsSync) ?? name
  );
}

/** `start` starts it again on the same port and files. `database` gives the URL of a new, empty one. */
export async function postgres() {
  const [folder, port] = [scratch(), await freePort()];
  // The server refuses to run as root.
  const nobody = (flag) => Number(execFileSync("id", [flag, "nobody"]));
  const user = process.getuid() === 0 ? { uid: nobody("-u"), gid: nobody("-g") } : {};
  const [data, key, certificate] = ["data", "server.key", "server.crt"].map((name) =>
    join(folder, name),
  );
  const password = file("password", PASSWORD, folder);
  if (user.uid) chownSync(folder, user.uid, user.gid);
  const options = { cwd: folder, ...user };
  const subject =
    "-subj /CN=localhost -addext subjectAltName=DNS:localhost -addext basicConstraints=CA:FALSE";
  const request = `req -x509 -newkey rsa:2048 -nodes ${subject}`.split(" ");
  await run("openssl", [...request, "-keyout", key, "-out", certificate], options);
  chmodSync(key, 0o600);
  const init = "--no-sync --username=radio --auth=scram-sha-256 --encoding=UTF8 --no-locale".split(
    " ",
  );
  await run(program("initdb"), [...init, `--pwfile=${password}`, data], options);

  const settings = {
    ssl: "on",
    ssl_key_file: key,
    ssl_cert_file: certificate,
    unix_socket_directories: "",
  };
  const flags = Object.entries(settings).map(([name, value]) => `--${name}=${value}`);
  const args = ["-D", data, "-h", "127.0.0.1", "-p", `${port}`, ...flags];
  const url = (name) => `postgres://radio:${PASSWORD}@127.0.0.1:${port}/${name}`;
  let databases = 0;
  const own = {
    certificate,
    port,
    async start() {
      const server = await launch(
        program("postgres"),
        args,
        /ready to accept connections/,
        options,
      );
      return Object.assign(own, { stop: (signal = "SIGINT") => server.stop(signal) });
    },
    async database() {
      const name = `radio${++databases}`;
      await sql(url("postgres"), `CREATE DATABASE ${name}`);
      return url(name);
    },
  };
  return own.start();
}

export const psql = (url, ...args) =>
  run(program("psql"), ["--no-psqlrc", "--quiet", "-At", "--set=ON_ERROR_STOP=1", ...args, url]);

/** The rows, with `|` between their cells. */
export const sql = async (url, text) =>
  (await psql(url, "--command", text)).split("\n").filter(Boolean);
