/** The cells as an extension sees them before the classes are formed, and the cells that it may add. */
import type { Point } from "../basics/shapes.ts";
import type { Element } from "../element/element.ts";
import type { CellNodes } from "../geometry/cell_nodes.ts";
import { cellCentre } from "../geometry/ordering.ts";
import type { CellId, Topology } from "../geometry/topology.ts";
import type { Condition, OuterFace } from "../scheme/boundaries.ts";
import type { CellScheme } from "../scheme/cell_scheme.ts";
import type { Coupling } from "../scheme/coupling.ts";
import type { Measure } from "../scheme/measure.ts";
import type { Physics } from "../scheme/physics.ts";
import type { Equation } from "../slots/equation.ts";
import type { Flux } from "../slots/flux.ts";
import type { CellGroup, MeshData } from "../slots/mesh.ts";
import type { MeshMotion } from "../slots/motion.ts";
import type { Context } from "../spec/registry.ts";

/** A cell, before the classes are formed. */
export interface CellInfo extends CellId {
  /** The mesh, with the faces that meet. */
  readonly topology: Topology;
  /** The mean of its undeformed corners. */
  centre(): Point;
}

export function cellInfo(topology: Topology, { group, cell }: CellId): CellInfo {
  return { group, cell, topology, centre: () => cellCentre(topology.mesh, group, cell) };
}

/** Gives the scheme of some cells from what it would otherwise be. */
export type SchemeChange = (scheme: CellScheme) => CellScheme;

/** An equation that takes the place of the spec's in some cells. It must have the same fields. */
export interface LocalEquation {
  /** What messages call those cells. */
  readonly name: string;
  /** The equation. Extensions that are attached to it act in those cells alone. */
  readonly equation: Equation;
  /** Whether a cell is one of them. */
  holdsIn(cell: CellInfo): boolean;
}

/** The user's undeformed mesh with its elements and conditions, before the classes are formed. */
export interface UserCells {
  /** The mesh, with the faces that meet. */
  readonly topology: Topology;
  /** The box around it. */
  readonly bounds: Context["bounds"];
  /** The element of each group. */
  readonly elements: readonly Element[];
  /** Where the nodes of each group's cells are. */
  readonly nodes: readonly CellNodes[];
  /** The outer faces. */
  readonly boundary: readonly OuterFace[];
  /** The run's equation. */
  readonly physics: Physics;
  /** Present if the mesh stands for a body of more dimensions. */
  readonly measure?: Measure;
  /** The run's flux. */
  readonly flux: Flux;
  /** Adds to the run's warnings. */
  warn(message: string): void;
}

/** Hidden cells of one shape, which the user's mesh has too. They list only their corners. */
export interface HiddenGroup extends CellGroup {
  /** For each cell, the user's cell whose medium it continues. */
  readonly parents: readonly CellId[];
  /** How their scheme differs, once the other extensions have changed it. */
  readonly change: SchemeChange;
  /** How far each reference point of a cell is from where its corners would put it, unless that is nowhere. */
  bendOf(cell: number): ((r: Point) => Point) | undefined;
}

/** Cells at rest around the user's mesh. They take part in each stage, but show in no result. */
export interface HiddenCells {
  /** The coordinates of further nodes, which are numbered after the user's. */
  readonly coordinates: Float64Array;
  /** The groups, which are numbered after the user's. */
  readonly groups: readonly HiddenGroup[];
  /** The box around all nodes. */
  readonly bounds: Context["bounds"];
  /** Their outer faces, by corners. One between two hidden cells is a wall on both its sides. */
  readonly walls: readonly { readonly corners: readonly number[]; readonly condition: Condition }[];
  /** The mesh's periodic directions, with the further nodes. */
  readonly periodic?: MeshData["periodic"];
  /** What acts on the hidden side of the faces that they share with the user's cells. */
  readonly coupling?: Coupling;
  /** The point of the user's boundary that a point of a hidden cell continues. Its medium is the one there. */
  footOf(cell: CellId, x: Point): Point;
  /** The motion that the run takes in place of the spec's. */
  adaptMotion?(motion: MeshMotion): MeshMotion;
}
