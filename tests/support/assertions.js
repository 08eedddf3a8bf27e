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

export function assertNear(value, expected, tolerance, what = "the value") {
  const message = `${what} is ${value}, and should be within ${tolerance} of ${expected}`;
  assert.ok(Math.abs(value - expected) < tolerance, message);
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

/** The list has exactly `count` different items. */
export function assertDistinct(list, count) {
  assert.equal(new Set(list).size, count);
}

/** An error reply of the API, which states its status in its body too. */
export function assertRefusal(reply, status, code) {
  assert.equal(reply.status, status, reply.text);
  assert.equal(reply.error?.status, status);
  assert.equal(reply.error?.code, code);
}
