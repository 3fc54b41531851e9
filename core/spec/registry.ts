/** Plugins by slot and name. */
import { type Members, requiredAmong, SLOT_MEMBERS } from "./members.ts";
import { nearMisses } from "./near_misses.ts";
import { isRecord, list, type Option, type Options, parseOptions, show } from "../basics/options.ts";
import type { Point } from "../basics/shapes.ts";
import type { Basis } from "../slots/basis.ts";
import type { Boundary } from "../slots/boundary.ts";
import type { Equation, SomeFields } from "../slots/equation.ts";
import type { Flux } from "../slots/flux.ts";
import type { MassInverse } from "../slots/mass_inverse.ts";
import type { Mesh } from "../slots/mesh.ts";
import type { MeshMotion } from "../slots/motion.ts";
import type { Output } from "../slots/output.ts";
import type { Stepper } from "../slots/stepper.ts";
import type { StatefulMotion } from "../slots/stateful_motion.ts";

/** The interface of each slot. */
export interface Slots {
  /** The system of equations. */
  equation: Equation;
  /** The undeformed cells. */
  mesh: Mesh;
  /** The space in each cell. */
  basis: Basis;
  /** How the mesh moves. */
  motion: MeshMotion;
  /** The coupling between cells. */
  flux: Flux;
  /** How the fields are recovered. */
  massInverse: MassInverse;
  /** A boundary condition. */
  boundary: Boundary;
  /** The method in time. */
  stepper: Stepper;
  /** Something written during a run. */
  output: Output;
}

/** The name of a slot. */
export type Slot = keyof Slots;

/** What can fill a slot: its interface, or for the motion also one with a state. */
export type Filling<S extends Slot> = Slots[S] | (S extends "motion" ? StatefulMotion : never);

/** What a plugin may know of the problem. */
export interface Context {
  /** The number of space dimensions. */
  readonly dimension: number;
  /** The equation, with its scales filled in. */
  readonly equation: Equation & { readonly scales: readonly number[] };
  /** Checks named physical values and turns them into the equation's `q`. A field left out is zero. */
  toState(fields: SomeFields): number[];
  /** The corners of the box around the undeformed mesh. */
  readonly bounds: { readonly min: Point; readonly max: Point };
  /** The centres of a few cells, all over the undeformed mesh. An equation gets them if it has a varying `medium`. */
  readonly samples?: readonly Point[];
  /** The keys of the spec's `boundaries`. Faces between two cells are walls only if they have one of these names. */
  readonly conditions?: readonly string[];
  /** Adds to the run's warnings. Say what may be wrong, and the remedy. */
  warn?(message: string): void;
}

/** The part of the context that is settled when a slot is filled. */
export type ContextOf<S extends Slot> = S extends "mesh" | "basis" ? unknown
  : S extends "equation" ? Pick<Context, "dimension" | "samples" | "warn">
  : Context;

/** A named way to fill slot `S`, with options `O`. */
export interface Plugin<S extends Slot, O> {
  /** The name that specs use. */
  readonly name: string;
  /** What it is, in a line. */
  readonly description: string;
  /** Its options. */
  readonly options: Options<O>;
  /** Makes the implementation from checked options. */
  create(options: O, context: ContextOf<S>): Filling<S> | Promise<Filling<S>>;
}

/** A registered plugin with its options, as the function that `register` returns makes it. */
export interface Configured<S extends Slot> {
  /** The plugin's name. */
  readonly type: string;
  /** Ties it to its slot for the type checker. It is never set. */
  readonly slot: S;
}

/** What {@linkcode registered} tells of a plugin. */
export interface PluginInfo {
  /** The slot that it fills. */
  readonly slot: Slot;
  /** Its name. */
  readonly name: string;
  /** What it is, in a line. */
  readonly description: string;
  /** Its options. */
  readonly options: Readonly<Record<string, Option<unknown>>>;
}

const HAS_DEFAULT: readonly Slot[] = ["equation", "motion", "flux", "massInverse", "stepper"];

type AnyPlugin = Plugin<Slot, Record<string, unknown>>;
const plugins = new Map(Object.keys(SLOT_MEMBERS).map((slot) => [slot as Slot, new Map<string, AnyPlugin>()]));

/**
 * Adds a plugin under its name, which must be free. Returns a typed way to choose it in a spec.
 *
 * ```ts
 * import { option, register } from "@undula/undula";
 *
 * const blended = register("flux", {
 *   name: "blended",
 *   description: "Between the central and the upwind flux",
 *   options: { share: option.number("the upwind part", { min: 0, max: 1 }).default(0.5) },
 *   create: ({ share }) => ({ across: (face) => face.A(face.outer).sub(face.absA(face.jump).scale(share)) }),
 * });
 * export const flux = blended({ share: 0.1 });
 * ```
 */
