/** Finds the nodes that neighbouring cells share, so that a user's function is called once for each. */
import { largest } from "../basics/lists.ts";
import type { Bounds } from "../basics/shapes.ts";

/** The spacing of the grid that points are rounded to, as a share of the mesh's largest coordinate. */
const SPACING = 2 ** -48;

/** Points that stand for some nodes, each within round-off of its own. */
export interface DistinctPoints {
  readonly points: Float64Array;
  /** For each entry of the nodes, its place among those points' entries. */
  readonly places: Int32Array;
}

/**
 * Two cells place their common node alike only up to round-off. Rounding makes them agree, and depends on no other node,
 * so it is the same on every rank. A pair that rounds apart costs a call and nothing else.
 */
export function distinctPoints(coordinates: Float64Array, { min, max }: Bounds): DistinctPoints {
  const dimension = min.length;
  const spacing = SPACING * 2 ** Math.floor(Math.log2(largest([...min, ...max]) || 1));
  function rounded(x: number, axis: number): number {
    // A point on a side of the mesh stays there, since the user's function may have no value beyond it.
    if (Math.abs(x - min[axis]) <= spacing) return min[axis];
    return Math.abs(x - max[axis]) <= spacing ? max[axis] : spacing * Math.round(x / spacing) + 0;
  }

  const points = new Float64Array(coordinates.length);
  const places = new Int32Array(coordinates.length);
  let filled = 0;
  function equalsNewest(start: number): boolean {
    for (let axis = 0; axis < dimension; axis++) if (points[start + axis] !== points[filled + axis]) return false;
    return true;
  }
  // A hash table with open addressing: a Map of millions of keys would take more memory than the solver.
  const starts = new Int32Array(2 * coordinates.length / dimension + 1).fill(-1);
  for (let index = 0; index < coordinates.length; index += dimension) {
    let hash = 0;
    for (let axis = 0; axis < dimension; axis++) {
      points[filled + axis] = rounded(coordinates[index + axis], axis);
      hash = Math.imul(hash ^ hash >>> 15 ^ points[filled + axis] / spacing % 2147483647, 0x9e3779b1);
    }
    let slot = (hash >>> 0) % starts.length;
    while (starts[slot] >= 0 && !equalsNewest(starts[slot])) slot = (slot + 1) % starts.length;
    if (starts[slot] < 0) {
      starts[slot] = filled;
      filled += dimension;
    }
    for (let axis = 0; axis < dimension; axis++) places[index + axis] = starts[slot] + axis;
  }
  return { points: points.slice(0, filled), places };
}
