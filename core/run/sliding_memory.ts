/**
 * A wall's memory stays where it is while the mesh slides along the wall. Seen from a point of the mesh with the
 * velocity `w`, it then changes by `w·∇m` as well. This finds that term by an upwind DG method on the wall itself.
 */
import { Workspace } from "../algebra/workspace.ts";
import { dot, largest, memoized, pick } from "../basics/lists.ts";
import type { Element } from "../element/element.ts";
import { type FaceSpace, faceSpace } from "../element/face_space.ts";
import type { FaceClass } from "../engine/classes.ts";
import type { Problem } from "../problem/problem.ts";
import { MEMORY_DRIFT, MEMORY_SCALE } from "../scheme/face_kernel.ts";
import { onAnyRank } from "../ranks/reductions.ts";
import type { Point } from "../basics/shapes.ts";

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

/** Gives one array of the memory at one of an edge's points, as the face across that edge has it. */
type Neighbour = (array: number, point: number) => number;

/** An edge of a face, as all ranks know it. */
interface Edge {
  /** The same for the edges that meet. */
  readonly key: string;
  readonly firstNode: number;
  readonly normal: Point;
  /** Its face's number in the whole mesh. */
  readonly wholeFace: number;
  readonly rank: number;
  /** Its face's place in that rank's list, and its own among the face's edges. */
  readonly face: number;
  readonly index: number;
  readonly points: number;
  readonly arrays: number;
}

const spaceOf = memoized((element: Element) => memoized((face: number) => faceSpace(element, face)));

function edgesOf({ topology, walls, ranks }: Problem, { faces, slot, space }: WallFace, face: number): Edge[] {
  const { id } = faces.members[slot];
  const corners = topology.corners(id);
  const [{ normal }] = walls.pointsOf(faces, slot);
  const { arrays } = faces.tables.memory;
  const wholeFace = topology.isWhole ? id : topology.wholeFace(id);
  return space.edges.map((edge, index) => {
    const nodes = (topology.mesh.periodic ?? []).reduce(
      (ends, images) => ends.every((node) => images.has(node)) ? ends.map((node) => images.get(node)!) : ends,
      edge.corners.map((corner) => corners[corner]),
    ).map((node) => topology.wholeNode(node));
    const key = JSON.stringify([faces.condition.name, arrays, nodes.toSorted((a, b) => a - b)]);
    const points = space.pointsPerEdge;
    return { key, firstNode: nodes[0], normal, wholeFace, rank: ranks.rank, face, index, points, arrays };
  });
}

/** Tells each face which others continue its wall. It returns what passes the values on between ranks in a stage. */
function joinFaces(problem: Problem, all: readonly WallFace[]): () => void {
  const { ranks } = problem;
  const edges = ranks.gather(all.flatMap((face, k) => edgesOf(problem, face, k))).flat();
  const valueOn = ({ face, index, points }: Edge, array: number, point: number) =>
    all[face].values[array][all[face].faces.tables.memory.size + index * points + point];
  /** The edges that another rank reads, with where their values start among those that are passed on. */
  const starts = new Map<Edge, number>();
  let length = 0;
  for (const meeting of Map.groupBy(edges.sort((a, b) => a.wholeFace - b.wholeFace), ({ key }) => key).values()) {
    for (const own of meeting) {
      const other = meeting.find((edge) => edge !== own && dot(edge.normal, own.normal) > LEAST_ALIGNMENT);
      if (!other) continue;
      if (other.rank !== own.rank && !starts.has(other)) {
        starts.set(other, length);
        length += other.arrays * other.points;
      }
      if (own.rank !== ranks.rank) continue;
      const placeOf = (point: number) => other.firstNode === own.firstNode ? point : other.points - 1 - point;
      all[own.face].neighbours[own.index] = other.rank === own.rank
        ? (array, point) => valueOn(other, array, placeOf(point))
        : (array, point) => passed[starts.get(other)! + array * other.points + placeOf(point)];
    }
  }
  const passed = new Float64Array(length);
  return () => {
    if (!length) return;
    passed.fill(0);
    for (const [edge, start] of starts) {
      for (let i = 0; edge.rank === ranks.rank && i < edge.arrays * edge.points; i++) {
        passed[start + i] = valueOn(edge, Math.floor(i / edge.points), i % edge.points);
      }
    }
    ranks.addUp(passed);
  };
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
        const beyond = neighbour?.(array, k) ?? 0;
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
  if (!onAnyRank(problem.ranks, all.length > 0)) return undefined;
  problem.walls.moveTo(0);
  const passOn = joinFaces(problem, all);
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
    passOn();
    for (const face of all) {
      const table = face.faces.tables[MEMORY_DRIFT];
      const sliding = slidingOf(problem, forFace.reset(), face);
      const drift = sliding ? driftOf(forFace, face, sliding) : face.values.map(() => forFace.take(table.size).fill(0));
      table.write(face.slot, drift);
    }
  };
}
