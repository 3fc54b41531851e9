/** Linear finite elements for `∇·(κ ∇u) = 0` on the corners of cells, of a wall's faces, or of a ridge's edges. */
import { type CellGroup, type Point, referenceCells, type Shape } from "../../../core/mod.ts";
import { nodesOf, type Skeleton } from "./skeleton.ts";
import { type Pairs, Sparse } from "./sparse.ts";
import { dot, minus, orthonormalize } from "./vectors.ts";

/** One element, taken as straight. */
interface Element {
  readonly vertices: readonly number[];
  /** The derivatives of the corners' weights along orthonormal axes at each Gauss point, times √(its weight). */
  readonly gradients: readonly Point[];
  readonly volume: number;
}

/** For each Gauss point, the derivatives of the corners' weights; and the points' common weight. */
function gaussRule(shape: Shape): { slopes: Point[][]; weight: number } {
  const { corners, cornerWeights, dimension, factors } = referenceCells[shape];
  const isSimplex = factors.length === 1;
  const points = isSimplex ? [corners[0]] : corners.map((corner) => corner.map((x) => x / Math.sqrt(3)));
  const slopes = points.map((r) => r.map((x, j) => minus(cornerWeights(r.with(j, x + 1)), cornerWeights(r))));
  return { slopes, weight: isSimplex ? [2, 2, 4 / 3][dimension - 1] : 1 };
}

function eachElement(skeleton: Skeleton, groups: readonly CellGroup[], visit: (element: Element) => void): void {
  const { dimension, vertexOf, mesh: { coordinates } } = skeleton;
  const axes = [0, 1, 2].slice(0, dimension);
  for (const group of groups) {
    const { slopes, weight } = gaussRule(group.shape);
    const local = [...referenceCells[group.shape].corners.keys()];
    for (let cell = 0; cell < group.count; cell++) {
      const corners = nodesOf(group, cell, local);
      const x = axes.map((a) => corners.map((node) => coordinates[node * dimension + a]));
      const gradients: Point[] = [];
      let volume = 0;
      for (const atPoint of slopes) {
        const rows = atPoint.map((slope) => x.map((along) => dot(slope, along)).concat(slope));
        const share = weight * orthonormalize(rows, dimension);
        if (!(share > 0)) continue;
        for (const row of rows) gradients.push(local.map((k) => row[dimension + k] * Math.sqrt(share)));
        volume += share;
      }
      visit({ vertices: corners.map((node) => vertexOf[node]), gradients, volume });
    }
  }
}

/** The matrix, with a row and a column for each node of the mesh. `kappa` has a value for each element, or else is 1. */
export function stiffnessMatrix(skeleton: Skeleton, groups: readonly CellGroup[], kappa?: readonly number[]): Sparse {
  const capacity = groups.reduce((sum, { shape, count }) => sum + count * referenceCells[shape].corners.length ** 2, 0);
  const rows = new Int32Array(capacity);
  const columns = new Int32Array(capacity);
  const values = new Float64Array(capacity);
  let element = 0;
  let next = 0;
  eachElement(skeleton, groups, ({ vertices, gradients }) => {
    const factor = kappa?.[element++] ?? 1;
    const entry = (i: number, j: number) => gradients.reduce((sum, gradient) => sum + gradient[i] * gradient[j], 0);
    for (let i = 0; i < vertices.length; i++) {
      // Right angles leave many entries at zero, and dropping them saves time in every stage.
      const negligible = 1e-12 * entry(i, i);
      for (let j = 0; j < vertices.length; j++) {
        const value = entry(i, j);
        if (Math.abs(value) <= negligible) continue;
        rows[next] = vertices[i];
        columns[next] = vertices[j];
        values[next++] = factor * value;
      }
    }
  });
  return Sparse.fromEntries(
    skeleton.vertexOf.length,
    skeleton.vertexOf.length,
    rows.subarray(0, next),
    columns,
    values,
  );
}

/**
 * A stiffness for each element that grows with the strain that a trial field puts on it. That evens the strain out:
 * near a small body or a sharp corner the cells move as a whole, and a uniform stretch stays uniform.
 */
export function stiffening(skeleton: Skeleton, groups: readonly CellGroup[], trial: Pairs): number[] {
  const strains: number[] = [];
  let integral = 0;
  let total = 0;
  eachElement(skeleton, groups, ({ vertices, gradients, volume }) => {
    const values = vertices.map((vertex) => trial[2 * vertex] - trial[2 * vertices[0]]);
    const strain = Math.sqrt(gradients.reduce((sum, gradient) => sum + dot(gradient, values) ** 2, 0) / volume) || 0;
    strains.push(strain);
    integral += strain * volume;
    total += volume;
  });
  // The trial field runs from 0 to 1. Where it is constant, what is left of its strain is round-off.
  const typical = Math.max(integral / total, 1e-3 / total ** (1 / referenceCells[groups[0].shape].dimension));
  return strains.map((strain) => (1 + strain / typical) ** 2);
}
