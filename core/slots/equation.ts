import type { Scalar, Vector } from "../basics/expression.ts";
import type { Point } from "../basics/shapes.ts";

/** Values of fields by name, in physical units. */
export type Fields = Record<string, number>;

/** Values of some fields by name, in physical units. A field left out is zero. */
export type SomeFields = Readonly<Partial<Fields>>;

/**
 * A medium that is fixed in space and varies smoothly. It makes the equation `Q(x) ∂q/∂t + Σ A_i ∂q/∂x_i = 0`, with a
 * diagonal `Q`, and the energy `∫ qᵀ Q q`. It must change the speeds of all waves alike: every entry of the `A_i` that
 * is not zero joins the same two weights. Keep the weights near 1, by choosing the `A_i` and the scales to suit.
 */
export interface VaryingMedium {
  /** For each field, which weight is its entry of `Q`, counted from 0. */
  readonly weightOf: readonly number[];
  /** The weights at a physical point. They must be positive. */
  at(x: Point): readonly number[];
}

/**
 * A symmetric hyperbolic system `∂q/∂t + Σ A_i ∂q/∂x_i = 0` with constant coefficients. Its energy is `∫ |q|²`.
 */
export interface Equation {
  /** The name of each field. */
  readonly fields: readonly string[];
  /** The symmetric matrix `A_i` of each space dimension, by rows. */
  readonly matrices: readonly (readonly (readonly number[])[])[];
  /** A field in physical units is its scale times its entry of `q`. Ones by default. */
  readonly scales?: readonly number[];
  /** What a point source of unit strength adds to each physical field's rate. Without it, sources are refused. */
  readonly source?: readonly number[];
  /**
   * The distinct eigenvalues of `Σ n_i A_i` for a unit normal. Upwinding needs them from a system whose wave speeds
   * depend on the direction; for any other they are found from the matrices.
   */
  speeds?(normal: Vector): readonly Scalar[];
  /** A uniform velocity that carries the waves along. It adds `flow·∇q`, and a face's speed is then relative to it. */
  readonly flow?: readonly number[];
  /** Its medium, if that varies from point to point. A point source then adds to the rate times `Q`. */
  readonly medium?: VaryingMedium;
  /** What messages call the largest wave speed. "the wave speed" by default. */
  readonly speedName?: string;
}
