// Types with which `declarations.js` has tsc compare a released declaration with today's.

/** Types of the platform, which are compared as they are. */
type Opaque = ArrayBufferView | EventTarget | Blob | URL | ReadonlyMap<unknown, unknown>;

/**
 * What code that reads a `T` relies on. A union of strings may grow. Methods become properties,
 * since tsc lets a method's parameters narrow and not a property's.
 */
export type Read<T> = T extends string
  ? string
  : T extends Opaque
    ? T
    : T extends Promise<infer Value>
      ? Promise<Read<Value>>
      : T extends AsyncIterator<infer Value>
        ? AsyncIterator<Read<Value>>
        : T extends (...args: infer Args) => infer Result
          ? (...args: Args) => Read<Result>
          : T extends object
            ? { [Key in keyof T]: Read<T[Key]> }
            : T;

/** Today's type, without the fields that the released one did not have. */
export type Written<Released, Today> = [Released] extends [Opaque | string]
  ? Today
  : Pick<Today, keyof Released & keyof Today>;

/** Compiles only if every `From` is a `To`. */
export type Assignable<From extends To, To> = [From, To];
