/** The weights `μ = P(J m Q)` outside the kernels: their values, their start, and their reset after a step. */
import { recommended } from "../basics/advice.ts";
import { times } from "../basics/lists.ts";
import { formatNumbers } from "../basics/options.ts";
import type { Sampling } from "../element/element.ts";
import { projectValues } from "../element/projection.ts";
import type { CellClass } from "../engine/classes.ts";
import type { Table } from "../engine/storage.ts";
import { inverseValues } from "../scheme/linear_inverse.ts";
import { storesInverse } from "../scheme/linear_weight.ts";
import { MEDIUM_INSIDE } from "../scheme/local_medium.ts";
import { measureAt } from "../scheme/measure.ts";
import { isWeighted, RESET, weightNames } from "../scheme/weights.ts";
import { checkMeshForExtensions } from "./extension_calls.ts";
import { mediumIn } from "./medium_values.ts";
import type { Problem } from "./problem.ts";

/** `J m` at some points of a cell: the volume that a unit of the reference cell's stands for. */
export function volumeFactors({ mesh, work }: Problem, cells: CellClass, slot: number, points: Sampling): Float64Array {
  const J = mesh.jacobian(work, cells, slot, points);
  const { measure } = cells.scheme;
  if (!measure) return J;
  const x = mesh.positions(work, cells, slot, points);
  const factors = work.take(J.length).fill(0);
  measure.gradient.forEach((slope, axis) => {
    for (let i = 0; i < J.length; i++) factors[i] += slope * x[axis][i] * J[i];
  });
  return factors;
}

/** `J m Q` at a cell's volume points, for each weight. The mesh must have been moved to time `t`. */
export function weightValues(problem: Problem, cells: CellClass, slot: number, t: number): Float64Array[] {
  const { volume } = cells.element;
  const factors = volumeFactors(problem, cells, slot, volume);
  if (!cells.scheme.physics.weightCount) return [factors];
  const weights = mediumIn(problem, cells, slot, volume, t);
  for (const values of weights) factors.forEach((factor, i) => values[i] *= factor);
  return weights;
}

/** The tables of a class's weights. Without a measure or a medium that is `J` alone, or none in straight cells. */
export function weightTablesOf({ scheme, tables }: CellClass): Table[] {
  return weightNames(scheme).map((name) => tables[name]);
}

/** Throws if a weight with these coefficients is not positive at the points where the scheme divides by it. */
function requirePositive(problem: Problem, cells: CellClass, slot: number, weight: Float64Array, t: number): void {
  const { mesh, work } = problem;
  const { volume } = cells.element;
  const point = work.apply(volume.V, weight).findIndex((value) => !(value > 0));
  // An inverted cell has a message of its own.
  if (point < 0 || mesh.jacobian(work, cells, slot, volume).some((J) => !(J > 0))) return;
  const x = mesh.positions(work, cells, slot, volume).map((coordinate) => coordinate[point]);
  const remedy = cells.scheme.physics.weightCount
    ? "Use more cells there. A jump in the medium belongs on faces at rest, between the regions of " +
      recommended("a medium for each region")
    : "Use more cells there, or cells that are less distorted";
  throw new Error(
    `The cell at x = ${formatNumbers(x)}, t = ${formatNumbers(t)} has a weight that varies too much for the basis, ` +
      `in which it is no longer positive. ${remedy}`,
  );
}

/** `J m` in a straight cell: its value at `r = 0`, and then its slopes. */
function linearWeight({ mesh, work }: Problem, cells: CellClass, slot: number): number[] {
  const { tables, element, scheme: { measure } } = cells;
  const [J] = mesh.jacobian(work, cells, slot, element.atNodes);
  const X = tables.X.read(work, slot);
  const part = (k: number) => X.map((affine, axis) => affine[k] + (k ? 0 : tables.origin.get(slot, axis, 0)));
  return times(1 + element.dimension, (k) => J * measureAt(measure, part(k)));
}

/** Sets a cell's weights to their definition at time `t`, to which the mesh must have been moved. */
export function writeWeights(problem: Problem, cells: CellClass, slot: number, t: number): void {
  const tables = weightTablesOf(cells);
  weightValues(problem, cells, slot, t).forEach((values, k) => {
    const weight = projectValues(problem.work, cells.element, values);
    if (isWeighted(cells.scheme)) requirePositive(problem, cells, slot, weight, t);
    tables[k].write(slot, [weight]);
  });
  if (!storesInverse(cells.scheme)) return;
  const inverse = inverseValues(cells.scheme, linearWeight(problem, cells, slot));
  for (const [name, arrays] of Object.entries(inverse)) cells.tables[name].write(slot, arrays);
}

/** Sets the weights of some classes, where they are more than `J`. */
function writeAllWeights(problem: Problem, classes: readonly CellClass[], t: number): void {
  for (const cells of classes.filter(({ scheme }) => isWeighted(scheme))) {
    for (let slot = 0; slot < cells.count; slot++) {
      problem.work.reset();
      writeWeights(problem, cells, slot, t);
    }
  }
}

/** Fills the constant tables of the cells at rest. */
export function writeRestingWeights(problem: Problem): void {
  writeAllWeights(problem, problem.engine.allCellClasses.filter(({ moving }) => !moving), 0);
}

function writeMediumInside(problem: Problem, cells: CellClass, t: number): void {
  const table = cells.tables[MEDIUM_INSIDE];
  for (let slot = 0; table && slot < cells.count; slot++) {
    problem.work.reset();
    table.write(slot, mediumIn(problem, cells, slot, cells.element.volume, t));
  }
}

/**
 * Puts the evolved weights back to their definition at time `t`, and changes `U` along with them so that `q` stays.
 * Left alone they drift, since the rule cannot integrate their rates exactly. It overwrites the residual, and
 * returns whether there are any such weights.
 */
export function resetWeights(problem: Problem, t: number): boolean {
  const { engine, mesh } = problem;
  const classes = engine.cellClasses.filter(({ moving, scheme }) => moving && isWeighted(scheme));
  if (!classes.length) return false;
  mesh.moveTo(t);
  for (const cells of classes) writeMediumInside(problem, cells, t);
  engine.beginStage(0, 1, 1);
  engine.run(RESET);
  if (!engine.takeAlarm()) return true;
  checkMeshForExtensions(problem, t);
  writeAllWeights(problem, classes, t);
  throw new Error(
    `A cell is on the verge of inverting at t = ${formatNumbers(t)}, or its weight changes too fast for the basis. ` +
      "Use more cells, or move the mesh less",
  );
}
