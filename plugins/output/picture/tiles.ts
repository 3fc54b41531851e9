/** Pieces as flat triangles a few pixels wide, with the solution's exact value at every corner. */
import { type Point, referenceCells, type Shape } from "../../../core/mod.ts";
import { between, type Lattice, lattice } from "../shared/lattice.ts";
import { centerOf, type Piece } from "./pieces.ts";

/** The plane on which one coordinate has a given value. */
export interface Plane {
  readonly axis: number;
  readonly at: number;
}

/** What is drawn of one piece. */
export interface Tile {
  /** For each axis, the coordinate of each point. */
  readonly position: readonly (readonly number[])[];
  readonly values: readonly number[];
  /** Triangles, or segments in 1D. */
  readonly simplices: Lattice["simplices"];
  /** The piece's sides. A knot line lies between the spans of a spline. */
  readonly lines: readonly { readonly points: readonly number[]; readonly knot: boolean }[];
}

/** Reference points of a piece, and how they are joined. */
interface Pattern extends Lattice {
  readonly lines: readonly { readonly points: readonly number[]; readonly face: number }[];
}

/** A cap on the splits of an edge, so that a view far smaller than a cell stays cheap. */
const MOST_SPLITS = 256;
/** The most splits of the lattice that finds a cut. */
const MOST_COARSE = 12;
/** Points move this share towards their piece's middle, so that in a like mesh they are on the same side of a jump. */
const INSET = 1e-6;

/** Remembers what `make` gives for each shape and count. */
function cached<T>(make: (shape: Shape, n: number) => T): (shape: Shape, n: number) => T {
  const made: Record<string, T> = {};
  return (shape, n) => made[`${shape} ${n}`] ??= make(shape, n);
}

function isOn(face: readonly number[], cornerWeights: readonly number[]): boolean {
  return face.reduce((sum, corner) => sum + cornerWeights[corner], 0) > 1 - 1e-12;
}

/** A whole 1D or 2D cell, split `n` times along each edge. */
function split(shape: Shape, n: number): Pattern {
  const { faces, cornerWeights } = referenceCells[shape];
  const { points, simplices } = lattice(shape, n);
  const weights = points.map(cornerWeights);
  const lines = faces.map((corners, face) => ({
    face,
    points: [...points.keys()].filter((k) => isOn(corners, weights[k]))
      .sort((a, b) => weights[a][corners[0]] - weights[b][corners[0]]),
  }));
  return { points, simplices, lines };
}

/** The pattern of a triangle, laid on a triangle inside a 3D cell. It keeps the lines that lie on the cell's faces. */
function laid({ points, simplices, lines }: Pattern, [a, b, c]: readonly Point[], shape: Shape): Pattern {
  const { faces, cornerWeights } = referenceCells[shape];
  const weights = [a, b, c].map(cornerWeights);
  const faceOf = (side: number) =>
    faces.findIndex((face) => referenceCells.triangle.faces[side].every((k) => isOn(face, weights[k])));
  return {
    points: points.map(([r, s]) => a.map((x, axis) => x + (b[axis] - x) * (r + 1) / 2 + (c[axis] - x) * (s + 1) / 2)),
    simplices,
    lines: lines.map(({ points, face }) => ({ points, face: faceOf(face) })).filter(({ face }) => face >= 0),
  };
}

/** The triangles, in reference coordinates, in which a plane cuts a lattice in a piece. */
function cut(piece: Piece, { points, simplices }: Lattice, { axis, at }: Plane): Point[][] {
  const height = points.map((r) => piece.at(r)[axis] - at);
  const crossing = (a: number, b: number) => between(points[a], points[b], height[a] / (height[a] - height[b]));
  return simplices.flatMap((corners) => {
    const below = corners.filter((k) => height[k] < 0);
    const above = corners.filter((k) => height[k] >= 0);
    const found = below.flatMap((a) => above.map((b) => crossing(a, b)));
    return found.slice(2).map((_, k) => found.slice(k, k + 3));
  });
}

function tile(piece: Piece, { points, simplices, lines }: Pattern): Tile {
  const center = centerOf(piece.shape);
  const columns = [...center, 0].map((): number[] => []);
  for (const r of points) piece.at(between(r, center, INSET)).forEach((value, k) => columns[k].push(value));
  return {
    position: columns.slice(0, -1),
    values: columns.at(-1)!,
    simplices,
    lines: lines.map(({ points, face }) => ({ points, knot: piece.knots[face] })),
  };
}

function spread(values: readonly number[]): number {
  return Math.max(...values) - Math.min(...values);
}

/** How many parts of about the size `grain` fit along a piece. */
function splitsOf({ extent }: Piece, grain: number): number {
  return Math.min(Math.ceil(Math.max(...extent.map(spread)) / grain), MOST_SPLITS);
}

/** Tiles for whole pieces in 1D or 2D. `grain` is the size of a flat part. */
export function flatTiles(pieces: readonly Piece[], grain: number): Tile[] {
  const pattern = cached(split);
  return pieces.map((piece) => tile(piece, pattern(piece.shape, splitsOf(piece, grain))));
}

/** Tiles for the cut of a plane through 3D pieces. A coarse lattice finds the cut, which is then refined. */
export function sliceTiles(pieces: readonly Piece[], grain: number, plane: Plane): Tile[] {
  const coarse = cached(lattice);
  const pattern = cached(split);
  return pieces.flatMap((piece) => {
    const splits = splitsOf(piece, grain);
    const n = Math.min(Math.ceil(splits / 4), MOST_COARSE);
    return cut(piece, coarse(piece.shape, n), plane).map((corners) => {
      const share = Math.max(...corners[0].map((_, axis) => spread(corners.map((r) => r[axis])))) / 2;
      return tile(piece, laid(pattern("triangle", Math.ceil(share * splits - 1e-3) || 1), corners, piece.shape));
    });
  });
}
