/** Finds the nodes that neighbouring cells share, so that a user's function is called once for each. */
import { largest } from "../basics/lists.ts";

/**
 * For each point, the first one at the same place up to round-off. A pair that rounds apart is missed, which costs a
 * call and nothing else.
 */
export function firstOccurrences(coordinates: Float64Array, dimension: number): Int32Array {
  const count = coordinates.length / dimension;
  const scale = 1e13 / (largest(coordinates) || 1);
  const rounded = (point: number, axis: number) => Math.round(coordinates[point * dimension + axis] * scale);
  const same = (a: number, b: number) => {
    for (let axis = 0; axis < dimension; axis++) if (rounded(a, axis) !== rounded(b, axis)) return false;
    return true;
  };
  // A hash table with open addressing: a Map of millions of keys would take more memory than the solver.
  const slots = new Int32Array(2 * count + 1).fill(-1);
  const first = new Int32Array(count);
  for (let point = 0; point < count; point++) {
    let hash = 0;
    for (let axis = 0; axis < dimension; axis++) {
      hash = Math.imul(hash ^ hash >>> 15 ^ rounded(point, axis) % 2147483647, 0x9e3779b1);
    }
    let slot = (hash >>> 0) % slots.length;
    while (slots[slot] >= 0 && !same(slots[slot], point)) slot = (slot + 1) % slots.length;
    if (slots[slot] < 0) slots[slot] = point;
    first[point] = slots[slot];
  }
  return first;
}
