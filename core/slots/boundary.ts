import type { Operand, Scalar, Vector } from "../basics/expression.ts";
import type { Point } from "../basics/shapes.ts";
import type { Face } from "./flux.ts";

/** A point on the domain's boundary. */
export interface BoundaryFace extends Face {
  /** What the condition's `data` gives at this point and time. */
  readonly data: readonly Scalar[];
  /** The numbers that the condition keeps at this point, if it has a `memory`. */
  readonly memory?: readonly Scalar[];
  /**
   * Present only on a wall that the wave drives: the share of the upwind penalty on the slip between the wall and the
   * fluid that the motion asks for. A light wall needs less than 1, or the step would have to be tiny.
   */
  readonly penalty?: Scalar;
  /** `Â_n q*` of the run's own flux against an outer state. */
  flux(outer: Vector): Vector;
  /** `Â_n q*` of the upwind flux against an outer state. */
  upwind(outer: Vector): Vector;
}

/** A point on a boundary that moves outward through the fluid. */
export interface InflowFace extends Face {
  /** The derivative of the cell's own state along each axis. Where a medium varies, it is that of `Q q`, over `√Q`. */
  readonly gradient: readonly Vector[];
  /** The depth of the layer that a flux acts on, which is `h / (N + 1)²` in a cell of height `h`. */
  readonly depth: Scalar;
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

/** What the wave does to a wall that it drives, in physical units. It must agree with the condition's own flux. */
export interface WallLoad {
  /** The force per area, along the normal that points out of the domain. */
  readonly push: Operand;
  /** How much that falls per unit of the wall's speed, at the full penalty. */
  readonly impedance: Operand;
  /** The energy per area and time that the field gains because the wall sweeps through it. */
  readonly swept: Operand;
}

/** A boundary condition. */
export interface Boundary {
  /** Its data, if it has any. */
  readonly data?: BoundaryData;
  /** Its memory, if what it does now depends on the past. */
  readonly memory?: BoundaryMemory;
  /** Whether it holds only while the boundary moves slower than the waves. A faster one is then refused. */
  readonly subsonic?: boolean;
  /** Whether it holds where the medium varies, having read its face's `medium` if need be. Else it is refused there. */
  readonly anyMedium?: boolean;
  /** The formula of `Â_n q*`. It is called at set-up, not at each point. */
  close(face: BoundaryFace): Vector;
  /** The formula of its load. Only a condition with one can be on a wall that the wave drives. */
  load?(face: BoundaryFace): WallLoad;
  /**
   * The formula of a state that also flows in, by the upwind flux, where the boundary moves outward through the fluid.
   * It is not used on faces that touch a sharp edge, and is no part of what a checkpoint compares.
   */
  inflow?(face: InflowFace): Vector;
}
