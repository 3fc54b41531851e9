/**
 * Warns of parts of a mesh that touch but share no face, so that no wave passes between them. A slit within one part
 * is a thin wall that someone made on purpose, and so is a seam between parts that share a face elsewhere.
 *
 * Where two meshes of one curved seam have different nodes, the corners of the convex one lie on or just behind the
 * faces of the other. So no gap needs to be forgiven, and a real gap does not warn, however thin it is.
 */
import { formatNumbers } from "../basics/options.ts";
import type { Point } from "../basics/shapes.ts";
import type { MeshData } from "../slots/mesh.ts";
import { FaceSkin, SideSamples } from "./face_skin.ts";
import { facesOfParts, type PartFace } from "./mesh_parts.ts";

/** A face with a box around it, and the faces of other parts whose boxes meet that box. */
interface BoxedFace {
  readonly part: number;
  readonly skin: FaceSkin;
  readonly min: Point;
  readonly max: Point;
  neighbours?: Set<BoxedFace>;
}

function boxFaces(mesh: MeshData, dimension: number, faces: readonly PartFace[]): BoxedFace[] {
  const samplesOfGroup = new Map(mesh.groups.map((group) => [group, [] as SideSamples[]]));
  return faces.map(({ group, cell, side, part }) => {
    const samples = samplesOfGroup.get(group)![side] ??= new SideSamples(group, side);
    const width = group.nodes.length / group.count;
    const nodes = group.nodes.subarray(cell * width, (cell + 1) * width);
    const skin = new FaceSkin(samples, nodes, mesh.coordinates, dimension);
    const min = skin.middle.map((x, a) => skin.corners.reduce((low, corner) => Math.min(low, corner[a]), x));
    const max = skin.middle.map((x, a) => skin.corners.reduce((high, corner) => Math.max(high, corner[a]), x));
    // The margin covers a curved face's bulge. A face in 1D has no size, and needs room for round-off only.
    const margin = 0.15 * Math.max(...max.map((x, a) => x - min[a])) || skin.roundOff;
    return { part, skin, min: min.map((x) => x - margin), max: max.map((x) => x + margin) };
  });
}

/** Halves some faces by their place. A face that lies across the cut goes to both halves. */
function halves(faces: readonly BoxedFace[]): BoxedFace[][] {
  const cuts = faces[0].min.map((_, axis) => {
    const cut = Float64Array.from(faces, ({ skin }) => skin.middle[axis]).sort()[faces.length >> 1];
    return [faces.filter(({ min }) => min[axis] < cut), faces.filter(({ max }) => max[axis] >= cut)];
  });
  const larger = ([low, high]: BoxedFace[][]) => Math.max(low.length, high.length);
  return cuts.reduce((best, cut) => larger(cut) < larger(best) ? cut : best);
}

/** Fills in the faces' neighbours. The search ends at once wherever there is only one part. */
function findNeighbours(faces: readonly BoxedFace[]): void {
  if (faces.every(({ part }) => part === faces[0].part)) return;
  const pieces = faces.length > 100 ? halves(faces) : [faces];
  if (pieces.every(({ length }) => length < 0.8 * faces.length)) return pieces.forEach(findNeighbours);
  for (const face of faces) {
    for (const other of faces) {
      if (face.part !== other.part && boxesMeet(face, other)) (face.neighbours ??= new Set()).add(other);
    }
  }
}

function boxesMeet(a: BoxedFace, b: BoxedFace): boolean {
  for (let axis = 0; axis < a.min.length; axis++) {
    if (a.min[axis] > b.max[axis] || b.min[axis] > a.max[axis]) return false;
  }
  return true;
}

/** Parts that meet only at a corner or along an edge do not count: the middle or all corners must be on the other. */
function liesOnAnotherPart({ skin, neighbours }: BoxedFace): boolean {
  if (!neighbours) return false;
  const isOnOther = (x: Point) => neighbours.values().some((other) => other.skin.meets(x, skin.normal));
  return isOnOther(skin.middle) || skin.corners.every(isOnOther);
}

/** The warning, or none. `outerFaces` has the corner nodes of each face that has a cell on one side only. */
export function touchingPartsWarnings(
  mesh: MeshData,
  dimension: number,
  outerFaces: Iterable<readonly number[]>,
): string[] {
  const faces = boxFaces(mesh, dimension, facesOfParts(mesh, dimension, outerFaces));
  findNeighbours(faces);
  const touching = faces.find(liesOnAnotherPart);
  if (!touching) return [];
  return [
    `Two parts of the mesh touch at ${formatNumbers(touching.skin.middle)} but are not joined, so they do not ` +
    "communicate: no wave crosses the seam. Make them share their nodes there (in Gmsh, with BooleanFragments or " +
    "Coherence). For a wall between them, join them too, and give the faces of the seam a name and a condition",
  ];
}