export function register<S extends Slot, O>(slot: S, plugin: Plugin<S, O>): (options?: Partial<O>) => Configured<S> {
  const named = plugins.get(slot);
  if (!named) throw new Error(`Unknown slot ${show(slot)}. Valid slots: ${list(plugins.keys())}`);
  const { name, description, options, create } = plugin ?? {};
  if (!name || typeof name !== "string" || typeof description !== "string" || typeof create !== "function") {
    throw new Error(`A ${slot} plugin needs a name, a description, options and a create function; got ${show(plugin)}`);
  }
  if (!isRecord(options) || "type" in options || Object.values<Option<unknown>>(options).some((o) => !o?.accepts)) {
    throw new Error(`The options of ${slot} "${name}" must be made with option.…, and none may be called "type"`);
  }
  if (named.has(name)) throw new Error(`Cannot register ${slot} "${name}": the name is taken`);
  named.set(name, plugin as unknown as AnyPlugin);
  return (given) => ({ ...given, type: name }) as Configured<S>;
}

/**
 * Every registered plugin, by slot.
 *
 * ```ts
 * import { registered } from "@undula/undula";
 *
 * for (const { slot, name } of registered()) console.log(slot, name);
 * ```
 */
export function registered(): PluginInfo[] {
  return [...plugins].flatMap(([slot, named]) =>
    [...named.values()].map(({ name, description, options }) => ({ slot, name, description, options }))
  );
}

/** The interface of a slot whose required members a value has, if any. */
function interfaceOf(slot: Slot, value: unknown): Members | undefined {
  if (!isRecord(value)) return undefined;
  return SLOT_MEMBERS[slot].find((members) => requiredAmong(members).every((name) => value[name] !== undefined));
}

/** What a value needs to fill a slot, in words. */
function requirements(slot: Slot): string {
  return SLOT_MEMBERS[slot].map((members) => list(requiredAmong(members))).join(", or ");
}

/** Whether a value implements a slot. If so, each key that seems misspelt gets a warning, which calls it `what`. */
function accept<S extends Slot>(slot: S, value: unknown, what: string, context: unknown): value is Slots[S] {
  const members = interfaceOf(slot, value);
  if (!members) return false;
  const { warn = console.warn } = (context ?? {}) as Pick<Context, "warn">;
  for (const message of nearMisses(what, value, members)) warn(message);
  return true;
}

/**
 * Turns a name, `{ type, ...options }` or an implementation into an implementation, as `simulate` does. With no
 * choice, a slot that has a default takes the first plugin that was registered for it. A motion with a state is
 * returned as it is, so declare the result as a `Filling` where one may come.
 *
 * ```ts
 * import { resolvePlugin } from "@undula/undula";
 *
 * const basis = await resolvePlugin("basis", { type: "bspline", degree: 2, spans: 4 }, {});
 * console.log(basis.functions("line", 2).evaluate([0.3]).values);
 * ```
 */
export async function resolvePlugin<S extends Slot>(
  slot: S,
  choice: unknown,
  context: ContextOf<S>,
): Promise<Slots[S]> {
  const named = plugins.get(slot)!;
  const members = requirements(slot);
  if (HAS_DEFAULT.includes(slot)) choice ??= named.keys().next().value;
  const given = typeof choice === "string" ? { type: choice } : choice;
  if (!isRecord(given) || given.type === undefined) {
    if (accept(slot, given, `The ${slot}`, context)) return given;
    throw new Error(
      `The ${slot} must be a name (${list(named.keys())}), { type, ...options }, or a value with ${members}; ` +
        `got ${show(choice)}`,
    );
  }
  const { type, ...options } = given;
  const plugin = named.get(type as string);
  if (!plugin) {
    // A plain "boundary" would read as the name of a part of the mesh.
    const noun = slot === "boundary" ? "boundary condition" : slot;
    throw new Error(
      `Unknown ${noun} ${show(type)}. Valid names: ${list(named.keys())}. Options go in { type: name, …options }`,
    );
  }
  const made = await plugin.create(parseOptions(`${slot} "${type}"`, plugin.options, options), context);
  if (accept(slot, made, `The ${slot} "${type}"`, context)) return made;
  throw new Error(`The ${slot} plugin "${type}" must create a value with ${members}; got ${show(made)}`);
}

/** The name of the plugin that a spec's choice asks for. A user's own value has none. */
export function pluginName(choice: unknown): string | undefined {
  const name = isRecord(choice) ? choice.type : choice;
  return typeof name === "string" ? name : undefined;
}
