/** Linear maps on one cell's values, applied one axis at a time. */
import { product } from "../basics/lists.ts";
import type { BandMatrix } from "./band_matrix.ts";

/** A matrix applied along one axis of an array whose index is `i + inner·(k + columns·o)`. */
export interface Sweep {
  /** The matrix. */
  readonly matrix: BandMatrix;
  /** The number of values of `i`. */
  readonly inner: number;
  /** The number of values of `o`. */
  readonly outer: number;
}

/** Sweeps, applied in turn. With none, it is the identity. */
export type Operator = readonly Sweep[];

/** The Kronecker product of a matrix per axis. The first axis varies fastest. The sweeps follow `order`. */
export function kronecker(matrices: readonly BandMatrix[], order?: readonly number[]): Operator {
  const sizes = matrices.map((matrix) => matrix.columns);
  const growth = (axis: number) => matrices[axis].rows.length / matrices[axis].columns;
  // By default, sweeps that shrink the array go first, so that the others have less to do.
  order ??= [...matrices.keys()].sort((a, b) => growth(a) - growth(b) || a - b);
  return order.filter((axis) => !matrices[axis].isIdentity).map((axis) => {
    sizes[axis] = matrices[axis].rows.length;
    return { matrix: matrices[axis], inner: product(sizes.slice(0, axis)), outer: product(sizes.slice(axis + 1)) };
  });
}

/** The Kronecker product of a chain of square matrices per axis. */
export function kroneckerChain(chains: readonly (readonly BandMatrix[])[]): Operator {
  return chains[0].flatMap((_, link) => kronecker(chains.map((chain) => chain[link])));
}

/** The length of a sweep's argument. */
export function argumentSize({ matrix, inner, outer }: Sweep): number {
  return inner * matrix.columns * outer;
}

/** The length of a sweep's result. */
export function resultSize({ matrix, inner, outer }: Sweep): number {
  return inner * matrix.rows.length * outer;
}

type Values = Float64Array;

/** Applies a sweep to `x`, into `y`. */
export function sweep({ matrix, inner, outer }: Sweep, x: Values, y: Values): void {
  const { rows, columns, substitution } = matrix;
  const count = rows.length;
  if (substitution) y.set(x);
  for (let n = 0; n < count;) {
    const row = substitution === "backward" ? count - 1 - n : n;
    const { first, values } = rows[row];
    // Rows with the same band go three at a time, which shares the reads of x and keeps the processor busy.
    const three = !substitution && row + 2 < count &&
      rows[row + 1].first === first && rows[row + 1].values.length === values.length &&
      rows[row + 2].first === first && rows[row + 2].values.length === values.length;
    for (let o = 0; o < outer; o++) {
      const from = inner * (first + columns * o);
      const to = inner * (row + count * o);
      if (three) threeRows(values, rows[row + 1].values, rows[row + 2].values, x, from, y, to, inner);
      else oneRow(values, substitution ? y : x, from, y, to, inner);
    }
    n += three ? 3 : 1;
  }
}

function oneRow(a: Values, x: Values, from: number, y: Values, to: number, inner: number): void {
  for (let i = 0; i < inner; i++) {
    let total = 0;
    for (let k = 0; k < a.length; k++) total += a[k] * x[from + i + k * inner];
    y[to + i] = total;
  }
}

function threeRows(a: Values, b: Values, c: Values, x: Values, from: number, y: Values, to: number, inner: number) {
  for (let i = 0; i < inner; i++) {
    let first = 0;
    let second = 0;
    let third = 0;
    for (let k = 0; k < a.length; k++) {
      const value = x[from + i + k * inner];
      first += a[k] * value;
      second += b[k] * value;
      third += c[k] * value;
    }
    y[to + i] = first;
    y[to + i + inner] = second;
    y[to + i + 2 * inner] = third;
  }
}
