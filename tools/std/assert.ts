/** Stands in for the part of `@std/assert` that this project uses, on machines that cannot reach JSR. */
import { AssertionError, deepStrictEqual, match, notDeepStrictEqual } from "node:assert";

// deno-lint-ignore no-explicit-any
type ErrorClass = new (...args: any[]) => Error;

export function assert(condition: unknown, message = "Expected a true value"): asserts condition {
  if (!condition) throw new AssertionError({ message });
}

export function assertEquals<T>(actual: T, expected: T, message?: string): void {
  deepStrictEqual(actual, expected, ...(message ? [message] : []));
}

export function assertNotEquals<T>(actual: T, expected: T, message?: string): void {
  notDeepStrictEqual(actual, expected, ...(message ? [message] : []));
}

export function assertAlmostEquals(actual: number, expected: number, tolerance: number, message = ""): void {
  assert(Math.abs(actual - expected) <= tolerance, `Expected ${expected} ± ${tolerance}, got ${actual}. ${message}`);
}

export function assertLess(actual: number, bound: number, message = ""): void {
  assert(actual < bound, `Expected less than ${bound}, got ${actual}. ${message}`);
}

export function assertGreater(actual: number, bound: number, message = ""): void {
  assert(actual > bound, `Expected more than ${bound}, got ${actual}. ${message}`);
}

export function assertMatch(actual: string, expected: RegExp, message?: string): void {
  match(actual, expected, ...(message ? [message] : []));
}

export function assertStringIncludes(actual: string, expected: string, message = ""): void {
  assert(actual.includes(expected), `Expected "${actual}" to contain "${expected}". ${message}`);
}

function checked(error: unknown, type: ErrorClass, includes: string): Error {
  assert(error instanceof type, `Expected a ${type.name}, got ${error}`);
  assertStringIncludes(error.message, includes);
  return error;
}

export function assertThrows(action: () => unknown, type: ErrorClass, includes = ""): Error {
  try {
    action();
  } catch (error) {
    return checked(error, type, includes);
  }
  throw new AssertionError({ message: `Expected an error that says "${includes}"` });
}

export async function assertRejects(
  action: () => PromiseLike<unknown>,
  type: ErrorClass,
  includes = "",
): Promise<Error> {
  try {
    await action();
  } catch (error) {
    return checked(error, type, includes);
  }
  throw new AssertionError({ message: `Expected a rejection that says "${includes}"` });
}
