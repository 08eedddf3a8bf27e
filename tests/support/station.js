// Live stations, clients of their streams, and a real Redis.
import { once } from "node:events";
import { get } from "node:http";
import { BINARY, freePort, launch, run, scratch } from "./cli.js";

/** The stream's bytes a second. */
export const BYTE_RATE = 24_000;
/** An MP3 frame at that rate, without its byte of padding. */
const FRAME_BYTES = 626;
/** ICY metadata states its length in blocks of this size. */
const ICY_BLOCK_BYTES = 16;

/** Starts `songradio station`. The result has its `url`, and reads its metrics and its JSON. */
export async function station(...args) {
  const port = args.includes("--port") ? [] : ["--port", "0"];
  const server = await launch(BINARY, ["station", ...port, ...args], /On the air at|Working for/);
  const url = /http:\S+\d/.exec(server.output)?.[0];

  async function metric(name) {
    const response = await fetch(`${url}/metrics`);
    const line = new RegExp(`^songradio_station_${name} (\\S+)`, "m");
    const [, value] = line.exec(await response.text());
    return Number(value);
  }

  async function json(path) {
    const response = await fetch(url + path);
    return response.json();
  }

  return Object.assign(server, { url, metric, json });
}

/** Starts Redis. After `stop`, `start` starts it again on the same port and files. */
export async function redis(folder = scratch(), appendonly = "yes") {
  const port = `${await freePort()}`;
  const storage = ["--dir", folder, "--appendonly", appendonly, "--save", ""];
  const args = ["--bind", "127.0.0.1", "--port", port, ...storage];

  let running;
  const server = {
    url: `redis://127.0.0.1:${port}`,
    async start() {
      running = await launch("redis-server", args, /Ready to accept/);
    },
    stop: (signal) => running.stop(signal),
    async command(...words) {
      const printed = await run("redis-cli", ["-p", port, ...words]);
      return printed.trim();
    },
  };
  await server.start();
  return server;
}

/** Records a station's stream until `close`. `seconds` is how much has arrived. */
export async function recordStream(url, headers = {}) {
  const [response] = await once(get(`${url}/stream.mp3`, { headers }), "response");
  const pieces = [];
  const recording = {
    headers: response.headers,
    seconds: 0,
    bytes: () => Buffer.concat(pieces),
    close: () => response.destroy(),
  };
  response.on("error", () => {});
  response.on("data", (piece) => {
    pieces.push(piece);
    recording.seconds += piece.length / BYTE_RATE;
  });
  return recording;
}

/** Separates the audio of an ICY stream from the titles that come after every `interval` bytes. */
export function splitIcyStream(bytes, interval) {
  const audioPieces = [];
  const titles = [];
  let audioStart = 0;
  while (audioStart + interval < bytes.length) {
    const audioEnd = audioStart + interval;
    const textStart = audioEnd + 1;
    const textEnd = textStart + ICY_BLOCK_BYTES * bytes[audioEnd];
    if (textEnd > bytes.length) break;

    audioPieces.push(bytes.subarray(audioStart, audioEnd));
    const text = bytes.toString("utf8", textStart, textEnd).replace(/\0+$/, "");
    if (text) titles.push({ text, seconds: (audioPieces.length * interval) / BYTE_RATE });
    audioStart = textEnd;
  }
  return { audio: Buffer.concat(audioPieces), titles };
}

/** A recording without the part of a frame at its end. */
export function wholeFrames(bytes) {
  let end = 0;
  for (;;) {
    const padding = (bytes[end + 2] >> 1) & 1;
    const frameEnd = end + FRAME_BYTES + padding;
    if (frameEnd > bytes.length) return bytes.subarray(0, end);
    end = frameEnd;
  }
}
