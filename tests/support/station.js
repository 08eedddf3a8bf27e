// Stations, their listeners, and a real Redis.
import { once } from "node:events";
import { get } from "node:http";
import { BINARY, freePort, launch, run, scratch } from "./cli.js";

/** The stream's bytes a second. */
export const BYTE_RATE = 24_000;

export async function station(...args) {
  const port = args.includes("--port") ? [] : ["--port", "0"];
  const server = await launch(BINARY, ["station", ...port, ...args], /On the air at|Working for/);
  const url = /http:\S+\d/.exec(server.output)?.[0];
  const metric = async (name) =>
    Number(
      new RegExp(`^songradio_station_${name} (\\S+)`, "m").exec(
        await (await fetch(`${url}/metrics`)).text(),
      )[1],
    );
  return Object.assign(server, {
    url,
    metric,
    json: async (path) => (await fetch(url + path)).json(),
  });
}

/** `start` starts it again on the same port and files. */
export async function redis(folder = scratch(), appendonly = "yes") {
  const port = `${await freePort()}`;
  const args = [
    "--bind",
    "127.0.0.1",
    "--port",
    port,
    "--dir",
    folder,
    "--appendonly",
    appendonly,
    "--save",
    "",
  ];
  const own = {
    url: `redis://127.0.0.1:${port}`,
    ask: async (...words) => (await run("redis-cli", ["-p", port, ...words])).trim(),
  };
  own.start = async () =>
    Object.assign(own, { stop: (await launch("redis-server", args, /Ready to accept/)).stop });
  return own.start();
}

/** Records the stream until it is closed. */
export async function tuneIn(url, headers = {}) {
  const [response] = await once(get(`${url}/stream.mp3`, { headers }), "response");
  const listener = {
    headers: response.headers,
    pieces: [],
    seconds: 0,
    close: () => response.destroy(),
  };
  response.on("error", () => {});
  response.on("data", (piece) => {
    listener.pieces.push(piece);
    listener.seconds += piece.length / BYTE_RATE;
  });
  return Object.assign(listener, { bytes: () => Buffer.concat(listener.pieces) });
}

/** Takes a stream with titles apart. */
export function unweave(bytes, interval) {
  const [sound, titles] = [[], []];
  for (
    let at = interval;
    at + 1 + 16 * bytes[at] <= bytes.length;
    at += 1 + 16 * bytes[at] + interval
  ) {
    sound.push(bytes.subarray(at - interval, at));
    const text = `${bytes.subarray(at + 1, at + 1 + 16 * bytes[at])}`.replace(/\0+$/, "");
    if (text) titles.push({ text, seconds: (sound.length * interval) / BYTE_RATE });
  }
  return { sound: Buffer.concat(sound), titles };
}

/** Without the part of a frame at its end. */
export function wholeFrames(bytes) {
  let end = 0;
  for (let next = 0; next <= bytes.length; next += 626 + ((bytes[next + 2] >> 1) & 1)) end = next;
  return bytes.subarray(0, end);
}
