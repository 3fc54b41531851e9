/** What checkpoints know of a run. All of it is in the mesh's own order, and none of it shows the engine's layout. */
import type { CellId, FaceId, Topology } from "../geometry/topology.ts";
import type { Identity } from "../problem/problem.ts";
import type { Ranks } from "../ranks/ranks.ts";
import type { Basis } from "../slots/basis.ts";
import type { Boundary } from "../slots/boundary.ts";
import type { Equation } from "../slots/equation.ts";
import type { Flux } from "../slots/flux.ts";
import type { MassInverse } from "../slots/mass_inverse.ts";
import type { MeshData } from "../slots/mesh.ts";
import type { MeshMotion } from "../slots/motion.ts";
import type { Place } from "../spec/place.ts";
import type { MovingSource, ParsedSpec } from "../spec/spec.ts";
import type { Meaning, TableShape } from "./header.ts";

/** A named part of the state. It becomes one section of a checkpoint. */
export interface StateTable extends TableShape {
  /** The rows that this rank has, in ascending order. */
  readonly rows: ArrayLike<number>;
  /** Whether every rank has all rows, with the same numbers. */
  readonly isCommon?: boolean;
  /**
   * Whether the run can do without stored values, because `beginLoading` sets them. A checkpoint may then lack rows or
   * the whole table, and may hold rows that this run does not keep.
   */
  readonly derivable?: boolean;
  /** Copies out the numbers of the row with this place in `rows`. */
  read(place: number, into: Float64Array): void;
  /** Copies them in. */
  write(place: number, values: Float64Array): void;
}

/** A face on the domain's boundary. */
export interface WallFace extends FaceId {
  readonly boundary: Boundary;
}

/** The run that is saved or resumed. */
export interface Subject {
  /** The name of the engine that runs. */
  readonly engine: string;
  readonly spec: ParsedSpec;
  readonly dimension: number;
  readonly ranks: Ranks;
  /** The mesh that this rank holds, and what tells its own cells and their places in the whole one. */
  readonly mesh: MeshData;
  readonly topology: Topology;
  readonly equation: Equation;
  readonly basis: Basis;
  readonly motion: MeshMotion;
  readonly flux: Flux;
  readonly massInverse: MassInverse;
  readonly sources: readonly MovingSource[];
  readonly receivers: Readonly<Record<string, Place>>;
  /** What tells each extension apart, by its name. */
  readonly identities: ReadonlyMap<string, Identity>;
  /** The lists that each extension adds to after each step, by its name. */
  readonly records: ReadonlyMap<string, readonly number[][]>;
  /** This rank's outer faces, by group, then cell, then face. */
  readonly walls: readonly WallFace[];
  /** One face of each pair that a periodic direction joins, if it is this rank's. */
  readonly periodicFaces: readonly FaceId[];
  /** For each group of the mesh, what the coefficients in its tables mean. */
  readonly meanings: readonly Meaning[];
  /** The whole state, with at most one table of a name for each group. */
  readonly tables: readonly StateTable[];
  /** For each axis, where the basis's interpolation nodes in a cell are at a time. It is valid until the next call. */
  nodePositions(cell: CellId, time: number): readonly Float64Array[];
  /** Clears the state, and sets the derivable tables to their values at a time. */
  beginLoading(time: number): void;
}
