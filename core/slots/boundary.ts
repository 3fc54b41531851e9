import type { Scalar, Vector } from "../expression.ts";
import type { Point } from "../shapes.ts";
import type { Face } from "./flux.ts";

/** A point on the domain's boundary. */
export interface BoundaryFace extends Face {
  /** What the condition's `data` gives at this point and time. */
  readonly data: readonly Scalar[];
  /** `Â_n q*` of the run's own flux against an outer state. */
  flux(outer: Vector): Vector;
  /** `Â_n q*` of the upwind flux against an outer state. */
  upwind(outer: Vector): Vector;
}

/** Numbers that a boundary condition needs at each point and time. */
export interface BoundaryData {
  /** How many. */
  readonly count: number;
  /** Their values at the physical point `x`, where the domain's outward unit normal is `normal`. */
  at(x: Point, t: number, normal: Point): readonly number[];
}

/** A boundary condition. */
export interface Boundary {
  /** Its data, if it has any. */
  readonly data?: BoundaryData;
  /** Whether it holds only while the boundary moves slower than the waves. A faster one is then refused. */
  readonly subsonic?: boolean;
  /** The formula of `Â_n q*`. It is called at set-up, not at each point. */
  close(face: BoundaryFace): Vector;
}
