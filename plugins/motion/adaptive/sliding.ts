/**
 * The directions in which each vertex may move. On a surface, those are the ones that are tangent to all of its faces
 * everywhere: along a flat wall, or along the axis of a pipe. So a surface keeps its shape exactly.
 */
import { type MeshData, type Point, referenceCells, type SurfaceFace } from "../../../core/mod.ts";
import { dot, memoized, times } from "../../../core/unstable.ts";
import { without } from "../follow_boundary/vectors.ts";
import { nodeWeightsOf, slopesOf, tangentOf } from "./tangents.ts";
import type { Vertices } from "./vertices.ts";

/** Directions that differ by less than this angle are the same, up to the round-off of a mesher. */
const PARALLEL = 1e-8;

/** The weights of a face's or an edge's corners at the points where it is looked at. They have no symmetry. */
const SAMPLES = [[1, 2, 3, 5], [9, 1, 2, 1], [1, 11, 1, 3], [2, 1, 13, 1], [3, 2, 1, 14], [7, 6, 1, 2]];

/** A face of a cell, or a part of that face's border, as some of the cell's corners. */
interface Piece {
  readonly group: number;
  readonly cell: number;
  readonly corners: readonly number[];
}

/** Adds what is new in some unit vectors to an orthonormal basis. */
function extend(basis: Point[], vectors: readonly Point[]): Point[] {
  for (const vector of vectors) {
    const rest = without(without(vector, basis), basis);
    const length = Math.hypot(...rest);
    if (length > PARALLEL) basis.push(rest.map((x) => x / length));
  }
  return basis;
}

function unit(vector: Point): Point {
  const length = Math.hypot(...vector);
  return vector.map((x) => x / length);
}

function axesOf(dimension: number): Point[] {
  return times(dimension, (axis) => times(dimension, (other) => +(axis === other)));
}

/** The unit vectors that make an orthonormal basis complete. Each is taken from the axis that has the most left. */
function complementOf(given: readonly Point[], dimension: number): Point[] {
  const basis = [...given];
  while (basis.length < dimension) {
    const rests = axesOf(dimension).map((axis) => without(axis, basis));
    basis.push(unit(rests.reduce((best, rest) => dot(rest, rest) > dot(best, best) ? rest : best)));
  }
  return basis.slice(given.length);
}

/** Returns a function that gives the normals of a piece at several of its points. */
function normalFinder(mesh: MeshData, dimension: number): (piece: Piece) => Point[] {
  const stencilsOf = memoized((key: string) => {
    const [group, ...corners] = key.split(",").map(Number);
    const ends = corners.map((corner) => referenceCells[mesh.groups[group].shape].corners[corner]);
    return SAMPLES.map((weights) => {
      const total = ends.reduce((sum, _, k) => sum + weights[k], 0);
      const r = times(dimension, (axis) => ends.reduce((sum, end, k) => sum + weights[k] * end[axis], 0) / total);
      // The first corner's neighbours come next in the list, so these ways span the piece.
      const ways = ends.slice(1, 3).map((end) => r.map((x, axis) => x + end[axis] - ends[0][axis]));
      return ways.map((to) => slopesOf(nodeWeightsOf(mesh.groups[group]), r, to));
    });
  });
  return ({ group, cell, corners }) =>
    stencilsOf([group, ...corners].join()).flatMap((stencil) => {
      const tangents = stencil.map((slopes) => unit(tangentOf(mesh, group, cell, slopes)));
      return complementOf(extend([], tangents), dimension);
    });
}

/** The corners of each part of a face's outline: its ends in 2D, and its edges in 3D. */
function outlineOf(corners: readonly number[]): number[][] {
  if (corners.length < 3) return corners.map((corner) => [corner]);
  const ring = corners.length === 4 ? [corners[0], corners[1], corners[3], corners[2]] : corners;
  return ring.map((corner, k) => [ring.at(k - 1)!, corner]);
}

export class Sliding {
  /** Whether any vertex may move at all. */
  readonly allowsMotion: boolean;
  /** The vertices that are not free. */
  readonly #bound: Int32Array;
  /** For each of them, the matrix that leaves of a vector what is allowed. */
  readonly #projections: Float64Array;
  readonly #dimension: number;

  /** The vertices of the `resting` cells do not move at all. */
  constructor(vertices: Vertices, faces: readonly SurfaceFace[], resting: readonly number[]) {
    const { mesh, dimension, firstCells } = vertices;
    const axes = axesOf(dimension);
    const normalsOf = normalFinder(mesh, dimension);
    const verticesOf = ({ group, cell, corners }: Piece) =>
      corners.map((corner) => vertices.of(firstCells[group] + cell)[corner]);
    const keyOf = (piece: Piece) => verticesOf(piece).sort((a, b) => a - b).join();
    const forbidden = new Map<number, Point[]>();
    const forbid = (some: Iterable<number>, directions: readonly Point[]) => {
      for (const vertex of some) forbidden.set(vertex, extend(forbidden.get(vertex) ?? [], directions));
    };

    const pieces = faces.map((face) => ({
      ...face,
      corners: referenceCells[mesh.groups[face.group].shape].faces[face.face],
    }));
    for (const piece of pieces) forbid(verticesOf(piece), piece.rests ? axes : normalsOf(piece));
    // Where a surface ends, as a piston does in its baffle, that outline keeps its shape too.
    const outlines = pieces.flatMap((piece) =>
      outlineOf(piece.corners).map((corners) => ({ ...piece, corners, owner: keyOf(piece) }))
    );
    for (const meeting of Map.groupBy(outlines, (outline) => `${outline.surface}: ${keyOf(outline)}`).values()) {
      const [outline] = meeting;
      if (meeting.every(({ owner }) => owner === outline.owner)) forbid(verticesOf(outline), normalsOf(outline));
    }
    for (const cell of resting) forbid(vertices.of(cell), axes);

    this.allowsMotion = forbidden.size < vertices.count || forbidden.values().some(({ length }) => length < dimension);
    this.#dimension = dimension;
    this.#bound = Int32Array.from(forbidden.keys());
    this.#projections = Float64Array.from([...forbidden.values()].flatMap((normals) => {
      const allowed = complementOf(normals, dimension);
      return axes.flatMap((_, a) => axes.map((_, b) => allowed.reduce((sum, along) => sum + along[a] * along[b], 0)));
    }));
  }

  /** Takes from a field all that would move a surface. */
  restrict(field: Float64Array): void {
    const d = this.#dimension;
    const bound = this.#bound;
    const projections = this.#projections;
    const given = new Float64Array(d);
    for (let k = 0; k < bound.length; k++) {
      for (let axis = 0; axis < d; axis++) given[axis] = field[bound[k] * d + axis];
      for (let row = 0; row < d; row++) {
        let allowed = 0;
        for (let axis = 0; axis < d; axis++) allowed += projections[(k * d + row) * d + axis] * given[axis];
        field[bound[k] * d + row] = allowed;
      }
    }
  }
}
