import type { Scalar } from "../basics/expression.ts";

/** The operations on functions in one cell that both engines offer. `F` is an engine's handle on such a function. */
export interface CellAlgebra<F> {
  /** Evaluates the inputs at the quadrature points, applies a formula, and projects each result onto the basis. */
  project(inputs: readonly F[], formula: (values: Scalar[]) => readonly Scalar[]): F[];
  /** The constant function that has the same mean on the reference cell. */
  mean(f: F): F;
  /** For each `U`, the `q` whose product with the positive `weight` projects onto `U`. */
  solve(weight: F, U: readonly F[]): F[];
}

/** How the fields `q` are found from the evolved `U = qJ` and `J`. The energy is then `∫ q·U` on the reference cell. */
export interface MassInverse {
  /** Describes `q`, which is linear, symmetric and positive in `U`. It is called at set-up, not for each cell. */
  recover<F>(cell: CellAlgebra<F>, U: readonly F[], J: F): F[];
}
