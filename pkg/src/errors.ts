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

/** What the package throws. Test its `code`, and show its `message`. */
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

/** Whether `error` is a {@link RadioError} with one of these codes. */
export function hasCode(error: unknown, ...codes: RadioErrorCode[]): boolean {
  return error instanceof RadioError && codes.includes(error.code);
}

/** Gives `value` back if it is an integer within the bounds. */
export function checkInteger(name: string, value: number, min: number, max: number): number {
  if (Number.isInteger(value) && value >= min && value <= max) return value;
  throw invalid(`${name} must be a whole number from ${min} to ${max}`);
}
