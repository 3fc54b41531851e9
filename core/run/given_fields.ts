/** The fields that a user gives as functions: the initial data and the exact solution. */
import { failedAt } from "../basics/options.ts";
import type { Point } from "../basics/shapes.ts";
import type { Sampling } from "../element/element.ts";
import { projectValues } from "../element/projection.ts";
import type { CellClass } from "../engine/classes.ts";
import { eachCell } from "../problem/cell_walks.ts";
import { weightValues } from "../problem/cell_weights.ts";
import { clearFields } from "../problem/clear_fields.ts";
import type { Problem } from "../problem/problem.ts";
import { weightPlaces } from "../scheme/weights.ts";
import type { SomeFields } from "../slots/equation.ts";

/** A function that gives fields, with what messages call it. */
interface Given {
  readonly name: string;
  at(x: Point, t: number): SomeFields;
}

export function givenBy({ spec }: Problem, key: "initial" | "exact"): Given {
  return { name: `"${key}"`, at: spec[key] as Given["at"] };
}

/** The sum of the states that some functions give at some points of a cell. */
export function stateAt(
  { work, mesh }: Problem,
  parts: readonly Given[],
  t: number,
  cells: CellClass,
  slot: number,
  points: Sampling,
): Float64Array[] {
  const { physics } = cells.scheme;
  const positions = mesh.positions(work, cells, slot, points);
  const state = physics.fields.map(() => work.take(positions[0].length).fill(0));
  for (let i = 0; i < positions[0].length; i++) {
    for (const { name, at } of parts) {
      const point = positions.map((coordinate) => coordinate[i]);
      try {
        const values = physics.toState(at(point, t));
        for (let f = 0; f < values.length; f++) state[f][i] += values[f];
      } catch (error) {
        throw failedAt(name, point, t, error);
      }
    }
  }
  return state;
}

/** Sets the state at time 0, with `U = P(q₀ J m Q)`. */
export function initialize(problem: Problem): void {
  const { work, spec } = problem;
  const key = spec.initial ? "initial" : spec.exact && "exact";
  const parts = key ? [givenBy(problem, key)] : [];
  for (const [{ name }, run] of problem.extensions) {
    if (run.addedToStart) parts.push({ name, at: (x) => run.addedToStart!(x) });
  }
  clearFields(problem, 0);
  if (!parts.length) return;
  eachCell(problem, (cells, slot) => {
    const { element, tables } = cells;
    const { volume, atNodes, interpolate } = element;
    const weights = weightValues(problem, cells, slot, 0);
    const q = spec.initialize === "project"
      ? stateAt(problem, parts, 0, cells, slot, volume)
      : stateAt(problem, parts, 0, cells, slot, atNodes).map((x) => work.apply(volume.V, work.apply(interpolate, x)));
    weightPlaces(cells.scheme).forEach((place, f) => weights[place].forEach((weight, i) => q[f][i] *= weight));
    tables.U.write(slot, q.map((values) => projectValues(work, element, values)));
  });
}

/** Tries the exact solution on one cell, so that a mistake in it shows before the run and not after. */
export function tryExact(problem: Problem, meshTime = problem.spec.time.end): void {
  const { spec: { exact, time: { end } }, mesh, work, engine } = problem;
  const cells = engine.cellClasses.find(({ count }) => count > 0);
  if (!exact || !cells) return;
  mesh.moveTo(meshTime);
  work.reset();
  stateAt(problem, [givenBy(problem, "exact")], end, cells, 0, cells.element.volume);
}
