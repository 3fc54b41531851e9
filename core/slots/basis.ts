import type { Point, Shape, Simplex } from "../basics/shapes.ts";

/** The basis functions at one point. */
export interface BasisValues {
  /** The number of the first function listed; those not listed are zero. 0 by default. */
  readonly first?: number;
  /** The value of each function. */
  readonly values: readonly number[];
  /** For each reference coordinate, the derivative of each function. */
  readonly derivatives: readonly (readonly number[])[];
  /**
   * For a basis of several spans whose derivatives reach further than its values, as projected derivatives do: the
   * number of the first function that `derivatives` lists. By default they list the same functions as `values`.
   */
  readonly firstDerivative?: number;
}

/** A quadrature rule on a reference cell. */
export interface QuadratureRule {
  /** The points, in reference coordinates. */
  readonly points: readonly Point[];
  /** The weight of each point. They are positive, and add up to the reference cell's measure. */
  readonly weights: readonly number[];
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
  /**
   * The scheme's rule inside a triangle or a tetrahedron. It must be exact to degree `2 × degree + 1`. By default, and
   * where this gives `undefined`, it is Xiao and Gimbutas's rule of that degree.
   */
  quadrature?(simplex: Exclude<Simplex, "line">): QuadratureRule | undefined;
}
