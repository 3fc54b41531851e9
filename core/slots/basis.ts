import type { Point, Shape, Simplex } from "../shapes.ts";

/** The basis functions at one point. */
export interface BasisValues {
  /** The number of the first function listed; those not listed are zero. 0 by default. */
  readonly first?: number;
  /** The value of each function. */
  readonly values: readonly number[];
  /** For each reference coordinate, the derivative of each function. */
  readonly derivatives: readonly (readonly number[])[];
}

/** Basis functions on a reference line, triangle or tetrahedron. */
export interface BasisFunctions {
  /** How many there are. */
  readonly size: number;
  /**
   * Interpolation nodes, one per function, symmetric, and with enough on each face to fix the functions there. By
   * default, Gauss–Lobatto nodes and their recursive extension to simplices.
   */
  readonly nodes?: readonly Point[];
  /** The functions at reference point `r`. */
  evaluate(r: Point): BasisValues;
}

/** The space of the solution and the geometry in a cell. Quadrilaterals and hexahedra take products of a line's. */
export interface Basis {
  /** The shapes that it fits. */
  readonly shapes: readonly Shape[];
  /** The degree of its polynomial pieces. */
  readonly degree: number;
  /** The number of equal polynomial pieces along a line. 1 by default. */
  readonly spans?: number;
  /** Gauss points per span along a line. `degree + 2` by default, and at least `1.5 × degree` for splines in 3D. */
  readonly gaussPoints?: number;
  /** The functions of a degree on a simplex. In 3D the metric terms may also ask for `degree + 1`. */
  functions(simplex: Simplex, degree: number): BasisFunctions;
}
