/**
 * The exact `q` with `P(μ q) = U` on a triangle, where the weight `μ` is linear.
 *
 * In general that takes a matrix for each cell, and reading it costs more than all the rest of a stage's recovery. But
 * `μ q` exceeds the basis by a single degree, so at the nodes `μ q = U + E c`. The columns of `E` are the `N + 2`
 * orthogonal polynomials of that degree, and `c` follows from the `N + 1` leading coefficients `T q`. So where `μ` is
 * nowhere near zero, a small matrix `H` for each cell is enough:
 *
 *     q = (U + E H T (U/μ)) / μ
 */
import { inverse, Matrix, SingularValueDecomposition } from "ml-matrix";
import type { Algebra } from "../algebra/algebra.ts";
import { BandMatrix } from "../algebra/band_matrix.ts";
import { kronecker } from "../algebra/operator.ts";
import type { TableSpec } from "../algebra/tables.ts";
import { Vector } from "../basics/expression.ts";
import { dot, memoized, times } from "../basics/lists.ts";
import type { Element } from "../element/element.ts";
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

/** Orthonormal columns that span those of some matrices, which have this rank together. */
function spanOf(matrices: readonly Matrix[], rank: number): Matrix {
  const joined = new Matrix(matrices.flatMap((matrix) => matrix.transpose().to2DArray()));
  return new SingularValueDecomposition(joined).rightSingularVectors.subMatrix(0, joined.columns - 1, 0, rank - 1);
}

/** `E` and `T`, and for each reference coordinate the matrix from `T q` to `c`. */
const excessOf = memoized((element: Element) => {
  const { nodes, degree } = element;
  const excesses = multiplications(element).slice(1).map((product, k) =>
    Matrix.diag(nodes.map((r) => r[k])).sub(product)
  );
  const E = spanOf(excesses, degree + 2);
  const T = spanOf(excesses.map((excess) => excess.transpose()), degree + 1).transpose();
  const operatorOf = (matrix: Matrix) => kronecker([BandMatrix.fromRows(matrix.to2DArray())]);
  return {
    E,
    T,
    operators: { E: operatorOf(E), T: operatorOf(T) },
    factors: excesses.map((excess) => E.transpose().mmul(excess).mmul(T.transpose())),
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
