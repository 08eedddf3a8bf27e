/** Loading the engine, and turning what it throws into errors. */
import { platform } from "../backend.js";
import { invalid, RadioError } from "../errors.js";
import { download } from "../http.js";
import type { Bytes, OpenOptions } from "../options.js";
import init, { type InitOutput } from "../wasm/songradio.js";

export { Engine, idKey, recordHistory, Station } from "../wasm/songradio.js";

/** The smallest module that uses a SIMD instruction. */
const SIMD_PROBE = [
  0, 97, 115, 109, 1, 0, 0, 0, 1, 5, 1, 96, 0, 1, 123, 3, 2, 1, 0, 10, 10, 1, 8, 0, 65, 0, 253, 15,
  253, 98, 11,
];

let loading: Promise<InitOutput> | undefined;

/** Only the view's own bytes, however large its buffer. */
export function viewOf(bytes: Bytes): Uint8Array<ArrayBuffer> {
  if (ArrayBuffer.isView(bytes))
    return new Uint8Array(bytes.buffer as ArrayBuffer, bytes.byteOffset, bytes.byteLength);
  if (typeof bytes?.byteLength === "number") return new Uint8Array(bytes);
  throw invalid("an ArrayBuffer or a typed array was expected");
}

async function instantiate(given: OpenOptions["wasm"]): Promise<InitOutput> {
  const source = given ?? (await platform.wasm?.());
  if (!source)
    throw invalid(
      "songradio/slim needs the engine as the 'wasm' option: it is songradio/songradio.wasm",
    );
  if (source instanceof WebAssembly.Module) return init({ module_or_path: source });
  const isUrl = typeof source === "string" || (source as unknown) instanceof URL;
  const bytes = isUrl
    ? await download(new URL(`${source}`, globalThis.location?.href))
    : viewOf(source as Bytes);
  return init({ module_or_path: bytes }).catch((cause) => {
    throw new RadioError("unsupported", `the engine could not start: ${cause}`, { cause });
  });
}

export async function loadWasm(given: OpenOptions["wasm"]): Promise<InitOutput> {
  if (!globalThis.WebAssembly?.validate(new Uint8Array(SIMD_PROBE))) {
    const needs = "Chrome 91, Firefox 89, Safari 16.4 or later";
    throw new RadioError(
      "unsupported",
      `WebAssembly SIMD is missing here. It needs ${needs}; or open with 'edge' and no 'bundle'`,
    );
  }
  loading ??= instantiate(given);
  return loading.catch((error) => {
    loading = undefined;
    throw error;
  });
}

/** The chunks that the engine needs before it is called again, if that is what it threw. */
export function missingIn(thrown: unknown): number[] | undefined {
  return Array.isArray(thrown) && thrown[0] === "missing" ? thrown[1] : undefined;
}

export function toError(thrown: unknown, prefix = ""): unknown {
  if (missingIn(thrown))
    return new RadioError("not_loaded", "the hot set is not loaded yet: await radio.load() first");
  return Array.isArray(thrown) ? new RadioError(thrown[0], prefix + thrown[1]) : thrown;
}

export function call<T>(work: () => T, prefix?: string): T {
  try {
    return work();
  } catch (thrown) {
    throw toError(thrown, prefix);
  }
}

/** Days since 1970. */
export function today(): number {
  return Math.floor(Date.now() / 86_400_000);
}
