/** The HTTP API of a Worker or an origin. */
import { hasCode, RadioError } from "./errors.js";
import { fromBase64, isOffline, networkError } from "./http.js";
import type { OpenOptions } from "./options.js";
import type { Manifest } from "./schema.js";
import { once } from "./tasks.js";

const TIMEOUT_MS = 8000;

/** Whether a failure says nothing about the request, which could be served another way or later. */
export function isOutage(error: unknown): boolean {
  return hasCode(error, "network", "unavailable", "rate_limited", "not_configured", "no_origin");
}

export class Edge {
  readonly health = once(() => this.json<{ open: boolean; bundle: Manifest }>("GET", "api/health"));

  constructor(
    readonly url: URL,
    private readonly token: OpenOptions["token"],
  ) {}

  async #currentToken(): Promise<string | undefined> {
    return typeof this.token === "function" ? this.token() : this.token;
  }

  /** The listener whom the token names. Only the edge verifies that. */
  async listener(): Promise<string | undefined> {
    const token = await this.#currentToken();
    const claims = token?.split(".")[1];
    try {
      return claims && JSON.parse(new TextDecoder().decode(fromBase64(claims))).sub;
    } catch {
      throw new RadioError("unauthorized", "the token is not a JWT");
    }
  }

  /** Whether the edge will take this caller for a listener. */
  async knowsCaller(): Promise<boolean> {
    if (await this.#currentToken()) return true;
    const { open } = await this.health();
    return open;
  }

  /** Sends bytes as they are, and any other `body` as JSON. */
  async bytes(method: string, path: string, body?: object): Promise<Uint8Array> {
    const url = new URL(path, this.url);
    const token = await this.#currentToken();
    const isBinary = body instanceof Uint8Array;
    const headers: Record<string, string> = {};
    if (token) headers.authorization = `Bearer ${token}`;
    if (body) headers["content-type"] = isBinary ? "application/octet-stream" : "application/json";

    let response: Response;
    let answer: Uint8Array;
    try {
      if (isOffline()) throw new Error("offline");
      response = await fetch(url, {
        method,
        headers,
        body: isBinary ? (body as Uint8Array<ArrayBuffer>) : (JSON.stringify(body) ?? null),
        signal: AbortSignal.timeout(TIMEOUT_MS),
      });
      answer = new Uint8Array(await response.arrayBuffer());
    } catch (cause) {
      throw networkError(url, cause);
    }
    if (response.ok) return answer;

    const refusal = parseJson<{ error?: { code: string; message: string } }>(answer)?.error;
    const message = refusal?.message ?? `${url} answered ${response.status}`;
    throw new RadioError(refusal?.code ?? "network", message);
  }

  async json<T>(method: string, path: string, body?: object): Promise<T> {
    const value = parseJson<T>(await this.bytes(method, path, body));
    if (value) return value;
    const url = new URL(path, this.url);
    throw new RadioError("network", `${url} did not answer with JSON: is this a songradio edge?`);
  }
}

function parseJson<T>(bytes: Uint8Array): T | undefined {
  try {
    return JSON.parse(new TextDecoder().decode(bytes));
  } catch {
    return undefined;
  }
}
