/**
 * A wall's memory stays where it is while the mesh slides along the wall. Seen from a point of the mesh with the
 * velocity `w`, it then changes by `w·∇m` as well. This finds that term by an upwind DG method on the wall itself.
 */
import { Workspace } from "../algebra/workspace.ts";
import { dot, largest, memoized, pick, times } from "../basics/lists.ts";
import type { Element } from "../element/element.ts";
import { type FaceSpace, faceSpace } from "../element/face_space.ts";
import type { FaceClass } from "../engine/classes.ts";
import type { Problem } from "../problem/problem.ts";
import { MEMORY_DRIFT, MEMORY_SCALE } from "../scheme/face_kernel.ts";

/** A face counts as at rest below this share of the wave speed, since a derived velocity magnifies round-off. */
const AT_REST = 1e-9;

/** Faces whose normals have a smaller product meet at a corner, or are the two sides of a thin wall. */
const LEAST_ALIGNMENT = 0.1;

interface WallFace {
  readonly faces: FaceClass;
  readonly slot: number;
  readonly space: FaceSpace;
  /** What lies across each edge, unless the wall ends there. */
  readonly neighbours: (Neighbour | undefined)[];
  /** The memory at the space's samples, in this stage. */
  values: Float64Array[];
  coefficients: Float64Array[];
}

interface Neighbour {
  readonly face: WallFace;
  /** Its sample at each of the edge's points. */
  readonly samples: readonly number[];
}

const spaceOf = memoized((element: Element) => memoized((face: number) => faceSpace(element, face)));

/** Tells each face which others continue its wall. */
function joinFaces({ topology, walls }: Problem, all: readonly WallFace[]): void {
  const sides = all.flatMap((face) => {
    const { faces, slot, space } = face;
    const corners = topology.corners(faces.members[slot].id);
    const [{ normal }] = walls.pointsOf(faces, slot);
    return space.edges.map((edge, index) => {
      const nodes = (topology.mesh.periodic ?? []).reduce(
        (ends, images) => ends.every((node) => images.has(node)) ? ends.map((node) => images.get(node)!) : ends,
        edge.corners.map((corner) => corners[corner]),
      );
      const key = JSON.stringify([faces.condition.name, faces.tables.memory.arrays, nodes.toSorted((a, b) => a - b)]);
      return { face, index, nodes, normal, key };
    });
  });
  for (const meeting of Map.groupBy(sides, ({ key }) => key).values()) {
    for (const own of meeting) {
      const other = meeting.find((side) => side !== own && dot(side.normal, own.normal) > LEAST_ALIGNMENT);
      if (!other) continue;
      const { pointsPerEdge } = other.face.space;
      const first = other.face.faces.tables.memory.size + other.index * pointsPerEdge;
      const samples = times(pointsPerEdge, (k) => first + k);
      if (other.nodes[0] !== own.nodes[0]) samples.reverse();
      own.face.neighbours[own.index] = { face: other.face, samples };
    }
  }
}

/** The mesh's velocity in the face's own coordinates, at the samples. A face at rest has none. */
function slidingOf({ mesh }: Problem, work: Workspace, { faces, slot, space }: WallFace): Float64Array[] | undefined {
  const { face, cellSlot } = faces.members[slot];
  const { set, places } = faces.cells.element.faces[face];
  const onFace = (field: Float64Array) => work.apply(space.project, pick(work.apply(set.V, field), places));
  const cell = mesh.local(work, faces.cells, cellSlot);
  const velocity = cell.velocity.map((component) => work.apply(space.V, onFace(component)));
  if (largest(velocity.map(largest)) < AT_REST * faces.cells.scheme.physics.waveSpeed) return undefined;
  const x = cell.x.map(onFace);
  const tangents = space.D.map((D) => x.map((coordinate) => work.apply(D, coordinate)));
  const [first, second] = tangents;
  const sliding = tangents.map(() => work.take(velocity[0].length));
  for (let i = 0; i < velocity[0].length; i++) {
    const along = productAt(i, first, velocity);
    const length = productAt(i, first, first);
    sliding[0][i] = along / length;
    if (!second) continue;
    const skew = productAt(i, first, second) / length;
    sliding[1][i] = (productAt(i, second, velocity) - skew * along) /
      (productAt(i, second, second) - skew ** 2 * length);
    sliding[0][i] -= skew * sliding[1][i];
  }
  return sliding;
}

/** The scalar product of two vectors at one sample. */
function productAt(sample: number, a: readonly Float64Array[], b: readonly Float64Array[]): number {
  let total = 0;
  for (let axis = 0; axis < a.length; axis++) total += a[axis][sample] * b[axis][sample];
  return total;
}

/** `w·∇m` at the quadrature points, for each number of the memory. */
function driftOf(work: Workspace, face: WallFace, sliding: readonly Float64Array[]): Float64Array[] {
  const { edges, pointsPerEdge, D, lift } = face.space;
  const points = face.faces.tables.memory.size;
  return face.values.map((own, array) => {
    const gradient = D.map((derivative) => work.apply(derivative, face.coefficients[array]));
    const integrand = work.take(own.length);
    for (let i = 0; i < points; i++) integrand[i] = productAt(i, sliding, gradient);
    edges.forEach(({ normal }, edge) => {
      const neighbour = face.neighbours[edge];
      for (let k = 0; k < pointsPerEdge; k++) {
        const i = points + edge * pointsPerEdge + k;
        const outward = normal[0] * sliding[0][i] + (sliding[1] ? normal[1] * sliding[1][i] : 0);
        // Where a wall grows at its end, the new part has no past.
        const beyond = neighbour ? neighbour.face.values[array][neighbour.samples[k]] : 0;
        integrand[i] = Math.max(outward, 0) * (beyond - own[i]);
      }
    });
    return work.apply(lift, integrand);
  });
}

/** Returns what writes that term for a stage, once the mesh is at its time. There is none if no memory can slide. */
export function driftWriter(problem: Problem): (() => void) | undefined {
  const all = problem.engine.faceClasses.filter(({ tables }) => tables[MEMORY_DRIFT].arrays > 0).flatMap((faces) =>
    faces.members.map(({ face }, slot): WallFace => {
      const space = spaceOf(faces.cells.element)(face);
      return { faces, slot, space, neighbours: [], values: [], coefficients: [] };
    })
  );
  if (!all.length) return undefined;
  problem.walls.moveTo(0);
  joinFaces(problem, all);
  const forStage = new Workspace();
  const forFace = new Workspace();
  return () => {
    forStage.reset();
    for (const face of all) {
      const { faces: { tables }, slot, space } = face;
      const scale = tables[MEMORY_SCALE].get(slot, 0, 0);
      face.coefficients = tables.memory.read(forStage, slot).map((stored) => {
        for (let i = 0; i < stored.length; i++) stored[i] /= scale;
        return forStage.apply(space.project, stored);
      });
      face.values = face.coefficients.map((coefficients) => forStage.apply(space.V, coefficients));
    }
    for (const face of all) {
      const table = face.faces.tables[MEMORY_DRIFT];
      const sliding = slidingOf(problem, forFace.reset(), face);
      const drift = sliding ? driftOf(forFace, face, sliding) : face.values.map(() => forFace.take(table.size).fill(0));
      table.write(face.slot, drift);
    }
  };
}
