import type { Point } from "../basics/shapes.ts";
import type { MeshOutline, PartialMesh } from "./mesh.ts";

/** A motion given as a map from the undeformed point `X`. */
export interface PointMotion {
  /** Where `X` is at time `t`. */
  position(X: Point, t: number): Point;
  /** The time derivative of `position`. Without it, the solver takes finite differences. */
  velocity?(X: Point, t: number): Point;
  /**
   * Whether `X` ever moves. A cell with no such node counts as at rest, which is several times faster. `position`
   * must leave every other point exactly in place. By default every cell moves.
   */
  where?(X: Point): boolean;
}

/**
 * A motion `x = X + Σ_k shapes(X)[k] · directions(t)[k]`. It is the fastest kind, because the shapes are computed
 * once. With no terms, the mesh is at rest.
 */
export interface SeparableMotion {
  /** The weight of each term at `X`. */
  shapes(X: Point): readonly number[];
  /** The displacement of each term at time `t`. */
  directions(t: number): readonly Point[];
  /** The time derivative of `directions`. Without it, the solver takes finite differences. */
  rates?(t: number): readonly Point[];
  /** Whether its shapes may be faded out towards a boundary that has to stay at rest. Otherwise that is refused. */
  readonly mayFade?: boolean;
}

/** The nodes at which the geometry is interpolated. Every cell has its own, so those on a shared face repeat. */
export interface MeshNodes {
  /** The undeformed mesh. */
  readonly mesh: PartialMesh;
  /** For each group of cells, the reference positions of a cell's nodes. */
  readonly reference: readonly (readonly Point[])[];
  /** For each group, the cells whose nodes are listed, in that order. By default, all of them in the mesh's order. */
  readonly cells?: readonly ArrayLike<number>[];
  /** Undeformed coordinates: by group, then cell, then node, then axis. */
  readonly coordinates: Float64Array;
  /** Writes the time derivative at `t` of a function that fills an array, by finite differences that suit the step. */
  differentiate(fill: (t: number, values: Float64Array) => void, t: number, rate: Float64Array): void;
}

/** A motion that places all nodes at once, because they depend on each other. */
export interface NodalMotion {
  /**
   * For each group of the mesh, the cells that ever move. The others count as at rest, which is several times faster,
   * and `bind` is given the nodes of these cells alone, as `cells` lists them. By default every cell moves.
   */
  movingCells?(mesh: PartialMesh): readonly ArrayLike<number>[];
  /**
   * For each named boundary that the nodes follow, the position or the displacement of its point `X`. It lets the
   * solver warn of a wall that is too fast, or too slight, without placing the whole mesh.
   */
  readonly boundaryPaths?: ReadonlyMap<string, (X: Point, t: number) => Point>;
  /**
   * Whether it can place some cells without the others. Under MPI it is then given just the rank's own moving cells and
   * those at a boundary. Otherwise every rank places all.
   */
  readonly placesSomeCells?: boolean;
  /**
   * Which nodes it needs. Under MPI, a rank's mesh then has only its own cells, their neighbours, the cells at the
   * boundaries, and those with such a corner, all in their old order. Otherwise every rank keeps the whole mesh.
   */
  neededNodes?(whole: MeshOutline): (node: number) => boolean;
  /** Prepares for a set of nodes. The result fills their positions and velocities, from the time alone. */
  bind(nodes: MeshNodes): (t: number, position: Float64Array, velocity: Float64Array) => void;
}

/** How the mesh moves. */
export type MeshMotion = PointMotion | SeparableMotion | NodalMotion;
