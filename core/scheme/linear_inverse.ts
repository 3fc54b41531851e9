/**
 * The exact `q` with `P(μ q) = U` on a triangle, where the weight `μ` is linear.
 *
 * In general that takes a matrix for each cell, and reading it costs more than all the rest of a stage's recovery. But
 * `μ q` exceeds the basis by a single degree, so at the nodes `μ q = U + E c`. The columns of `E` span the `N + 2`
 * orthogonal polynomials of that degree, and `c` follows from `T q`, the `N + 1` parts of highest degree. So where `μ` is
 * nowhere near zero, a small matrix `H` for each cell is enough:
 *
 *     q = (U + E H T (U/μ)) / μ
 */
import { inverse, Matrix, solve } from "ml-matrix";
import type { Algebra } from "../algebra/algebra.ts";
import { BandMatrix } from "../algebra/band_matrix.ts";
import { suggestMirrors } from "../algebra/mirrors.ts";
import { kronecker, type Operator } from "../algebra/operator.ts";
import type { TableSpec } from "../algebra/tables.ts";
import { Vector } from "../basics/expression.ts";
import { dot, memoized, times } from "../basics/lists.ts";
import type { Element } from "../element/element.ts";
import { imagesOf } from "../element/reflections.ts";
import { sparseSpan } from "../element/sparse_span.ts";
import type { CellScheme } from "./cell_scheme.ts";

/** The table that holds, by columns, the matrix from `U` to `q`, or else `H`. */
const MATRIX = "weight inverse";

/** The table that holds `1/μ` at the nodes, beside `H`. */
const RECIPROCAL = "weight reciprocal";

/** At low degrees the whole matrix is small enough. A basis with nodes on its faces holds the values at its nodes. */
function takesSmallMatrix({ clearOfZero, element }: CellScheme): boolean {
  return clearOfZero === true && element.degree > 2 && element.nodalFaces !== undefined;
}

export function inverseTables(scheme: CellScheme): TableSpec[] {
  const { size, degree } = scheme.element;
  if (!takesSmallMatrix(scheme)) return [{ name: MATRIX, role: "constant", arrays: size, size }];
  return [
    { name: MATRIX, role: "constant", arrays: degree + 1, size: degree + 2 },
    { name: RECIPROCAL, role: "constant", arrays: 1, size },
  ];
}

/** The matrices of `q ↦ P(f q)`, for `f = 1` and for each reference coordinate. */
const multiplications = memoized(({ dimension, axis }: Element): Matrix[] => {
  const { atPoints: { V }, rule: { points, weights } } = axis;
  return times(1 + dimension, (k) => {
    const tested = axis.test(V, weights.map((weight, i) => weight * (points[i][k - 1] ?? 1)));
    return new Matrix(tested.times(V).toRows());
  });
});

/** A matrix between the nodes and some even or odd functions, as an operator that the back ends may fold. */
function foldable(matrix: Matrix, images: readonly number[]): Operator {
  const band = BandMatrix.fromRows(matrix.to2DArray());
  const imagesAmong = (count: number) => count === images.length ? images : times(count, (k) => k);
  suggestMirrors(band, () => [{ rows: imagesAmong(matrix.rows), columns: imagesAmong(matrix.columns) }]);
  return kronecker([band]);
}

/** `E` and `T`, and for each reference coordinate the matrix from `T q` to `c`. */
const excessOf = memoized((element: Element) => {
  const { nodes, shape } = element;
  const images = imagesOf(shape, nodes).find(Boolean)!;
  const [, ...products] = multiplications(element);
  const excesses = products.map((product, k) => Matrix.diag(nodes.map((r) => r[k])).sub(product));
  const E = new Matrix(sparseSpan(excesses.flatMap((excess) => excess.transpose().to2DArray()), images)).transpose();
  const T = new Matrix(sparseSpan(excesses.flatMap((excess) => excess.to2DArray()), images));
  return {
    E,
    T,
    operators: { E: foldable(E, images), T: foldable(T, images) },
    factors: excesses.map((excess) => solve(T.transpose(), solve(E, excess).transpose()).transpose()),
  };
});

function combination(matrices: readonly Matrix[], factors: readonly number[]): Matrix {
  return matrices.map((matrix, k) => Matrix.mul(matrix, factors[k])).reduce((total, part) => total.add(part));
}

/** The arrays of each table, for a weight with this value at `r = 0` and then these slopes. */
export function inverseValues(scheme: CellScheme, weight: readonly number[]): Record<string, number[][]> {
  const { element } = scheme;
  const columnsOf = (matrix: Matrix) => matrix.transpose().to2DArray();
  if (!takesSmallMatrix(scheme)) return { [MATRIX]: columnsOf(inverse(combination(multiplications(element), weight))) };
  const { E, T, factors } = excessOf(element);
  const [middle, ...slopes] = weight;
  const reciprocals = element.nodes.map((r) => 1 / (middle + dot(slopes, r)));
  const toExcess = combination(factors, slopes);
  const feedback = T.clone().mulRowVector(reciprocals).mmul(E).mmul(toExcess);
  const H = toExcess.mmul(inverse(Matrix.eye(T.rows).sub(feedback)));
  return { [MATRIX]: columnsOf(H), [RECIPROCAL]: [reciprocals] };
}

/** The cell's `q`. */
export function applyInverse(algebra: Algebra, scheme: CellScheme): Vector {
  const columns = algebra.read(MATRIX).entries;
  if (!takesSmallMatrix(scheme)) {
    const terms = columns.map((column, k) => algebra.read("U", { first: k, size: 1 }).scale(column));
    return terms.reduce((total, term) => total.add(term));
  }
  const { E, T } = excessOf(scheme.element).operators;
  const U = algebra.read("U");
  const [reciprocal] = algebra.read(RECIPROCAL).entries;
  const leading = algebra.apply(T, U.scale(reciprocal));
  const excess = algebra.entrywise(new Vector([...columns, ...leading.entries]), (arrays) => {
    const rows = arrays[0].map((_, row) => new Vector(times(columns.length, (column) => arrays[column][row])));
    return arrays.slice(columns.length).map((field) => rows.map((row) => row.dot(new Vector(field))));
  });
  return U.add(algebra.apply(E, excess)).scale(reciprocal);
}
