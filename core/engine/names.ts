/** A glossary: the passes that the engine can run, and the tables that work outside the kernels reads by name. */
import type { Table } from "./storage.ts";

/** A class need not have every pass. One that lacks it is left out when it is run. */
export type PassName =
  /** Computes what stays constant, once. */
  | "prepare"
  /** Finds the fields `q` from `U`, and their traces. */
  | "recover"
  /** Finds the normals and speeds of the outer faces that move. */
  | "wall geometry"
  /** Finds the positions of their points, for users' functions. */
  | "wall points"
  /** Finds the flux on outer and coupled faces, and advances the walls' memories. */
  | "close"
  /** Adds to that flux what enters where a boundary moves outward. */
  | "inflow"
  /** Evaluates the right-hand side in the cells, and advances their state by one stage. */
  | "update"
  /** Sets the evolved weights back to what the mesh and the medium give, after a step. */
  | "reset"
  /** Finds each cell's energy. */
  | "energy"
  /** Measures how far a motion with a state has strained the cells. */
  | "strain"
  /** Measures how steep the fields are, for such a motion. */
  | "gradient";

/** The tables of a class of cells. Terms and media add others, under names of their own. */
export interface CellTables extends Record<string, Table> {
  /** The evolved unknowns: the fields times the Jacobian and any other weight. */
  readonly U: Table;
  /** The fields, as last recovered from `U`. */
  readonly q: Table;
  /** The Jacobian, which is evolved where cells move. Straight cells have none. */
  readonly J: Table;
  /** The point from which a cell's positions are measured. */
  readonly origin: Table;
  /** The undeformed position. */
  readonly X: Table;
  /** The energy, and the same product with the residual for `U`. */
  readonly energy: Table;
}

/** The tables of a class of outer or coupled faces. */
export interface FaceTables extends Record<string, Table> {
  /** What replaces the cell's own flux there. */
  readonly flux: Table;
  /** The outward normal times the area element. It is empty where the cells move. */
  readonly C: Table;
  /** The area element of the undeformed mesh. */
  readonly "rest area": Table;
}

/** The tables of a class of outer faces. */
export interface OuterFaceTables extends FaceTables {
  /** What the condition's `data` gave for this stage. */
  readonly data: Table;
  /** The condition's own evolved state. */
  readonly memory: Table;
}
