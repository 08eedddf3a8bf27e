import { invalid, RadioError } from "./errors.js";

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
  return new RadioError(
    "network",
    `${url} could not be fetched: the network is down, or CORS does not allow it`,
    {
      cause,
    },
  );
}

/** A static file. A dropped connection or a server's passing fault is tried again. */
export async function download(
  url: URL,
  init: RequestInit = {},
  tries = 3,
): Promise<Uint8Array<ArrayBuffer>> {
  let failure: RadioError;
  try {
    const response = await fetch(url, init);
    const bytes = new Uint8Array(await response.arrayBuffer());
    if (
      response.ok &&
      !/^\s*<(!doctype|html|head|body)/i.test(new TextDecoder().decode(bytes.subarray(0, 64)))
    )
      return bytes;
    failure = response.ok
      ? new RadioError(
          "not_found",
          `${url} answered with an HTML page: the file is missing, and the server sends its index page for any path`,
        )
      : new RadioError(
          response.status === 404 ? "not_found" : "network",
          `${url} answered ${response.status}`,
        );
  } catch (cause) {
    init.signal?.throwIfAborted();
    failure = networkError(url, cause);
  }
  if (failure.code !== "network" || tries === 1 || globalThis.navigator?.onLine === false)
    throw failure;
  await new Promise((resolve) => setTimeout(resolve, 400 / tries));
  return download(url, init, tries - 1);
}

export function fromBase64(text: string): Uint8Array {
  return Uint8Array.from(atob(text.replaceAll("-", "+").replaceAll("_", "/")), (letter) =>
    letter.charCodeAt(0),
  );
}

/** Sixteen hexadecimal digits. They need only differ, not be secret. */
export function randomId(): string {
  const half = (): string => ((Math.random() * 2 ** 32) >>> 0).toString(16).padStart(8, "0");
  return half() + half();
}
