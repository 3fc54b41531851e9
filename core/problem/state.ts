/** Walks over the cells, and clears their state. */
import type { CellClass } from "../engine/classes.ts";
import type { CellId } from "../geometry/topology.ts";
import type { Problem } from "./problem.ts";
import { writeWeights } from "./cell_weights.ts";

type Visit = (cells: CellClass, slot: number, id: CellId) => void;

function visitCells({ work }: Problem, classes: readonly CellClass[], visit: Visit): void {
  for (const cells of classes) {
    for (let slot = 0; slot < cells.count; slot++) {
      work.reset();
      visit(cells, slot, cells.idOf(slot));
    }
  }
}

/** Calls `visit` for each cell, class by class, with a fresh workspace. */
export function eachCell(problem: Problem, visit: Visit): void {
  visitCells(problem, problem.engine.cellClasses, visit);
}

/** The same for the cells that an extension has added around the mesh. */
export function eachHiddenCell(problem: Problem, visit: Visit): void {
  visitCells(problem, problem.engine.hiddenClasses, visit);
}

export function eachMovingCell(problem: Problem, visit: Visit): void {
  visitCells(problem, problem.engine.cellClasses.filter(({ moving }) => moving), visit);
}

/**
 * Sets the state to silence on the mesh of time `t`: every field is zero, and `J = P(J)`, or `μ = P(J m Q)`. A motion's
 * state stays.
 */
export function silence(problem: Problem, t: number): void {
  const { mesh, engine: { storage } } = problem;
  mesh.moveTo(t);
  const ofMotion = mesh.state?.values.slice();
  storage.state.fill(0);
  if (ofMotion) mesh.state!.values.set(ofMotion);
  storage.residual.fill(0);
  eachMovingCell(problem, (cells, slot) => writeWeights(problem, cells, slot, t));
}
