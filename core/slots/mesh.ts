import type { Point, Shape } from "../basics/shapes.ts";

/** A number of cells of one shape. */
export interface CellCount {
  /** Their shape. */
  readonly shape: Shape;
  /** How many there are. */
  readonly count: number;
}

/** Cells that share a shape and a geometric order. Each has a positive Jacobian. */
export interface CellGroup extends CellCount {
  /** The node numbers of each cell in turn: first its corners, in the reference cell's order, then any others. */
  readonly nodes: Int32Array;
  /** The weight of each of a cell's nodes at reference point `r`. By default, cells have only corners. */
  nodeWeights?(r: Point): readonly number[];
  /** The number that messages give each cell. By default, its place in the mesh, counted from 0. */
  readonly tags?: ArrayLike<number>;
}

/** The cells and boundaries of an undeformed mesh. */
export interface MeshData {
  /** The coordinates of each node in turn. */
  readonly coordinates: Float64Array;
  /** The cells. */
  readonly groups: readonly CellGroup[];
  /**
   * The faces of each named boundary, each as its corners' node numbers in any order. A face may have several names,
   * or none. A face between two cells becomes a wall on both its sides if the spec gives its name a condition.
   */
  readonly boundaries: ReadonlyMap<string, readonly (readonly number[])[]>;
  /** For each periodic direction, the node on the far side that matches each corner node on the near side. */
  readonly periodic?: readonly ReadonlyMap<number, number>[];
  /** The cells of each named region, numbered from 0 through all groups in turn. */
  readonly regions?: ReadonlyMap<string, ArrayLike<number>>;
  /** What the user should know about this mesh, each with its remedy. They join the run's warnings. */
  readonly warnings?: readonly string[];
}

/** The mesh as one process holds it: the whole, or under MPI a part. */
export interface PartialMesh extends MeshData {
  /**
   * Present in a part that has every cell along the whole mesh's boundaries. It tells whether a face that meets no cell
   * here is an outer one, or meets a cell that the part lacks.
   */
  isOuter?(group: number, cell: number, face: number): boolean;
}

/** A group whose cells' nodes are computed when they are asked for. */
export interface OutlineGroup extends Omit<CellGroup, "nodes"> {
  /** How many nodes a cell has. */
  readonly nodesPerCell: number;
  /** The number of node `k` of a cell. */
  node(cell: number, k: number): number;
}

/** The same as {@linkcode MeshData}, with functions in place of its large arrays. */
export interface MeshOutline extends Omit<MeshData, "coordinates" | "groups"> {
  /** How many nodes there are. */
  readonly nodeCount: number;
  /** One coordinate of a node. */
  coordinate(node: number, axis: number): number;
  /** The cells. */
  readonly groups: readonly OutlineGroup[];
}

/** A conforming mesh. It tells its size first, so that one that is too large is refused before it is built. */
export interface Mesh {
  /** The number of coordinates: 1, 2 or 3. */
  readonly dimension: number;
  /** The shape and size of each group that `build` returns. */
  readonly census: readonly CellCount[];
  /** Makes the cells. */
  build(): MeshData;
  /** Describes the same cells without making them, so that under MPI each rank builds only its own part. */
  outline?(): MeshOutline;
}
