/**
 * Waves on moving, curved meshes, by a high-order discontinuous Galerkin method.
 *
 * ```ts
 * import { simulate } from "@undula/undula";
 *
 * const result = await simulate({
 *   mesh: { type: "box", shape: "triangle", cells: 8 },
 *   basis: { type: "polynomial", degree: 4 },
 *   motion: "sinusoidal",
 *   boundaries: { default: "pressure-release" },
 *   initial: ([x, y]) => ({ p: Math.exp(-100 * ((x - 0.1) ** 2 + (y - 0.1) ** 2)) }),
 *   time: { end: 0.9 },
 * });
 * console.log(result.energy.change, result.sample([0.5, 0]).p);
 * ```
 *
 * @module
 */
import { convergence as study, type ConvergenceOptions, type ConvergenceRow } from "./core/convergence.ts";
import { type Result as RunResult, simulate as run, type SimulateOptions } from "./core/simulate.ts";
import { type Semidiscretization, semidiscretize as discretize } from "./core/semidiscretize.ts";
import type { SpecOf } from "./core/spec/spec.ts";
import type { Plugins, ResultKeys, SpecKeys } from "./plugins/mod.ts";

export * from "./checks/mod.ts";
export * from "./core/mod.ts";
export * from "./plugins/mod.ts";
export { type ConvergenceOptions, type ConvergenceRow, type Level, observedOrder } from "./core/convergence.ts";
export type { Progress, Result as RunResult, SimulateOptions } from "./core/simulate.ts";
export type { ReferenceFace, ReferenceOperators } from "./core/operator/reference_operators.ts";
export type { CellEntries, Semidiscretization } from "./core/semidiscretize.ts";
export { mpiRank } from "./core/mpi/launcher.ts";
export type { Place } from "./core/spec/place.ts";
export type { Catalog, Choice, MovingSource, Source, SpecOf, TimeSpec } from "./core/spec/spec.ts";

/** A problem and how to solve it. It is plain data and functions, so a variant is `{ ...spec, flux: "central" }`. */
export type Spec = SpecOf<Plugins> & SpecKeys;

/** What a run found: what every run gives, and what plugins add. */
export interface Result extends RunResult, ResultKeys {}

/**
 * Solves a problem. It prints nothing, writes only the outputs asked for, and rejects bad input with an `Error`.
 *
 * ```ts
 * import { simulate } from "@undula/undula";
 *
 * const { error } = await simulate({
 *   equation: { type: "transport", velocity: [1] },
 *   mesh: { type: "box", shape: "line", cells: 8, periodic: true },
 *   basis: { type: "polynomial", degree: 4 },
 *   exact: ([x], t) => ({ u: Math.sin(Math.PI * (x - t)) }),
 *   time: { end: 1 },
 * });
 * console.log(error.u);
 * ```
 */
export function simulate(spec: Spec, control?: SimulateOptions): Promise<Result> {
  return run(spec, control);
}

/**
 * Runs a spec at each level, and gives a quantity with its observed order.
 *
 * ```ts
 * import { convergence } from "@undula/undula";
 *
 * const rows = await convergence({
 *   equation: { type: "transport", velocity: [1] },
 *   mesh: { type: "box", shape: "line", cells: 4, periodic: true },
 *   basis: { type: "polynomial", degree: 3 },
 *   exact: ([x], t) => ({ u: Math.sin(Math.PI * (x - t)) }),
 *   time: { end: 1 },
 * }, { levels: [4, 8, 16], quantity: (result) => result.error.u });
 * console.table(rows);
 * ```
 */
export function convergence(
  spec: Spec,
  options: ConvergenceOptions<Spec, Result>,
  control?: SimulateOptions,
): Promise<ConvergenceRow[]> {
  return study(spec, options, control);
}

/**
 * Discretises a problem in space alone, and gives the operator. The spec needs no `time`.
 *
 * ```ts
 * import { semidiscretize } from "@undula/undula";
 *
 * const { size, rate, matrix, interpolate } = await semidiscretize({
 *   mesh: { type: "box", shape: "line", cells: 4, periodic: true },
 *   basis: { type: "polynomial", degree: 3 },
 * });
 * const q = interpolate(([x]) => ({ p: Math.sin(Math.PI * x) }));
 * console.log(size, rate(0, q)[4], matrix(0).length);
 * ```
 */
export function semidiscretize(
  spec: Omit<Spec, "time"> & Partial<Pick<Spec, "time">>,
  control?: Pick<SimulateOptions, "onWarning">,
): Promise<Semidiscretization> {
  return discretize(spec, control);
}
