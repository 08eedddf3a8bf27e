/** The HTTP API of a Worker or an origin. */
import { once } from "./backend.js";
import { RadioError } from "./errors.js";
import { fromBase64, networkError } from "./http.js";
import type { OpenOptions } from "./options.js";
import type { Manifest } from "./schema.js";

const PATIENCE_MS = 8000;

/** Whether a failure says nothing about the request, so that it could be served some other way or later. */
export function isOutage(error: unknown): boolean {
  return (
    error instanceof RadioError &&
    ["network", "unavailable", "rate_limited", "not_configured", "no_origin"].includes(error.code)
  );
}

export class Edge {
  readonly health = once(() => this.json<{ open: boolean; bundle: Manifest }>("GET", "api/health"));

  constructor(
    readonly url: URL,
    private readonly token: OpenOptions["token"],
  ) {}

  async #bearer(): Promise<string | undefined> {
    return typeof this.token === "function" ? this.token() : this.token;
  }

  /** The listener whom the token names. Only the edge verifies that. */
  async listener(): Promise<string | undefined> {
    const claims = (await this.#bearer())?.split(".")[1];
    try {
      return claims && JSON.parse(new TextDecoder().decode(fromBase64(claims))).sub;
    } catch {
      throw new RadioError("unauthorized", "the token is not a JWT");
    }
  }

  /** Whether the edge will take this caller for a listener. */
  async knowsCaller(): Promise<boolean> {
    return Boolean(await this.#bearer()) || (await this.health()).open;
  }

  async bytes(method: string, path: string, body?: object): Promise<Uint8Array> {
    const [url, token] = [new URL(path, this.url), await this.#bearer()];
    const raw = body instanceof Uint8Array;
    const headers: Record<string, string> = token ? { authorization: `Bearer ${token}` } : {};
    if (body) headers["content-type"] = raw ? "application/octet-stream" : "application/json";
    let response: Response;
    let bytes: Uint8Array;
    try {
      if (globalThis.navigator?.onLine === false) throw new Error("offline");
      const sent = raw ? (body as Uint8Array<ArrayBuffer>) : (JSON.stringify(body) ?? null);
      response = await fetch(url, {
        method,
        headers,
        body: sent,
        signal: AbortSignal.timeout(PATIENCE_MS),
      });
      bytes = new Uint8Array(await response.arrayBuffer());
    } catch (cause) {
      throw networkError(url, cause);
    }
    if (response.ok) return bytes;
    const { code, message } =
      parse<{ error?: { code: string; message: string } }>(bytes)?.error ?? {};
    throw new RadioError(code ?? "network", message ?? `${url} answered ${response.status}`);
  }

  async json<T>(method: string, path: string, body?: object): Promise<T> {
    const value = parse<T>(await this.bytes(method, path, body));
    if (value) return value;
    throw new RadioError(
      "network",
      `${new URL(path, this.url)} did not answer with JSON: is this a songradio edge?`,
    );
  }
}

function parse<T>(bytes: Uint8Array): T | undefined {
  try {
    return JSON.parse(new TextDecoder().decode(bytes));
  } catch {
    return undefined;
  }
}
