/** Linear finite elements for `∇·(κ ∇u) = 0` on the corners of cells, of a wall's faces, or of a ridge's edges. */
import { type CellGroup, type Point, referenceCells, type Shape } from "../../../core/mod.ts";
import type { Skeleton } from "./skeleton.ts";
import { type Pairs, Sparse } from "./sparse.ts";
import { orthonormalize } from "./vectors.ts";
import { minus } from "../../shared/points.ts";

/** One element, taken as straight. Its lists are used again for the next. */
interface Element {
  readonly vertices: Int32Array;
  /**
   * The derivatives of the corners' weights along orthonormal axes at each Gauss point, times √(its weight). The
   * corners vary fastest.
   */
  readonly gradients: Float64Array;
  volume: number;
}

/** For each Gauss point, the derivatives of the corners' weights; and the points' common weight. */
function gaussRule(shape: Shape): { slopes: Point[][]; weight: number } {
  const { corners, cornerWeights, dimension, factors } = referenceCells[shape];
  const isSimplex = factors.length === 1;
  const points = isSimplex ? [corners[0]] : corners.map((corner) => corner.map((x) => x / Math.sqrt(3)));
  const slopes = points.map((r) => r.map((x, j) => minus(cornerWeights(r.with(j, x + 1)), cornerWeights(r))));
  return { slopes, weight: isSimplex ? [2, 2, 4 / 3][dimension - 1] : 1 };
}

/** A function that describes any cell of a group. It makes no lists, since it runs four times for every cell. */
function elementsOf({ dimension, vertexOf, mesh }: Skeleton, group: CellGroup): (cell: number) => Element {
  const { slopes, weight } = gaussRule(group.shape);
  const size = referenceCells[group.shape].corners.length;
  const stride = group.nodes.length / group.count;
  // Each row has a tangent, and then the derivatives of the corners' weights along it.
  const rows = slopes[0].map(() => Array.from({ length: dimension + size }, () => 0));
  const vertices = new Int32Array(size);
  const gradients = new Float64Array(slopes.length * rows.length * size);
  const element = { vertices, gradients, volume: 0 };
  const writeRow = (row: number[], slope: Point, first: number) => {
    for (let a = 0; a < dimension; a++) {
      let tangent = 0;
      for (let k = 0; k < size; k++) tangent += slope[k] * mesh.coordinates[group.nodes[first + k] * dimension + a];
      row[a] = tangent;
    }
    for (let k = 0; k < size; k++) row[dimension + k] = slope[k];
  };
  return (cell) => {
    for (let k = 0; k < size; k++) vertices[k] = vertexOf[group.nodes[cell * stride + k]];
    element.volume = 0;
    let next = 0;
    for (const atPoint of slopes) {
      for (let j = 0; j < rows.length; j++) writeRow(rows[j], atPoint[j], cell * stride);
      const share = weight * orthonormalize(rows, dimension);
      if (!(share > 0)) continue;
      const root = Math.sqrt(share);
      for (const row of rows) for (let k = 0; k < size; k++) gradients[next++] = row[dimension + k] * root;
      element.volume += share;
    }
    while (next < gradients.length) gradients[next++] = 0;
    return element;
  };
}

function eachElement(skeleton: Skeleton, groups: readonly CellGroup[], visit: (element: Element) => void): void {
  for (const group of groups) {
    const elementAt = elementsOf(skeleton, group);
    for (let cell = 0; cell < group.count; cell++) visit(elementAt(cell));
  }
}

/** The integral of the product of the gradients of two corners' weights. */
function coupling({ vertices, gradients }: Element, i: number, j: number): number {
  let sum = 0;
  for (let row = 0; row < gradients.length; row += vertices.length) sum += gradients[row + i] * gradients[row + j];
  return sum;
}

/** The root mean square of a field's gradient. */
function strainOf({ vertices, gradients, volume }: Element, field: Pairs): number {
  let sum = 0;
  for (let row = 0; row < gradients.length; row += vertices.length) {
    let slope = 0;
    for (let k = 0; k < vertices.length; k++) {
      slope += gradients[row + k] * (field[2 * vertices[k]] - field[2 * vertices[0]]);
    }
    sum += slope ** 2;
  }
  return Math.sqrt(sum / volume) || 0;
}

/** The matrix, with a row and a column for each node of the mesh. `kappa` has a value for each element, or else is 1. */
export function stiffnessMatrix(skeleton: Skeleton, groups: readonly CellGroup[], kappa?: readonly number[]): Sparse {
  const capacity = groups.reduce((sum, { shape, count }) => sum + count * referenceCells[shape].corners.length ** 2, 0);
  const rows = new Int32Array(capacity);
  const columns = new Int32Array(capacity);
  const values = new Float64Array(capacity);
  let visited = 0;
  let next = 0;
  eachElement(skeleton, groups, (element) => {
    const { vertices } = element;
    const factor = kappa?.[visited++] ?? 1;
    for (let i = 0; i < vertices.length; i++) {
      // Right angles leave many entries at zero, and dropping them saves time in every stage.
      const negligible = 1e-12 * coupling(element, i, i);
      for (let j = 0; j < vertices.length; j++) {
        const value = coupling(element, i, j);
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
  eachElement(skeleton, groups, (element) => {
    const strain = strainOf(element, trial);
    strains.push(strain);
    integral += strain * element.volume;
    total += element.volume;
  });
  // The trial field runs from 0 to 1. Where it is constant, what is left of its strain is round-off.
  const typical = Math.max(integral / total, 1e-3 / total ** (1 / referenceCells[groups[0].shape].dimension));
  return strains.map((strain) => (1 + strain / typical) ** 2);
}
