// The origin, and the Worker on real workerd.
import { createHmac } from "node:crypto";
import { once } from "node:events";
import { readFile } from "node:fs/promises";
import { createServer, request } from "node:http";
import { extname, join } from "node:path";
import { BINARY, freePort, launch, scratch, songradio } from "./cli.js";

export const SECRETS = {
  SONGRADIO_CURSOR_SECRET: "a cursor secret for tests",
  SONGRADIO_JWT_SECRET: "a token secret that is only for tests",
  SONGRADIO_ORIGIN_SECRET: "an-origin-secret-for-tests",
  SONGRADIO_CORS_ORIGINS: "https://app.example",
};

const base64 = (value) => Buffer.from(JSON.stringify(value)).toString("base64url");

export function token(
  sub,
  claims = {},
  header = { alg: "HS256" },
  sign = (text) => createHmac("sha256", SECRETS.SONGRADIO_JWT_SECRET).update(text).digest(),
) {
  const signed = `${base64(header)}.${base64({ sub, exp: Math.floor(Date.now() / 1000) + 3600, ...claims })}`;
  return `${signed}.${sign(signed).toString("base64url")}`;
}

/** Adds `call`, `start` and `next` to a host that has a `url`. `as` is a listener, for whom a token is made. */
function withClient(host) {
  host.call = async (method, path, { body, as, headers } = {}) => {
    const authorization = as && { authorization: `Bearer ${token(as)}` };
    const response = await fetch(host.url + path, {
      method,
      body: body?.constructor === Object ? JSON.stringify(body) : body,
      headers: { ...authorization, ...headers },
    });
    const text = await response.text();
    return {
      status: response.status,
      headers: response.headers,
      text,
      ...(/^\{.*\}$/s.test(text) ? JSON.parse(text) : {}),
    };
  };
  host.start = (body, as) => host.call("POST", "/api/radio/start", { body, as });
  host.next = (body, as) => host.call("POST", "/api/radio/next", { body, as });
  return host;
}

export async function origin(
  bundle,
  { args = [], env = SECRETS, state = join(scratch(), "state.sqlite"), program = BINARY } = {},
) {
  const ready = /Serving on (http:\S+)\//;
  const port = args.includes("--port") ? [] : ["--port", "0"];
  const server = await launch(
    program,
    ["serve", "--bundle", bundle, "--state", state, ...port, ...args],
    ready,
    {
      env: { ...process.env, ...env },
    },
  );
  return withClient(Object.assign(server, { url: ready.exec(server.output)[1], state }));
}

/** An origin that stops when the test `t` ends. */
export async function serving(t, ...args) {
  const host = await origin(...args);
  t.after(() => host.stop());
  return host;
}

export async function listen(handler) {
  const server = createServer(handler).listen(0, "127.0.0.1");
  await once(server, "listening");
  server.unref();
  return Object.assign(server, { url: `http://127.0.0.1:${server.address().port}` });
}

const TYPES = {
  ".html": "text/html",
  ".js": "text/javascript",
  ".css": "text/css",
  ".wasm": "application/wasm",
  ".svg": "image/svg+xml",
};

/** A plain static host. `folders` maps the start of a path to a folder. `intercept` may answer first, and say so. */
export async function staticHost(folders) {
  const host = await listen(async (asked, response) => {
    const path = decodeURI(new URL(asked.url, "http://host").pathname).replace(
      /\/$/,
      "/index.html",
    );
    host.requests.push(path);
    if (await host.intercept?.(path, response, asked)) return;
    const [prefix, folder] = Object.entries(folders).find(([prefix]) =>
      path.startsWith(prefix),
    ) ?? ["", "/nowhere"];
    const bytes = await readFile(join(folder, path.slice(prefix.length))).catch(() => undefined);
    host.bytes += bytes?.length ?? 0;
    response
      .writeHead(bytes ? 200 : 404, {
        "content-type": TYPES[extname(path)] ?? "application/octet-stream",
        "cache-control": "no-store",
      })
      .end(bytes);
  });
  return Object.assign(host, { requests: [], bytes: 0 });
}

export function forward(url, asked, response) {
  const onward = request(
    url + asked.url,
    { method: asked.method, headers: asked.headers },
    (answer) => answer.pipe(response.writeHead(answer.statusCode, answer.headers)),
  );
  asked.pipe(onward.on("error", () => response.destroy()));
  return true;
}

/** Stands between the Worker and the origin, to count calls and to go wrong as `mode` says. */
export async function gate(target) {
  const server = await listen((asked, response) => {
    server.calls++;
    if (server.mode === "dead") response.destroy();
    else if (server.mode === "garbage") response.end(Buffer.alloc(5000, "<garbage>"));
    else if (server.mode !== "hung") forward(server.target.url, asked, response);
  });
  return Object.assign(server, { target, calls: 0, mode: "well" });
}

export const publish = (store, ...args) =>
  songradio("publish", "--persist-to", store, "--wrangler", "wrangler", ...args);

/**
 * `wrangler dev` on the checkout's own wrangler.toml. `set` changes the variables and the faults of `faulty-worker.js`,
 * and gives its counters.
 */
export async function edge(
  bundle,
  vars = {},
  main = "tests/support/faulty-worker.js",
  fill = (store) => publish(store, "--bundle", bundle),
) {
  const [store, port] = [scratch(), await freePort()];
  await fill(store);
  const settings = Object.entries(vars).flatMap(([name, value]) => ["--var", `${name}:${value}`]);
  const flags = [
    "--ip",
    "127.0.0.1",
    "--port",
    `${port}`,
    "--inspector-port",
    `${await freePort()}`,
    "--persist-to",
    store,
    "--log-level",
    "log",
  ];
  const server = await launch("wrangler", ["dev", main, ...flags, ...settings], /Ready on/);
  const host = withClient(Object.assign(server, { url: `http://127.0.0.1:${port}`, store }));
  host.set = (body = {}) => host.call("POST", "/faults", { body });
  return host;
}
