/** How an array of a run is declared. Its storage, its place in the state and in a checkpoint follow from this. */

/**
 * - `evolved`: part of the state that a stepper advances.
 * - `derived`: written by a pass in each stage. Other cells and faces may read it through links.
 * - `given`: written by JavaScript before each stage, from a user's function.
 * - `constant`: written once, at set-up.
 */
export type Role = "evolved" | "derived" | "given" | "constant";

/** Some arrays of equal size for each member of a class of cells or faces, or once for the whole run. */
export interface TableSpec {
  /** What kernels and checkpoints call it. */
  readonly name: string;
  /** Who writes it, and when. */
  readonly role: Role;
  /** The number of arrays. */
  readonly arrays: number;
  /** The number of entries in each array. */
  readonly size: number;
  /** Whether the run has it once, for all cells. Its arrays then have one entry each. */
  readonly global?: boolean;
  /** Marks evolved numbers in which the equations are not linear. The automatic step neither scales nor disturbs them. */
  readonly nonlinear?: boolean;
}

/** The name under which the stepper's second register for an evolved table is read. */
export function residualOf(table: string): string {
  return `${table} residual`;
}

/** The numbers `a`, `dt` and `b` of a low-storage stage. */
export const STAGE: TableSpec = { name: "stage", role: "given", arrays: 3, size: 1, global: true };
