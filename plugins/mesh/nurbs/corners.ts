/** Numbers the corners of cells, so that neighbours share theirs. */
import type { Point, ReferenceCell } from "../../../core/mod.ts";
import { PointTree } from "../shared/point_tree.ts";
import { distance } from "../../shared/points.ts";
import type { Piece } from "./piece.ts";
import { pointOn, type Side, sidesOf } from "./sides.ts";

/** A face of the mesh, with the one or two sides of cells that lie on it. */
export interface Face {
  readonly corners: readonly number[];
  readonly sides: Side[];
}

/** How the cells hang together. */
export interface Corners {
  readonly points: readonly Point[];
  /** For each cell, the numbers of its corners among the points. */
  readonly ofCells: readonly (readonly number[])[];
  readonly faces: readonly Face[];
}

/**
 * Merges the corners that coincide. The solver tells faces by their corners, so there is no result if two different
 * faces have the same ones, as the two halves of a circle do. The cells must then be divided.
 */
export function numberCorners(cells: readonly Piece[], shape: ReferenceCell, tolerance: number): Corners | undefined {
  const all = cells.flatMap((cell) => shape.corners.map((r) => cell.position(r)));
  const tree = new PointTree(all);
  const points: Point[] = [];
  const numbers: number[] = [];
  all.forEach((x, k) => {
    const first = Math.min(...tree.search(x, x, tolerance));
    numbers.push(first < k ? numbers[first] : points.push(x) - 1);
  });
  const ofCells = cells.map((_, cell) => shape.corners.map((_, k) => numbers[cell * shape.corners.length + k]));
  if (ofCells.some((corners) => new Set(corners).size < corners.length)) return undefined;

  const faces = new Map<string, Face>();
  for (const [k, side] of sidesOf(cells).entries()) {
    const corners = shape.faces[side.side].map((corner) => ofCells[Math.floor(k / shape.faces.length)][corner]);
    const key = corners.toSorted((a, b) => a - b).join();
    const known = faces.get(key);
    if (known && distance(pointOn(known.sides[0]), pointOn(side)) > 2 * tolerance) return undefined;
    if (known) known.sides.push(side);
    else faces.set(key, { corners, sides: [side] });
  }
  return { points, ofCells, faces: [...faces.values()] };
}
