import type { Scalar, Vector } from "../basics/expression.ts";
import type { Point } from "../basics/shapes.ts";
import type { Face } from "./flux.ts";

/** A point on the domain's boundary. */
export interface BoundaryFace extends Face {
  /** What the condition's `data` gives at this point and time. */
  readonly data: readonly Scalar[];
  /** The numbers that the condition keeps at this point, if it has a `memory`. */
  readonly memory?: readonly Scalar[];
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

/**
 * Numbers that a boundary condition keeps at each point. They start at zero, and advance with the fields. They stay
 * behind when the mesh slides along the boundary. Give them about the size of the state's entries.
 */
export interface BoundaryMemory {
  /** How many. */
  readonly count: number;
  /** The formula of their time derivatives. It must be linear in the fields and in these numbers. */
  rate(face: BoundaryFace): Vector;
}

/** A boundary condition. */
export interface Boundary {
  /** Its data, if it has any. */
  readonly data?: BoundaryData;
  /** Its memory, if what it does now depends on the past. */
  readonly memory?: BoundaryMemory;
  /** Whether it holds only while the boundary moves slower than the waves. A faster one is then refused. */
  readonly subsonic?: boolean;
  /** The formula of `Â_n q*`. It is called at set-up, not at each point. */
  close(face: BoundaryFace): Vector;
}
