/** Solves with a small weighted mass matrix by `L D Lᵀ` factors, unrolled into formulas. */
import type { Algebra } from "../algebra/algebra.ts";
import { BandMatrix } from "../algebra/band_matrix.ts";
import { kronecker, type Operator } from "../algebra/operator.ts";
import type { Element } from "../element/element.ts";
import { Scalar, Vector } from "../basics/expression.ts";
import { memoized, times } from "../basics/lists.ts";

/** Unrolled code grows as the cube of the size. Larger elements, and products of lines, are solved by iteration. */
export function canSolveDirectly({ axes, spans, size, volumePoints }: Element): boolean {
  return axes === 1 && spans === 1 && size <= 35 && volumePoints > size;
}

/** From the coefficients of a weight to the lower triangle of its mass matrix, row by row. */
const assembly = memoized(({ size, axis: { atPoints, rule: { weights } } }: Element): Operator => {
  const V = atPoints.V.toRows();
  const triple = (i: number, j: number, k: number) =>
    weights.reduce((x, w, p) => x + w * V[p][i] * V[p][j] * V[p][k], 0);
  const rows = times(size, (i) => times(i + 1, (j) => times(size, (k) => triple(i, j, k))));
  return kronecker([BandMatrix.fromRows(rows.flat())]);
});

function rowsOf(triangle: readonly Scalar[], size: number): Scalar[][] {
  return times(size, (i) => triangle.slice(i * (i + 1) / 2, (i + 1) * (i + 2) / 2));
}

/** The factors hold `L` below the diagonal and `1/D` on it. */
function factorize(matrix: Scalar[][]): Scalar[][] {
  const L: Scalar[][] = [];
  for (const [i, scaled] of matrix.entries()) {
    for (let j = 0; j < i; j++) for (let k = 0; k < j; k++) scaled[j] = scaled[j].sub(scaled[k].mul(L[j][k]));
    const row = times(i, (j) => scaled[j].mul(L[j][j]));
    L.push([...row, Scalar.of(1).div(row.reduce((pivot, x, k) => pivot.sub(x.mul(scaled[k])), scaled[i]))]);
  }
  return L;
}

function substitute(L: Scalar[][], right: readonly Scalar[]): Scalar[] {
  const y = [...right];
  for (let i = 0; i < y.length; i++) for (let k = 0; k < i; k++) y[i] = y[i].sub(L[i][k].mul(y[k]));
  for (let i = y.length - 1; i >= 0; i--) {
    y[i] = y[i].mul(L[i][i]);
    for (let k = y.length - 1; k > i; k--) y[i] = y[i].sub(L[k][i].mul(y[k]));
  }
  return y;
}

/** In a cell at rest the weight is constant, and so the factors are computed once and kept. */
export function directSolve(algebra: Algebra, element: Element, weight: Scalar, U: Vector): Vector {
  const matrix = algebra.apply(assembly(element), new Vector([weight]));
  const factors = algebra.entrywise(matrix, ([triangle]) => [factorize(rowsOf(triangle, element.size)).flat()]);
  const inputs = new Vector([...factors.entries, ...algebra.apply(element.mass, U).entries]);
  return algebra.entrywise(
    inputs,
    ([triangle, ...fields]) => fields.map((field) => substitute(rowsOf(triangle, element.size), field)),
  );
}
