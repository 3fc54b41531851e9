/** Finds the edges of a boundary that stick out into the domain, as a cube's or a plate's do. In 2D they are points. */
import { dot, memoized, times } from "../basics/lists.ts";
import { type Point, referenceCells, type Shape } from "../basics/shapes.ts";
import type { FaceId, Topology } from "./topology.ts";

/** A tangent is taken as the chord over this share of the way to a point in the cell. */
const CHORD = 1e-3;

/** An outer face, at the middle of one of its edges. Both directions are unit vectors, at right angles to the edge. */
interface Side {
  /** Along the face, away from the edge. */
  readonly away: Point;
  /** Off the face, into the domain. */
  readonly inward: Point;
}

/** An edge of an outer face. */
interface FaceEdge extends FaceId {
  /** The numbers of its ends among the cell's corners. */
  readonly ends: readonly number[];
}

function edgesOf(shape: Shape, face: number): number[][] {
  const { dimension, corners, faces: { [face]: own } } = referenceCells[shape];
  if (dimension === 2) return own.map((corner) => [corner]);
  const isDiagonal = ([a, b]: number[]) => corners[a].filter((x, axis) => x !== corners[b][axis]).length > 1;
  return own.flatMap((a, k) => own.slice(0, k).map((b) => [a, b])).filter((ends) =>
    own.length < 4 || !isDiagonal(ends)
  );
}

/** Gram and Schmidt's process. */
function orthonormal(vectors: readonly Point[]): Point[] {
  const done: Point[] = [];
  for (const vector of vectors) {
    const rest = done.reduce((left, unit) => left.map((x, axis) => x - dot(left, unit) * unit[axis]), vector);
    done.push(rest.map((x) => x / Math.hypot(...rest)));
  }
  return done;
}

function sideOf({ mesh: { groups, coordinates }, dimension }: Topology, { group, cell, face, ends }: FaceEdge): Side {
  const { shape, count, nodes, nodeWeights = referenceCells[shape].cornerWeights } = groups[group];
  const { corners, faces } = referenceCells[shape];
  const own = Array.from(nodes.subarray(cell * nodes.length / count, (cell + 1) * nodes.length / count));
  const offsets = times(dimension, (axis) => {
    const along = own.map((node) => coordinates[node * dimension + axis]);
    return along.map((x) => x - along[0]);
  });
  const centreOf = (some: readonly number[]) =>
    times(dimension, (axis) => some.reduce((total, corner) => total + corners[corner][axis], 0) / some.length);
  const middle = centreOf(ends);
  const atMiddle = nodeWeights(middle);
  const targets = [...ends.slice(1).map((end) => [end]), faces[face], [...corners.keys()]].map(centreOf);
  const tangents = targets.map((target) => {
    const change = nodeWeights(middle.map((x, axis) => x + CHORD * (target[axis] - x))).map((w, k) => w - atMiddle[k]);
    return offsets.map((along) => dot(change, along));
  });
  const [away, inward] = orthonormal(tangents).slice(-2);
  return { away, inward };
}

/** The angle through the domain from one side to the other. It is a full turn for the two sides of a plate. */
function angleBetween(from: Side, to: Side): number {
  const angle = Math.atan2(dot(to.away, from.inward), dot(to.away, from.away));
  return angle > 10 * CHORD ? angle : angle + 2 * Math.PI;
}

/**
 * Returns a test of whether an outer face touches an edge at which the undeformed boundary bends away from the domain
 * by more than `bend`, in radians. A single corner on the edge is enough.
 */
export function sharpEdgeTest(topology: Topology, bend: number): (id: number) => boolean {
  const { groups } = topology.mesh;
  const edges = topology.outerFaces().flatMap((id) => {
    const { group, cell, face } = topology.locate(id);
    const { shape, count, nodes } = groups[group];
    return edgesOf(shape, face).map((ends) => {
      const atEnds = ends.map((corner) => nodes[cell * nodes.length / count + corner]).sort((a, b) => a - b);
      return { group, cell, face, ends, nodes: atEnds };
    });
  });
  const meetings = [...Map.groupBy(edges, ({ nodes }) => nodes.join()).values()].filter(({ length }) => length > 1);
  const byNode = Map.groupBy(
    meetings.flatMap((meeting) => meeting[0].nodes.map((node) => ({ node, meeting }))),
    ({ node }) => node,
  );
  const isSharp = memoized((meeting: readonly FaceEdge[]) => {
    const sides = meeting.map((edge) => sideOf(topology, edge));
    return sides.some((from) => sides.every((to) => to === from || angleBetween(from, to) > Math.PI + bend));
  });
  return (id) => topology.corners(id).some((node) => byNode.get(node)?.some(({ meeting }) => isSharp(meeting)));
}
