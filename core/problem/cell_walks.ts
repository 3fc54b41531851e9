/** Walks over the cells. */
import { sum } from "../basics/lists.ts";
import type { CellClass } from "../engine/classes.ts";
import type { CellId } from "../geometry/topology.ts";
import type { Problem } from "./problem.ts";

type Visit = (cells: CellClass, slot: number, id: CellId) => void;

function visitCells({ work }: Problem, classes: readonly CellClass[], visit: Visit): void {
  for (const cells of classes) {
    for (let slot = 0; slot < cells.count; slot++) {
      work.reset();
      visit(cells, slot, cells.idOf(slot));
    }
  }
}

/** Room for one number from each cell. A list that grew instead would make the whole JavaScript heap grow with it. */
export function onePerCell(classes: readonly CellClass[]): Float64Array {
  return new Float64Array(sum(classes.map(({ count }) => count)));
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
  visitCells(problem, problem.engine.movingClasses, visit);
}
