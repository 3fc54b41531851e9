/** Cells as flat pieces a few pixels wide, with the solution's exact value at every corner. */
import {
  type CellValues,
  type Point,
  referenceCells,
  type Shape,
  type Snapshot,
  type SnapshotGroup,
} from "../../../core/mod.ts";
import type { Pair } from "./font.ts";
import { type Lattice, lattice } from "./lattice.ts";

/** The plane on which one coordinate has a given value. */
export interface Plane {
  readonly axis: number;
  readonly at: number;
}

/** A line of the mesh: the side of a cell, or a knot line between the spans of a spline. */
export interface MeshLine {
  readonly points: readonly number[];
  readonly knot: boolean;
}

/** How to join the points of a tile. */
interface Pattern {
  /** Triangles, or segments in 1D. */
  readonly simplices: Lattice["simplices"];
  readonly lines: readonly MeshLine[];
}

/** What is drawn of one cell. */
export type Tile = CellValues & Pattern;

/** A cell, with the interval that it roughly covers on each axis. */
export interface Surveyed {
  readonly group: SnapshotGroup;
  readonly cell: number;
  readonly extent: readonly Pair[];
}

/** Pieces along an edge are capped, so that a view far smaller than a cell stays cheap. */
const MOST_PIECES = 384;

/** The smallest interval that holds some lists of numbers. NaN is passed over. */
export function hull(lists: Iterable<Iterable<number>>): Pair {
  let low = Infinity, high = -Infinity;
  for (const values of lists) {
    for (const value of values) {
      if (value < low) low = value;
      if (value > high) high = value;
    }
  }
  return [low, high];
}

/** Remembers what `make` gives for each group and count. */
function cached<T>(make: (group: SnapshotGroup, n: number) => T): (group: SnapshotGroup, n: number) => T {
  const made = new Map<SnapshotGroup, T[]>();
  return (group, n) => {
    if (!made.has(group)) made.set(group, []);
    return made.get(group)![n] ??= make(group, n);
  };
}

/** Finds where every cell lies. */
export function survey({ groups, dimension }: Snapshot): Surveyed[] {
  return groups.flatMap((group) => {
    const values = group.at(lattice(group.shape, Math.max(group.spans, dimension === 3 ? 2 : 4)).points);
    return Array.from(
      { length: group.count },
      (_, cell) => ({ group, cell, extent: values(cell).position.map((x) => hull([x])) }),
    );
  });
}

function onOneFace(shape: Shape, points: readonly Point[]): boolean {
  const { faces, cornerWeights } = referenceCells[shape];
  const weights = points.map(cornerWeights);
  return faces.some((face) => weights.every((w) => face.reduce((sum, corner) => sum + w[corner], 0) > 1 - 1e-12));
}

function onOneKnot(spans: number, points: readonly Point[]): boolean {
  return points[0].some((first, axis) => {
    const knot = Math.round((first + 1) * spans / 2) * 2 / spans - 1;
    return points.every((r) => Math.abs(r[axis] - knot) < 1e-12);
  });
}

function blend(corners: readonly Point[], weights: readonly number[]): Point {
  return corners[0].map((_, axis) => weights.reduce((sum, w, k) => sum + w * corners[k][axis], 0));
}

/** The points of a split segment or triangle that lie on each of its faces, in order along it. */
function sides(shape: Shape, { points }: Lattice): number[][] {
  const { faces, cornerWeights } = referenceCells[shape];
  const weights = points.map(cornerWeights);
  return faces.map((face) =>
    [...points.keys()]
      .filter((k) => face.reduce((sum, corner) => sum + weights[k][corner], 0) > 1 - 1e-9)
      .sort((a, b) => weights[a][face[0]] - weights[b][face[0]])
  );
}

/** Splits segments or triangles of a reference cell `n` times along each edge, and gives them in any cell. */
function refine(group: SnapshotGroup, pieces: readonly (readonly Point[])[], n: number): (cell: number) => Tile {
  const shape = pieces[0].length === 2 ? "line" : "triangle";
  const { faces, cornerWeights } = referenceCells[shape];
  const fine = lattice(shape, n), fineSides = sides(shape, fine);
  const moved = (points: readonly number[], piece: number) => points.map((k) => k + piece * fine.points.length);
  const simplices = pieces.flatMap((_, piece) => fine.simplices.map((corners) => moved(corners, piece)));
  const lines = pieces.flatMap((corners, piece) =>
    faces.flatMap((face, side) => {
      const ends = face.map((k) => corners[k]);
      const knot = !onOneFace(group.shape, ends);
      return knot && !onOneKnot(group.spans, ends) ? [] : [{ points: moved(fineSides[side], piece), knot }];
    })
  );
  const values = group.at(pieces.flatMap((corners) => fine.points.map((r) => blend(corners, cornerWeights(r)))));
  return (cell) => ({ ...values(cell), simplices, lines });
}

/** The triangles, in reference coordinates, in which a plane cuts a lattice whose points lie at these heights. */
function cut({ points, simplices }: Lattice, height: Float64Array, at: number): Point[][] {
  const crossing = (a: number, b: number) => {
    const share = (at - height[a]) / (height[b] - height[a]);
    return blend([points[a], points[b]], [1 - share, share]);
  };
  return simplices.flatMap((corners) => {
    const below = corners.filter((k) => height[k] < at), above = corners.filter((k) => height[k] >= at);
    const found = below.flatMap((a) => above.map((b) => crossing(a, b)));
    return found.slice(2).map((_, k) => found.slice(k, k + 3));
  });
}

/** How many pieces of about the size `grain` fit along one span of a cell. */
function piecesPerSpan({ group, extent }: Surveyed, grain: number): number {
  const pieces = Math.max(...extent.map(([low, high]) => (high - low) / grain));
  return Math.ceil(Math.max(1, Math.min(pieces, MOST_PIECES)) / group.spans);
}

/** Tiles for whole cells in 1D or 2D. `grain` is the size of a piece. */
export function flatTiles(cells: readonly Surveyed[], grain: number): Tile[] {
  const prepared = cached((group, n) => {
    const { points, simplices } = lattice(group.shape, group.spans);
    return refine(group, simplices.map((corners) => corners.map((k) => points[k])), n);
  });
  return cells.map((found) => prepared(found.group, piecesPerSpan(found, grain))(found.cell));
}

/** Tiles for the cut of a plane through 3D cells. A coarse lattice finds the cut, which is then refined. */
export function sliceTiles(cells: readonly Surveyed[], grain: number, { axis, at }: Plane): Tile[] {
  const prepared = cached((group, n) => {
    const coarse = lattice(group.shape, n * group.spans);
    return { coarse, values: group.at(coarse.points) };
  });
  return cells.flatMap((found) => {
    const { group, cell, extent } = found;
    const [low, high] = extent[axis], bulge = (high - low) / 4;
    if (at < low - bulge || at > high + bulge) return [];
    const pieces = piecesPerSpan(found, grain);
    const n = Math.min(Math.ceil(pieces / 3), Math.ceil(12 / group.spans));
    const { coarse, values } = prepared(group, n);
    const triangles = cut(coarse, values(cell).position[axis], at);
    return triangles.length === 0 ? [] : [refine(group, triangles, Math.ceil(pieces / n))(cell)];
  });
}
