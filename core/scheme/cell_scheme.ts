/** What a class of cells has in common, and where its cells meet their neighbours. */
import type { Algebra } from "../algebra/algebra.ts";
import type { TableSpec } from "../algebra/tables.ts";
import type { Element, VolumePoints } from "../element/element.ts";
import type { FacePoint, FacePoints } from "../element/faces.ts";
import type { Scalar, Vector } from "../basics/expression.ts";
import type { Geometry } from "../geometry/cell_geometry.ts";
import { memoized } from "../basics/lists.ts";
import type { Flux, InteriorFace } from "../slots/flux.ts";
import type { MassInverse } from "../slots/mass_inverse.ts";
import { isLinear } from "./face.ts";
import type { Measure } from "./measure.ts";
import type { Physics } from "./physics.ts";

export interface CellScheme {
  readonly element: Element;
  readonly geometry: Geometry;
  readonly physics: Physics;
  readonly flux: Flux;
  readonly massInverse: MassInverse;
  /** Present if the mesh stands for a body of more dimensions. It is the same in every class. */
  readonly measure?: Measure;
  /** Whether the cells are straight and at rest, with a measure that is nowhere near zero in any of them. */
  readonly clearOfZero?: boolean;
  /** What plugins add to the equations in these cells. */
  readonly terms: readonly CellTerm[];
  /** Whether the cells move and may touch a wall. The geometry of their faces is then computed ahead and stored. */
  readonly atWalls: boolean;
  /** Present if a plugin puts the right-hand side together from its parts along the axes. */
  readonly splitting?: Splitting;
  /** The number of entries in each array of {@linkcode traceTable}. It is the same in every class. */
  readonly traceSize: number;
}

/** A cell during the pass that advances it. Every array holds coefficients. */
export interface CellView {
  /** The pass. */
  readonly algebra: Algebra;
  /** The reference operators. */
  readonly element: Element;
  /** The fields. */
  readonly q: Vector;
  /** The evolved `qJ`, or `qμ` where there are weights. */
  readonly U: Vector;
  /** `P(J f)`, or `P(μ f)` with each field's weight, where `f` gives values at some of the volume points. */
  weigh(f: (points: VolumePoints) => Vector): Vector;
  /** Where the medium varies, the speed of its waves at some of the volume points, over that of the equation's matrices. */
  readonly speedRatio?: (points: VolumePoints) => Scalar;
  /** The Jacobian, or the first field's weight `μ`. In a straight cell without weights it is a single number instead. */
  readonly J: Scalar;
}

/** Further fields that make no waves, and stay in place in the fluid while the mesh moves. They show in no result. */
export interface CarriedFields {
  /** The evolved table of their coefficients. Unlike `U`, they are not multiplied by a weight. */
  readonly name: string;
  /** How many there are. */
  readonly count: number;
  /** Their rates at a fixed place in the fluid. The formula must be linear, with constant coefficients. */
  rate(q: Vector, carried: Vector): Vector;
  /** Their values in the fluid that enters through an outer face. */
  entering(q: Vector): Vector;
}

/** A part of the equations that a plugin adds in some cells. */
export interface CellTerm {
  /** Further arrays of each cell. */
  tables?(element: Element): readonly TableSpec[];
  /** Fields of its own, which the cell advances for it. */
  readonly carried?: CarriedFields;
  /** What it adds to `dU/dt`. It also advances its own evolved tables. */
  rate(cell: CellView): Vector;
}

/** How cells at rest get their rate from one part for each matrix `A_i`. */
export interface Splitting {
  /** Further arrays of each cell. */
  readonly tables: readonly TableSpec[];
  /** The flux between two cells. Walls and couplings keep the scheme's own. It must be linear. */
  readonly flux: Flux;
  /** One axis's share of `Â_n q*`, which a wall or a coupling may have put in place of that flux. */
  share(face: InteriorFace, axis: number, flux: Vector): Vector;
  /** `dU/dt`, from what it would be with each matrix alone. It also advances its own evolved tables. */
  rate(cell: CellView, parts: readonly Vector[], jacobianAt: (points: VolumePoints) => Scalar): Vector;
}

/** The table in which neighbours find a cell's values on its faces. */
export function traceTable({ nodalFaces }: Element): string {
  return nodalFaces ? "q" : "traces";
}

/** A point at which neighbours exchange values. */
export interface TracePoint extends FacePoint {
  /** Its place among all the trace points of a cell. */
  readonly index: number;
  /** Where its value is in each array of {@linkcode traceTable}. */
  readonly entry: number;
}

export const tracePoints: (element: Element) => TracePoint[] = memoized(({ nodalFaces, faceSets }) =>
  (nodalFaces?.points ?? faceSets.flatMap(({ points }) => points))
    .map((point, index) => ({ ...point, index, entry: nodalFaces?.nodes[index] ?? index }))
);

/** Where the flux is evaluated. A flat face at rest needs no quadrature for a linear flux, which is then a polynomial. */
export const fluxPoints = memoized(({ element, geometry, flux, physics }: CellScheme): readonly FacePoints[] =>
  element.nodalFaces && geometry.kind === "straight" && !physics.weightCount && isLinear(flux, physics)
    ? [element.nodalFaces]
    : element.faceSets
);

/** Whether those points are the nodes on the faces. */
export function hasFluxAtNodes(scheme: CellScheme): boolean {
  return fluxPoints(scheme)[0] === scheme.element.nodalFaces;
}

/** The number of those points on one face. */
export function fluxPointsPerFace(scheme: CellScheme): number {
  const [{ points, layout }] = fluxPoints(scheme);
  return points.length / layout.count;
}
