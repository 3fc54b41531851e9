/** Linear maps on one cell's values, applied one axis at a time. */
import { product } from "../lists.ts";
import type { BandMatrix } from "./band_matrix.ts";

/** A matrix applied along one axis of an array whose index is `i + inner·(k + columns·o)`. */
export interface Sweep {
  readonly matrix: BandMatrix;
  readonly inner: number;
  readonly outer: number;
}

/** Sweeps, applied in turn. With none, it is the identity. */
export type Operator = readonly Sweep[];

/** The Kronecker product of a matrix per axis. The first axis varies fastest. */
export function kronecker(matrices: readonly BandMatrix[]): Operator {
  const sizes = matrices.map((matrix) => matrix.columns);
  const growth = (axis: number) => matrices[axis].rows.length / matrices[axis].columns;
  // Sweeps that shrink the array go first, so that the others have less to do.
  const order = [...matrices.keys()].sort((a, b) => growth(a) - growth(b) || a - b);
  return order.filter((axis) => !matrices[axis].isIdentity).map((axis) => {
    sizes[axis] = matrices[axis].rows.length;
    return { matrix: matrices[axis], inner: product(sizes.slice(0, axis)), outer: product(sizes.slice(axis + 1)) };
  });
}

/** The Kronecker product of a chain of square matrices per axis. */
export function kroneckerChain(chains: readonly (readonly BandMatrix[])[]): Operator {
  return chains[0].flatMap((_, link) => kronecker(chains.map((chain) => chain[link])));
}

/** The length of a sweep's result. */
export function resultSize({ matrix, inner, outer }: Sweep): number {
  return inner * matrix.rows.length * outer;
}
