/** Options that check their own values and can describe themselves. */
import type { Point } from "./shapes.ts";

/** One option of a plugin. */
export interface Option<T> {
  /** What it means. */
  readonly description: string;
  /** The values that it takes, in words. */
  readonly allowed: string;
  /** Whether it must be given. */
  readonly required: boolean;
  /** Its value when it is not given. */
  readonly fallback?: T;
  /** Whether a value is allowed. */
  accepts(value: unknown): boolean;
  /** The same option with a default. */
  default(value: T): Option<T>;
  /** The same option, which may be left out. */
  optional(): Option<T | undefined>;
}

/** The option behind each key of `O`. */
export type Options<O> = { readonly [K in keyof Required<O>]: Option<O[K]> };

/** Bounds on a number. */
export interface NumberRange {
  /** The smallest allowed value. */
  readonly min?: number;
  /** A value that it must exceed. */
  readonly above?: number;
  /** The largest allowed value. */
  readonly max?: number;
}

/** The kinds of option. Each is required until it is given a `default` or made `optional`. */
export interface OptionKinds {
  /** A finite number. */
  number(description: string, range?: NumberRange): Option<number>;
  /** A whole number. */
  integer(description: string, range?: NumberRange): Option<number>;
  /** True or false. */
  boolean(description: string): Option<boolean>;
  /** Text that is not empty. */
  text(description: string): Option<string>;
  /** One of a few words. */
  choice<T extends string>(description: string, choices: readonly T[]): Option<T>;
  /** A list of finite numbers: as many as `dimension`, or else one to three. */
  point(description: string, dimension?: number): Option<Point>;
  /** A function. */
  function<T extends (...args: never[]) => unknown>(description: string): Option<T>;
  /** Any value that passes a test, which `allowed` puts in words. */
  custom<T>(description: string, allowed: string, accepts: (value: unknown) => boolean): Option<T>;
}

function custom<T>(description: string, allowed: string, accepts: (value: unknown) => boolean): Option<T> {
  const required: Option<T> = {
    description,
    allowed,
    required: true,
    accepts,
    default: (fallback) => ({ ...required, required: false, fallback }),
    optional: () => ({ ...required, required: false }) as Option<T | undefined>,
  };
  return required;
}

function bounded(noun: string, test: (value: unknown) => boolean): OptionKinds["number"] {
  return (description, { min = -Infinity, above = -Infinity, max = Infinity } = {}) => {
    const limits = [["at least", min], ["above", above], ["at most", max]].filter(([, x]) => Number.isFinite(x));
    const allowed = [noun, limits.map((limit) => limit.join(" ")).join(" and ")].filter(Boolean).join(", ");
    return custom(description, allowed, (x) => typeof x === "number" && test(x) && x >= min && x > above && x <= max);
  };
}

/**
 * Declares a plugin's options.
 *
 * ```ts
 * import { option } from "@undula/undula";
 *
 * export const options = { tau: option.number("the penalty's strength", { min: 0 }).default(1) };
 * ```
 */
export const option: OptionKinds = {
  number: bounded("a finite number", Number.isFinite),
  integer: bounded("a whole number", Number.isInteger),
  boolean: (description) => custom(description, "true or false", (x) => typeof x === "boolean"),
  text: (description) => custom(description, "some text", (x) => typeof x === "string" && x !== ""),
  choice: (description, choices) => custom(description, `one of ${list(choices)}`, (x) => choices.some((c) => c === x)),
  point: (description, dimension) =>
    custom(
      description,
      `a list of ${dimension ?? "1 to 3"} finite number${dimension === 1 ? "" : "s"}`,
      (x) => [dimension ?? 1, dimension ?? 2, dimension ?? 3].some((d) => isPoint(x, d)),
    ),
  function: (description) => custom(description, "a function", (x) => typeof x === "function"),
  custom,
};

/** Whether a value is a list of `length` finite numbers. */
export function isPoint(x: unknown, length: number): x is Point {
  if (!(Array.isArray(x) || x instanceof Float64Array) || x.length !== length) return false;
  for (let i = 0; i < length; i++) if (!Number.isFinite(x[i])) return false;
  return true;
}

/** Whether a value is an object that holds keys: no list, function, map or promise. */
export function isRecord(x: unknown): x is Record<string, unknown> {
  return Object.prototype.toString.call(x) === "[object Object]";
}

/** A value as a message shows it. */
export function show(value: unknown): string {
  return Deno.inspect(value, { depth: 2, iterableLimit: 8, strAbbreviateSize: 200, breakLength: Infinity });
}

/** Names as a message lists them. */
export function list(names: Iterable<string>): string {
  return [...names].map((name) => JSON.stringify(name)).join(", ") || "none";
}

/**
 * A number or a point as messages show it, to six digits.
 *
 * ```ts
 * import { formatNumbers } from "@undula/undula";
 *
 * console.log(formatNumbers([1 / 3, 2])); // (0.333333, 2)
 * ```
 */
export function formatNumbers(x: number | ArrayLike<number>): string {
  return typeof x === "number"
    ? String(Number(x.toPrecision(6)))
    : `(${Array.from(x, (c) => formatNumbers(c)).join(", ")})`;
}

/**
 * Checks `given` against `options` and fills in the defaults. Messages call it `where`, and each of its keys a `noun`.
 *
 * ```ts
 * import { option, parseOptions } from "@undula/undula";
 *
 * const { gain } = parseOptions("the filter", { gain: option.number("its gain").default(1) }, {});
 * console.log(gain);
 * ```
 */
export function parseOptions<O>(where: string, options: Options<O>, given: unknown, noun = "option"): O {
  const declared = Object.entries<Option<unknown>>(options);
  const names = list(Object.keys(options));
  if (!isRecord(given)) throw new Error(`${where} must be an object with ${noun}s among ${names}; got ${show(given)}`);
  for (const key of Object.keys(given)) {
    if (!Object.hasOwn(options, key)) throw new Error(`Unknown ${noun} "${key}" in ${where}. Valid ${noun}s: ${names}`);
  }
  return Object.fromEntries(declared.map(([key, { description, allowed, required, fallback, accepts }]) => {
    const value = given[key];
    if (value === undefined && required) throw new Error(`${where} needs "${key}" (${description}): ${allowed}`);
    if (value !== undefined && !accepts(value)) {
      throw new Error(`"${key}" in ${where} must be ${allowed}; got ${show(value)}`);
    }
    return [key, value ?? fallback];
  })) as O;
}

/** Adds to an error from a user's function which function it was, and where. */
export function failedAt(what: string, x: Point, t: number, cause: unknown): Error {
  const reason = cause instanceof Error ? cause.message : String(cause);
  return new Error(`In ${what} at x = ${formatNumbers(x)}, t = ${formatNumbers(t)}: ${reason}`, { cause });
}
