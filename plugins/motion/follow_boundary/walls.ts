/** Finds the parts of the fixed boundary within which nodes can slide and leave its shape as it is. */
import { type Point, referenceCells } from "../../../core/mod.ts";
import { dot, mean, minus } from "../../shared/points.ts";
import { type Face, nodesOf, type Skeleton } from "./skeleton.ts";
import { orthonormalize, principalAxes } from "./vectors.ts";

/** A stretch of fixed boundary that is flat, or straight along one axis as a pipe is. */
export interface Wall {
  /** Orthonormal directions that lie in the wall everywhere. */
  readonly directions: readonly Point[];
  /** The angle to which the mesh tells those directions. */
  readonly slack: number;
}

/** The wall of all faces whose nodes stay where they are. */
export const HELD: Wall = { directions: [], slack: 0 };

/** Faces whose normals differ by less than 50° are taken as facets of one smooth surface. */
export const SMOOTH = Math.cos(50 * Math.PI / 180);

/** The angle below which faces differ by round-off. It is larger where they are small beside their coordinates. */
function roundOffAngle(skeleton: Skeleton, faces: readonly Face[]): number {
  let angle = 1e-6;
  for (const { corners } of faces.filter(({ corners }) => corners.length > 1)) {
    const first = skeleton.position(corners[0]);
    const size = Math.hypot(...minus(skeleton.position(corners[1]), first));
    angle = Math.max(angle, 100 * Number.EPSILON * Math.hypot(...first) / size);
  }
  return angle;
}

/** The outward unit normal of a curved face at each of its corners. */
function cornerNormals(skeleton: Skeleton, { group, cell, side }: Face): Point[] {
  const cells = skeleton.mesh.groups[group];
  const { corners, cornerWeights } = referenceCells[cells.shape];
  const weights = cells.nodeWeights ?? cornerWeights;
  const points = nodesOf(cells, cell, [...weights(corners[0]).keys()]).map((node) => skeleton.position(node));
  const own = side.map((k) => corners[k]);
  const along = own.slice(1, skeleton.dimension).map((r) => minus(r, own[0]));
  return own.map((r) => {
    const frame = [...along, minus(mean(own), mean(corners))].map((direction) => {
      const ahead = weights(r.map((x, a) => x + 1e-4 * direction[a]));
      const behind = weights(r.map((x, a) => x - 1e-4 * direction[a]));
      return r.map((_, a) => dot(minus(ahead, behind), points.map((x) => x[a] - points[0][a])));
    });
    orthonormalize(frame, skeleton.dimension);
    return frame.at(-1)!;
  });
}

/** The fixed faces, with their normals and neighbours. */
class Surface {
  /** Smaller angles are round-off. */
  readonly flat: number;
  readonly #normals = new Map<Face, Point[]>();
  readonly #around: Map<number, { face: Face; corner: number }[]>;

  constructor(readonly skeleton: Skeleton, faces: readonly Face[]) {
    this.flat = roundOffAngle(skeleton, faces);
    const corners = faces.flatMap((face) => face.corners.map((_, corner) => ({ face, corner })));
    this.#around = Map.groupBy(corners, ({ face, corner }) => skeleton.vertexOf[face.corners[corner]]);
  }

  normals(face: Face): Point[] {
    if (!this.#normals.has(face)) this.#normals.set(face, cornerNormals(this.skeleton, face));
    return this.#normals.get(face)!;
  }

  /** The faces that continue a face smoothly at its corners, and how the normal jumps there. */
  neighbours(face: Face): { face: Face; jump: Point }[] {
    return this.normals(face).flatMap((normal, k) =>
      this.#around.get(this.skeleton.vertexOf[face.corners[k]])!.flatMap((other) => {
        if (other.face.inner !== face.inner) return [];
        let theirs = this.normals(other.face)[other.corner];
        // An inner face's normal may point to either of its sides.
        if (face.inner && dot(normal, theirs) < 0) theirs = theirs.map((x) => -x);
        return dot(normal, theirs) > SMOOTH ? { face: other.face, jump: minus(normal, theirs) } : [];
      })
    );
  }

  /** Some faces, and all that can be reached from them over smooth joints and faces that `accepts` passes. */
  grow(start: readonly Face[], accepts: (face: Face) => boolean): Face[] {
    const reached = new Set(start);
    for (const from of reached) {
      for (const { face } of this.neighbours(from)) if (!reached.has(face) && accepts(face)) reached.add(face);
    }
    return [...reached];
  }

  /** The sine of the largest angle between a face and some directions. */
  misfit(face: Face, directions: readonly Point[]): number {
    return Math.max(...this.normals(face).flatMap((normal) => directions.map((along) => Math.abs(dot(normal, along)))));
  }

  /** How much misfit the faceting explains: the normals are known no better than they agree between faces. */
  noise(face: Face, direction: Point): number {
    return 2 * Math.max(0, ...this.neighbours(face).map(({ jump }) => Math.abs(dot(jump, direction))));
  }
}

/** The wall that a smooth strip of faces belongs to, and a test of whether another face continues it. */
function wallThrough(surface: Surface, strip: readonly Face[]): { wall: Wall; fits(face: Face): boolean } {
  const axes = principalAxes(strip.flatMap((face) => surface.normals(face))).map(({ axis }) => axis);
  const plane = axes.slice(0, -1);
  const inPlane = (face: Face) => surface.misfit(face, plane) < surface.flat;
  if (strip.every(inPlane)) return { wall: { directions: plane, slack: surface.flat }, fits: inPlane };
  const directions = axes.slice(0, 1);
  const most = (measure: (face: Face) => number) => strip.reduce((most, face) => Math.max(most, measure(face)), 0);
  const slack = surface.flat + most((face) => surface.misfit(face, directions));
  if (axes.length < 3 || slack > 2 * surface.flat + most((face) => surface.noise(face, axes[0]))) {
    return { wall: HELD, fits: () => false };
  }
  // Further on the facets may be coarser, but a shallow crease must not pass for faceting.
  const fits = (face: Face) =>
    surface.misfit(face, directions) < slack + Math.min(surface.noise(face, axes[0]), 10 * slack);
  return { wall: { directions, slack }, fits };
}

/** The wall of each face that does not move. Only walls that touch a given vertex slide. */
export function fixedWalls(skeleton: Skeleton, fixed: readonly Face[], isGiven: Uint8Array): Map<Face, Wall> {
  const surface = new Surface(skeleton, fixed);
  const walls = new Map<Face, Wall>();
  const touches = (face: Face) => face.corners.some((node) => isGiven[skeleton.vertexOf[node]]);
  for (const seed of fixed.filter(touches)) {
    if (walls.has(seed)) continue;
    const strip = surface.grow([seed], (face) => touches(face) && !walls.has(face));
    const { wall, fits } = wallThrough(surface, strip);
    for (const face of surface.grow(strip, (face) => !walls.has(face) && fits(face))) walls.set(face, wall);
  }
  return new Map(fixed.map((face) => [face, walls.get(face) ?? HELD]));
}
