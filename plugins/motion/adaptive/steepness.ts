/** Reads how steep the solution is in each cell. */
import type { SolutionView } from "../../../core/mod.ts";
import { largest } from "../../../core/unstable.ts";
import type { Vertices } from "./vertices.ts";

/** A field that changes by less than this share of itself across a cell is constant, but for round-off. */
const CONSTANT = 1e-9;

/** What is left of a wave counts for less once it is below this share of the steepest that the run has seen. */
const FADED = 1e-3;

export class Steepness {
  /** From 0 to 1 for each cell. */
  readonly values: Float64Array;

  /** The field of a point source is singular. So the cells `atSources` set no scale, or nothing else would count. */
  constructor(readonly vertices: Vertices, readonly scales: readonly number[], readonly atSources: readonly number[]) {
    this.values = new Float64Array(vertices.cellCount);
  }

  /** The largest entry of the state in a cell. */
  #sizeIn(cell: number, solution: SolutionView): number {
    const { firstCells } = this.vertices;
    const group = firstCells.findLastIndex((first) => first <= cell);
    const fields = solution.fields(group, cell - firstCells[group]);
    return Math.max(...fields.map((field, f) => largest(field) / this.scales[f]));
  }

  /** Fills the values, given the cells' widths and the largest gradient so far. It returns the largest one now. */
  read(solution: SolutionView, widths: Float64Array, record: number): number {
    const { values, atSources } = this;
    solution.gradients().forEach((gradients, group) => values.set(gradients, this.vertices.firstCells[group]));
    const singular = atSources.map((cell) => values[cell]);
    for (const cell of atSources) values[cell] = 0;
    const steepest = largest(values);
    const where = values.indexOf(steepest);
    // A solution that is not finite gets no motion either. The run's own watch will report it.
    if (!(steepest < Infinity && steepest * widths[where] > CONSTANT * this.#sizeIn(where, solution))) {
      values.fill(0);
      return 0;
    }
    atSources.forEach((cell, k) => values[cell] = Math.min(steepest, singular[k]));
    const scale = Math.max(steepest, FADED * record);
    for (let cell = 0; cell < values.length; cell++) values[cell] = values[cell] / scale || 0;
    return steepest;
  }
}
