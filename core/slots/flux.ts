import type { Scalar, Vector } from "../basics/expression.ts";

/**
 * A varying medium at one point. A face there has its states in local units, `√Q q`, and its `speed` divided by
 * `speedRatio`. Seen so, the equation is that of the uniform medium, and a formula without physical units holds as it is.
 */
export interface LocalMedium {
  /** A field in physical units is its scale here times its entry of a state. */
  readonly scales: Vector;
  /** The speed of the waves here, over the face's `waveSpeed`. */
  readonly speedRatio: Scalar;
}

/** A point on a cell's face, seen from inside the cell. */
export interface Face {
  /** The cell's own state, `q`. */
  readonly inner: Vector;
  /** The outward unit normal. */
  readonly normal: Vector;
  /** The face's own speed along that normal, `W`. If the equation has a `flow`, it is relative to that. */
  readonly speed: Scalar;
  /** The face's measure per unit of reference measure, `s`. */
  readonly area: Scalar;
  /** The same on the undeformed mesh, `s₀`. */
  readonly restArea: Scalar;
  /** The equation's largest wave speed, `c`. It may be zero. */
  readonly waveSpeed: number;
  /** Present where the equation's medium varies. */
  readonly medium?: LocalMedium;
  /** `Â_n v`, where `Â_n = s (Σ n_i A_i − W)`. */
  A(v: Vector): Vector;
  /** `|Â_n| v`. */
  absA(v: Vector): Vector;
}

/** A point on a face between two cells. */
export interface InteriorFace extends Face {
  /** The neighbour's state, `q⁺`. */
  readonly outer: Vector;
  /** `q⁺ − q`. */
  readonly jump: Vector;
}

/** The coupling between cells. */
export interface Flux {
  /**
   * The formula of `Â_n q*`, which is twice the outward numerical flux less `Â_n q`. The central flux is `Â_n q⁺`.
   * It is called at set-up, not at each point.
   */
  across(face: InteriorFace): Vector;
}
