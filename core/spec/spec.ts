/** What a user asks for. */
import { isRecord, type Option, option, parseOptions } from "../basics/options.ts";
import { type Place, placeOption } from "./place.ts";
import type { Configured, Filling, Slot } from "./registry.ts";
import type { Point } from "../basics/shapes.ts";
import type { SomeFields } from "../slots/equation.ts";

/** For each slot, the options of each plugin by its name. */
export type Catalog = Record<Slot, object>;

/** A plugin's name, if it needs no options; `{ type, ...options }`; or a value that implements the slot. */
export type Choice<C extends Catalog, S extends Slot> =
  | { [Name in keyof C[S]]: (object extends C[S][Name] ? Name : never) | ({ type: Name } & C[S][Name]) }[keyof C[S]]
  | Configured<S>
  | Filling<S>;

/** A point source at a fixed place. */
export interface Source {
  /** Where it is. */
  at: Point;
  /** Its strength: in acoustics, the volume flow. */
  signal(t: number): number;
  /** What messages call it. */
  name?: string;
}

/** A point source that may move. */
export interface MovingSource extends Omit<Source, "at"> {
  /** Where it is. */
  at: Place;
}

/** How a run advances from time 0. */
export interface TimeSpec<C extends Catalog> {
  /** When it ends. */
  end: number;
  /** A fixed step. The last one is shortened to land on `end`. */
  step?: number;
  /** A factor on the automatic step. */
  cfl?: number;
  /** The method. Low-storage RK4 by default. */
  stepper?: Choice<C, "stepper">;
}

/** A problem and how to solve it, in terms of the plugins of a catalog. */
export interface SpecOf<C extends Catalog> {
  /** The equations. Acoustics by default. */
  equation?: Choice<C, "equation">;
  /** The undeformed mesh. */
  mesh: Choice<C, "mesh">;
  /** The space in each cell. */
  basis: Choice<C, "basis">;
  /** How the mesh moves. Static by default. */
  motion?: Choice<C, "motion">;
  /** The coupling between cells. The penalty flux by default. */
  flux?: Choice<C, "flux">;
  /** How the fields are recovered. Weight-adjusted by default. */
  massInverse?: Choice<C, "massInverse">;
  /** A condition per boundary name, and `default` for the rest. */
  boundaries?: Readonly<Record<string, Choice<C, "boundary">>>;
  /** The fields at time 0. By default `exact` at time 0, or else zero. */
  initial?(x: Point): SomeFields;
  /** Whether initial data are evaluated at the quadrature points, which is the default, or at the nodes. */
  initialize?: "project" | "interpolate";
  /** A solution to measure the error against. */
  exact?(x: Point, t: number): SomeFields;
  /** The end and the steps. */
  time: TimeSpec<C>;
  /** Point sources. */
  sources?: readonly MovingSource[];
  /** Places at which the fields are recorded, by name. */
  receivers?: Readonly<Record<string, Place>>;
  /** What to write during the run. */
  outputs?: readonly Choice<C, "output">[];
  /** A checkpoint to go on from: its path, or its bytes. */
  resume?: string | URL | Uint8Array;
  /**
   * `"native"` is generated C, `"simd"` generated WebAssembly, and `"reference"` plain TypeScript. `"auto"`, the default,
   * takes the first for a large problem where a compiler and the permissions are there, and else the second.
   */
  engine?: "auto" | "native" | "simd" | "reference";
  /** The most threads to use. By default, as many as pay. Results do not depend on it. */
  threads?: number;
  /** Whether the processes that `mpirun` started share this problem. Results do not depend on their number. */
  mpi?: boolean;
}

