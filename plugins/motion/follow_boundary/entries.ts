/** What a user gives for each boundary that moves, and its check. */
import { option, parseOptions, type Point } from "../../../core/mod.ts";
import type { Path } from "./paths.ts";
import type { Surround } from "./surround.ts";

/** One way in which a body moves: `mass·η″ + damping·η′ + stiffness·η = force + load`, with the load from the sound. */
export interface BodyMode {
  /** The displacement of the wall's undeformed point `X` per unit of `η`. */
  shape(X: Point): Point;
  /** The mass. Like the other coefficients, it is per unit of depth in the plane, and per unit of area on a line. */
  mass: number;
  /** The spring's force per unit of `η`. */
  stiffness: number;
  /** The damper's force per unit of `η′`. It is 0 by default. */
  damping?: number;
  /** Any further force, from the time and this mode's own `η` and `η′`. */
  force?(t: number, displacement: number, velocity: number): number;
  /** `η` at the start. It is 0 by default. */
  displacement?: number;
  /** `η′` at the start. It is 0 by default. */
  velocity?: number;
}

/** How one boundary moves. It has a `position`, a `displacement` or `modes`. */
export interface MovingBoundary {
  /** Where its undeformed point `X` is at time `t`. */
  position?: (X: Point, t: number) => Point;
  /** How far `X` has moved at time `t`. Unlike a position, it loses no digits if it is small beside `X`. */
  displacement?: (X: Point, t: number) => Point;
  /** The modes of a body, which the sound moves. */
  modes?: readonly BodyMode[];
  /** The width of the strip inside its rim over which the motion fades to nothing, as a loudspeaker's does. */
  surround?: number;
  /** The fixed boundaries that hold the surround. By default, those that continue this one within 50°. */
  frame?: readonly string[];
}

/** A boundary on a given path. */
export interface PathEntry extends Path {
  readonly surround?: Surround;
}

/** A mode with its defaults. */
export type Mode = Required<Omit<BodyMode, "force">> & Pick<BodyMode, "force">;

/** A boundary that the sound moves. */
export interface BodyEntry {
  readonly name: string;
  readonly modes: readonly Mode[];
  readonly surround?: Surround;
}

/** A moving boundary whose options have been checked. */
export type Entry = PathEntry | BodyEntry;

export function positiveNumber(description: string) {
  return option.custom<number>(description, "a finite number above 0", (x) => Number.isFinite(x) && x as number > 0);
}

/** What messages call a mode. */
export function modeName(body: string, index: number): string {
  return `mode ${index} of body "${body}"`;
}

const BOUNDARY_OPTIONS = {
  position: option.function<Path["at"]>("(X, t) => x").optional(),
  displacement: option.function<Path["at"]>("(X, t) => x − X").optional(),
  modes: option.custom<readonly BodyMode[]>(
    "the ways in which the sound moves it",
    "a list of one or more { shape, mass, stiffness, damping, force, displacement, velocity }",
    (x) => Array.isArray(x) && x.length > 0,
  ).optional(),
  surround: positiveNumber("the width over which the motion fades at the rim").optional(),
  frame: option.custom<readonly string[]>(
    "the fixed boundaries that hold the surround",
    "a list of boundary names",
    (x) => Array.isArray(x) && x.every((name) => typeof name === "string"),
  ).optional(),
};

const MODE_OPTIONS = {
  shape: option.function<Mode["shape"]>("(X) => the displacement per unit of the mode"),
  mass: positiveNumber("the mode's mass"),
  stiffness: option.number("force per unit of displacement", { min: 0 }),
  damping: option.number("force per unit of velocity", { min: 0 }).default(0),
  force: option.function<Required<Mode>["force"]>("(t, displacement, velocity) => a further force").optional(),
  displacement: option.number("the displacement at the start").default(0),
  velocity: option.number("the velocity at the start").default(0),
};

export function entryOf(name: string, given: Path["at"] | MovingBoundary): Entry {
  if (typeof given === "function") return { name, gives: "position", at: given };
  const owner = `boundary "${name}" of motion "follow-boundary"`;
  const options = parseOptions<MovingBoundary>(owner, BOUNDARY_OPTIONS, given);
  const { position, displacement, modes, surround: width, frame } = options;
  if ([position, displacement, modes].filter(Boolean).length !== 1) {
    throw new Error(`The ${owner} needs either "position" or "displacement", or else "modes"`);
  }
  if (frame && !width) throw new Error(`The ${owner} has a "frame", but no "surround" for it to hold`);
  const surround = width ? { width, frame } : undefined;
  if (modes) {
    return { name, surround, modes: modes.map((mode, k) => parseOptions<Mode>(modeName(name, k), MODE_OPTIONS, mode)) };
  }
  return { name, surround, gives: position ? "position" : "displacement", at: (position ?? displacement)! };
}
