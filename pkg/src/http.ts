/** URLs, downloads, and the encodings that travel in them. */
import { hasCode, invalid, RadioError } from "./errors.js";
import { sleep } from "./tasks.js";

const DOWNLOAD_TRIES = 3;
/** The wait before the last try. Earlier waits are shorter. */
const LAST_RETRY_MS = 200;

/** Whether the browser knows that it has no network. */
export function isOffline(): boolean {
  return globalThis.navigator?.onLine === false;
}

/** The URL of a folder, which may be relative to the page. */
export function folderUrl(address: string | URL): URL {
  try {
    const url = new URL(address, globalThis.document?.baseURI ?? globalThis.location?.href);
    url.pathname = url.pathname.replace(/(\/manifest\.json|\/)?$/, "/");
    return url;
  } catch {
    throw invalid(`'${address}' is not a URL`);
  }
}

export function networkError(url: URL, cause: unknown): RadioError {
  const message = `${url} could not be fetched: the network is down, or CORS does not allow it`;
  return new RadioError("network", message, { cause });
}

/** A static file. A dropped connection or a server's passing fault is tried again. */
export async function download(url: URL, init: RequestInit = {}): Promise<Uint8Array<ArrayBuffer>> {
  for (let triesLeft = DOWNLOAD_TRIES - 1; ; triesLeft--) {
    try {
      return await downloadOnce(url, init);
    } catch (error) {
      if (!hasCode(error, "network") || triesLeft === 0 || isOffline()) throw error;
      await sleep(LAST_RETRY_MS / triesLeft);
    }
  }
}

async function downloadOnce(url: URL, init: RequestInit): Promise<Uint8Array<ArrayBuffer>> {
  let response: Response;
  let bytes: Uint8Array<ArrayBuffer>;
  try {
    response = await fetch(url, init);
    bytes = new Uint8Array(await response.arrayBuffer());
  } catch (cause) {
    init.signal?.throwIfAborted();
    throw networkError(url, cause);
  }
  if (!response.ok) {
    const code = response.status === 404 ? "not_found" : "network";
    throw new RadioError(code, `${url} answered ${response.status}`);
  }
  if (isHtml(bytes)) {
    const cause = "the file is missing, and the server sends its index page for any path";
    throw new RadioError("not_found", `${url} answered with an HTML page: ${cause}`);
  }
  return bytes;
}

function isHtml(bytes: Uint8Array): boolean {
  const start = new TextDecoder().decode(bytes.subarray(0, 64));
  return /^\s*<(!doctype|html|head|body)/i.test(start);
}

/** Reads the standard and the URL-safe alphabet. */
export function fromBase64(text: string): Uint8Array {
  const binary = atob(text.replaceAll("-", "+").replaceAll("_", "/"));
  return Uint8Array.from(binary, (letter) => letter.charCodeAt(0));
}

/** Sixteen hexadecimal digits. They need only differ, not be secret. */
export function randomId(): string {
  const half = (): string => ((Math.random() * 2 ** 32) >>> 0).toString(16).padStart(8, "0");
  return half() + half();
}

/** A 64-bit number as sixteen hexadecimal digits. */
export function toHex(number: bigint): string {
  return number.toString(16).padStart(16, "0");
}

export function fromHex(digits: string): bigint {
  return BigInt(`0x${digits}`);
}
