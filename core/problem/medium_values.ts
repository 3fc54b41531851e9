/** Asks an equation's varying medium for its weights `Q` at the points of a cell. */
import type { Point } from "../basics/shapes.ts";
import { times } from "../basics/lists.ts";
import type { Sampling } from "../element/element.ts";
import type { CellClass } from "../engine/classes.ts";
import { mediumAt, speedRatioAt } from "../scheme/medium_at.ts";
import type { Physics } from "../scheme/physics.ts";
import type { Problem } from "./problem.ts";

/** From coordinates by axis to points. Moving cells need this at every stage, and literals are by far the fastest. */
function pointsOf([x, y, z]: readonly Float64Array[]): Point[] {
  const points: Point[] = [];
  for (let i = 0; i < x.length; i++) points.push(z ? [x[i], y[i], z[i]] : y ? [x[i], y[i]] : [x[i]]);
  return points;
}

/** The points whose medium some positions in a cell have. A hidden cell continues the medium at the user's boundary. */
export function placesOf(
  { bounds: { min, max }, engine, hidden }: Problem,
  cells: CellClass,
  slot: number,
  x: readonly Float64Array[],
): Point[] {
  const points = pointsOf(x);
  if (!hidden || !engine.hiddenClasses.includes(cells)) return points;
  // Round-off must not take a point beyond the user's mesh, where the medium may have no value.
  const within = (coordinate: number, axis: number) => Math.min(Math.max(coordinate, min[axis]), max[axis]);
  return points.map((point) => hidden.footOf(cells.idOf(slot), point).map(within));
}

/** Each weight at some points. */
export function weightsAt({ work }: Problem, physics: Physics, points: readonly Point[], t: number): Float64Array[] {
  const values = times(physics.weightCount, () => work.take(points.length));
  for (let i = 0; i < points.length; i++) {
    const weights = mediumAt(physics, points[i], t);
    for (let k = 0; k < weights.length; k++) values[k][i] = weights[k];
  }
  return values;
}

/** Each weight at some points of a cell at time `t`, to which the mesh must have been moved. */
export function mediumIn(
  problem: Problem,
  cells: CellClass,
  slot: number,
  points: Sampling,
  t: number,
): Float64Array[] {
  const x = problem.mesh.positions(problem.work, cells, slot, points);
  return weightsAt(problem, cells.scheme.physics, placesOf(problem, cells, slot, x), t);
}

/** The same for {@linkcode speedRatioAt}. There is no list for a uniform medium. */
export function speedRatiosIn(
  problem: Problem,
  cells: CellClass,
  slot: number,
  points: Sampling,
  t: number,
): number[] | undefined {
  const { physics } = cells.scheme;
  if (!physics.equation.medium) return undefined;
  const x = problem.mesh.positions(problem.work, cells, slot, points);
  return placesOf(problem, cells, slot, x).map((point) => speedRatioAt(physics, point, t));
}
