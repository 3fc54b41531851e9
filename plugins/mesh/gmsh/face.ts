/** One face of one cell, and what can be told of it alone. */
import { type Point, referenceCells } from "../../../core/mod.ts";
import { between, mean } from "../../shared/points.ts";
import { type Cells, type Group, nodePosition } from "./cells.ts";

/** One face of one cell. */
export interface Face {
  /** Faces are counted by group, then cell, then side. */
  readonly number: number;
  readonly group: Group;
  readonly cell: number;
  /** Its number in the reference cell. */
  readonly side: number;
  /** The node numbers of its corners. */
  readonly corners: readonly number[];
}

/** The corners of each face of a group's reference cell. */
export function sidesOf(group: Group): readonly (readonly number[])[] {
  return referenceCells[group.type.shape].faces;
}

/** +1 if the order of a side's corners gives the outward normal, and −1 if it gives the inward one. */
export function outwardSign({ type }: Group, side: number): number {
  const isSimplex = type.shape === "triangle" || type.shape === "tetrahedron";
  return isSimplex || side === 1 || side === 2 || side === 5 ? 1 : -1;
}

/** The mean of a face's corners. */
export function centreOf(cells: Cells, { corners }: Face): Point {
  return mean(corners.map((node) => nodePosition(cells, node)));
}

/** The outward normal of the flat face through the corners, with its area as its length. */
export function areaVector(cells: Cells, { group, side, corners }: Face): Point {
  const sign = outwardSign(group, side);
  const x = corners.map((node) => nodePosition(cells, node));
  if (x.length === 1) return [sign];
  if (x.length === 2) return [sign * (x[1][1] - x[0][1]), sign * (x[0][0] - x[1][0])];
  // These are the diagonals of a quadrilateral, or two edges of a triangle.
  const u = between(x[0], x[3] ?? x[1]);
  const v = between(x[1], x[2]);
  return [0, 1, 2].map((a) => sign * (u[(a + 1) % 3] * v[(a + 2) % 3] - u[(a + 2) % 3] * v[(a + 1) % 3]) / 2);
}
