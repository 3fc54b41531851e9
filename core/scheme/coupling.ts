/** What a plugin does at faces between two cells, where the run's own flux is not enough. */
import type { Scalar, Vector } from "../basics/expression.ts";
import type { BoundaryData } from "../slots/boundary.ts";
import type { Face } from "../slots/flux.ts";

/** A point on a face between two cells that may differ, seen from one of them. */
export interface CoupledFace extends Face {
  /** The neighbour's state, in the scales of the neighbour's own equation. */
  readonly outer: Vector;
  /** What one unit of each entry of `inner` stands for. */
  readonly innerScales: Vector;
  /** The same for `outer`. */
  readonly outerScales: Vector;
  /** The same point with the same normal, but with the neighbour's state and equation. */
  readonly beyond: Face;
  /** What the coupling's `data` gives at this point and time. */
  readonly data: readonly Scalar[];
  /** `Â_n q*` of the run's own flux against an outer state, on this face or on `beyond`. */
  flux(outer: Vector, face?: Face): Vector;
}

/** How one side of some faces sees the other. Its formulas must be linear in the two states and in the data. */
export interface Coupling {
  /** What messages call it. */
  readonly name: string;
  /** Numbers that it needs at each point and time. The normal points out of the cell on this side. */
  readonly data?: BoundaryData;
  /** Replaces the neighbour's state. Where several couplings meet, each sees what the one before it gave. */
  outer?(face: CoupledFace): Vector;
  /** The formula of `Â_n q*`, which sees every change to the neighbour's state. By default it is the run's flux. */
  across?(face: CoupledFace): Vector;
}
