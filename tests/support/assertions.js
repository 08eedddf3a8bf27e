// Assertions that show the values when they fail, which `assert.ok` of a comparison does not.
import assert from "node:assert/strict";
import { inspect } from "node:util";

export function assertAbove(value, bound, what = "the value") {
  assert.ok(value > bound, `${what} is ${value}, and should be above ${bound}`);
}

export function assertAtLeast(value, bound, what = "the value") {
  assert.ok(value >= bound, `${what} is ${value}, and should be at least ${bound}`);
}

export function assertBelow(value, bound, what = "the value") {
  assert.ok(value < bound, `${what} is ${value}, and should be below ${bound}`);
}

export function assertAtMost(value, bound, what = "the value") {
  assert.ok(value <= bound, `${what} is ${value}, and should be at most ${bound}`);
}

/** `whole` is a list or a string. */
export function assertIncludes(whole, part) {
  assert.ok(whole.includes(part), `${inspect(part)} is not in ${inspect(whole)}`);
}

/** `whole` is a list or a string. */
export function assertExcludes(whole, part) {
  assert.ok(!whole.includes(part), `${inspect(part)} is in ${inspect(whole)}`);
}

/** The items of `list` that `other` has too. */
export const common = (list, other) => list.filter((item) => other.includes(item));

export function assertDisjoint(list, other) {
  assert.deepEqual(common(list, other), []);
}
