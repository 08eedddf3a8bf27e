/** Why something failed. An edge's refusals keep the codes of its HTTP API. */
export type RadioErrorCode =
  | "invalid_request"
  | "not_found"
  | "network"
  | "damaged"
  | "newer_format"
  | "unsupported"
  | "not_loaded"
  | "closed"
  | "unauthorized"
  | "forbidden"
  | "rate_limited"
  | "unavailable"
  | (string & {});

export class RadioError extends Error {
  override readonly name = "RadioError";

  constructor(
    readonly code: RadioErrorCode,
    message: string,
    options?: { cause?: unknown },
  ) {
    super(message, options);
  }
}

export function invalid(message: string): RadioError {
  return new RadioError("invalid_request", message);
}

export function checkWhole(name: string, value: number, least: number, most: number): number {
  if (Number.isInteger(value) && value >= least && value <= most) return value;
  throw invalid(`${name} must be a whole number from ${least} to ${most}`);
}

/** Rejects when `signal` aborts. The work itself may be shared with other callers, so it goes on. */
export function abortable<T>(work: Promise<T>, signal: AbortSignal | undefined): Promise<T> {
  if (!signal) return work;
  return new Promise((resolve, reject) => {
    const abort = (): void => reject(signal.reason);
    if (signal.aborted) abort();
    signal.addEventListener("abort", abort);
    work.then(resolve, reject).finally(() => signal.removeEventListener("abort", abort));
  });
}