/** A spec whose keys have been checked. Its choices of plugins have not yet been. */
export interface ParsedSpec extends Pick<SpecOf<Catalog>, "initial" | "exact" | "resume" | "threads"> {
  readonly equation?: unknown;
  readonly mesh: unknown;
  readonly basis: unknown;
  readonly motion?: unknown;
  readonly flux?: unknown;
  readonly massInverse?: unknown;
  readonly boundaries: Readonly<Record<string, unknown>>;
  readonly initialize: "project" | "interpolate";
  readonly time: Omit<TimeSpec<Catalog>, "stepper"> & { readonly stepper?: unknown };
  readonly sources: readonly unknown[];
  readonly receivers: Readonly<Record<string, unknown>>;
  readonly outputs: readonly unknown[];
  readonly engine: Required<SpecOf<Catalog>>["engine"];
  /** The values of the keys that plugins have added. */
  readonly added: Readonly<Record<string, unknown>>;
}

const choice = (what: string) =>
  option.custom<unknown>(what, "a name, { type, ...options } or a value", (x) => x !== null);
const record = (what: string) => option.custom<Record<string, unknown>>(what, "an object", isRecord);
const listOf = (what: string) => option.custom<readonly unknown[]>(what, "a list", Array.isArray);

const KEYS = {
  equation: choice("the equations").optional(),
  mesh: choice("the undeformed mesh"),
  basis: choice("the space in each cell"),
  motion: choice("how the mesh moves").optional(),
  flux: choice("the coupling between cells").optional(),
  massInverse: choice("how the fields are recovered").optional(),
  boundaries: record("a condition per boundary name").default({}),
  initial: option.function<(x: Point) => SomeFields>("the fields at time 0").optional(),
  initialize: option.choice("how initial data enter", ["project", "interpolate"]).default("project"),
  exact: option.function<(x: Point, t: number) => SomeFields>("the exact solution").optional(),
  time: record("the end and the steps"),
  sources: listOf("point sources").default([]),
  receivers: record("a place per receiver").default({}),
  outputs: listOf("what to write").default([]),
  resume: option.custom<string | URL | Uint8Array>(
    "a checkpoint",
    "a path or a checkpoint's bytes",
    (x) => typeof x === "string" || x instanceof URL || x instanceof Uint8Array,
  ).optional(),
  engine: option.choice("the engine", ["auto", "native", "simd", "reference"]).default("auto"),
  threads: option.integer("the most threads", { min: 1, max: 256 }).optional(),
  mpi: option.boolean("whether the processes that mpirun started share the problem").default(false),
};

const TIME_KEYS = {
  end: option.number("when the run ends", { min: 0 }),
  step: option.number("a fixed step", { above: 0 }).optional(),
  cfl: option.number("a factor on the automatic step", { above: 0 }).optional(),
  stepper: choice("the method").optional(),
};

export function isCoreKey(name: string): boolean {
  return Object.hasOwn(KEYS, name);
}

/**
 * Checks a spec's own keys and those that plugins have added, and fills in their defaults. Plugins check their options
 * when they are resolved.
 */
export function parseSpec(given: unknown, addedOptions: Readonly<Record<string, Option<unknown>>>): ParsedSpec {
  const spec = parseOptions("the spec", { ...addedOptions, ...KEYS }, given, "key");
  const time = parseOptions("time", TIME_KEYS, spec.time, "key");
  if (time.step !== undefined && time.cfl !== undefined) throw new Error('time takes "step" or "cfl", not both');
  const added: Record<string, unknown> = Object.fromEntries(Object.entries(spec).filter(([key]) => !isCoreKey(key)));
  return { ...spec, time, added };
}

/** The sources and receivers, checked against the mesh's dimension. */
export function parseProbes(
  spec: ParsedSpec,
  dimension: number,
): { sources: MovingSource[]; receivers: Record<string, Place> } {
  const at = placeOption(dimension);
  const keys = {
    at,
    signal: option.function<Source["signal"]>("its strength in time"),
    name: option.text("a name").optional(),
  };
  const places = Object.fromEntries(Object.keys(spec.receivers).map((name) => [name, at]));
  return {
    sources: spec.sources.map((source, k) => parseOptions(`sources[${k}]`, keys, source, "key")),
    receivers: parseOptions<Record<string, Place>>("receivers", places, spec.receivers),
  };
}
