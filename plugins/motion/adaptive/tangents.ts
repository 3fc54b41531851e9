/** Derivatives of the undeformed cells, and the few operations on matrices of their size. */
import { type CellGroup, type MeshData, type Point, referenceCells } from "../../../core/mod.ts";

/** The length of the secants that stand for derivatives, as a share of the way that they point along. */
const SECANT = 1e-3;

/** How some weights change on the way from a reference point to another. It never looks outside the cell. */
export function slopesOf(weightsAt: (r: Point) => readonly number[], from: Point, to: Point): Float64Array {
  const before = weightsAt(from);
  const after = weightsAt(from.map((r, axis) => r + SECANT * (to[axis] - r)));
  return Float64Array.from(after, (weight, k) => (weight - before[k]) / SECANT);
}

/** The weight of each node of a group's cells at a reference point. */
export function nodeWeightsOf(group: CellGroup): (r: Point) => readonly number[] {
  return (r) => group.nodeWeights?.(r) ?? referenceCells[group.shape].cornerWeights(r);
}

/** The tangent of a cell for some slopes of its node weights. A coordinate that its nodes share gives exactly zero. */
export function tangentOf(
  { coordinates, groups }: MeshData,
  group: number,
  cell: number,
  slopes: Float64Array,
): number[] {
  const { nodes, shape } = groups[group];
  const { dimension } = referenceCells[shape];
  const first = cell * slopes.length;
  const tangent: number[] = [];
  for (let axis = 0; axis < dimension; axis++) {
    const origin = coordinates[nodes[first] * dimension + axis];
    let total = 0;
    for (let k = 1; k < slopes.length; k++) {
      total += slopes[k] * (coordinates[nodes[first + k] * dimension + axis] - origin);
    }
    tangent.push(total);
  }
  return tangent;
}

/** Inverts a matrix of up to three rows, given by rows, and returns its determinant. */
export function invert(d: number, m: ArrayLike<number>, inverse: Float64Array): number {
  if (d === 1) {
    inverse[0] = 1 / m[0];
    return m[0];
  }
  if (d === 2) {
    const determinant = m[0] * m[3] - m[1] * m[2];
    inverse[0] = m[3] / determinant;
    inverse[1] = -m[1] / determinant;
    inverse[2] = -m[2] / determinant;
    inverse[3] = m[0] / determinant;
    return determinant;
  }
  for (let row = 0; row < 3; row++) {
    const next = 3 * ((row + 1) % 3);
    const last = 3 * ((row + 2) % 3);
    inverse[row] = m[next + 1] * m[last + 2] - m[next + 2] * m[last + 1];
    inverse[3 + row] = m[next + 2] * m[last] - m[next] * m[last + 2];
    inverse[6 + row] = m[next] * m[last + 1] - m[next + 1] * m[last];
  }
  const determinant = m[0] * inverse[0] + m[1] * inverse[3] + m[2] * inverse[6];
  for (let i = 0; i < 9; i++) inverse[i] /= determinant;
  return determinant;
}
