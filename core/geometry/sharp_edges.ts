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
  /** Their numbers among the whole mesh's nodes, in rising order. */
  readonly nodes: readonly number[];
}

/** What a rank needs to know of an edge of another rank's face. */
interface ForeignEdge {
  readonly nodes: readonly number[];
  readonly side: Side;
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

/** The edges of the outer faces of this rank's cells. */
function ownEdges(topology: Topology): FaceEdge[] {
  const faces = topology.outerFaces().map((id) => topology.locate(id)).filter((face) => topology.owns(face));
  return faces.flatMap(({ group, cell, face }) => {
    const { shape, count, nodes } = topology.mesh.groups[group];
    return edgesOf(shape, face).map((ends) => {
      const atEnds = ends.map((corner) => topology.wholeNode(nodes[cell * nodes.length / count + corner]));
      return { group, cell, face, ends, nodes: atEnds.sort((a, b) => a - b) };
    });
  });
}

/** The other ranks' edges that end where ranks meet, since the two faces at an edge may belong to different ranks. */
function foreignEdges(topology: Topology): ForeignEdge[] {
  const { ranks } = topology.part;
  if (ranks.count === 1) return [];
  const foreignNodes = new Set<number>();
  topology.mesh.groups.forEach(({ shape, count, nodes }, group) => {
    const cornerCount = referenceCells[shape].corners.length;
    for (let cell = 0; cell < count; cell++) {
      if (topology.owns({ group, cell })) continue;
      for (let k = 0; k < cornerCount; k++) {
        foreignNodes.add(topology.wholeNode(nodes[cell * nodes.length / count + k]));
      }
    }
  });
  const offered = ownEdges(topology).filter(({ nodes }) => nodes.some((node) => foreignNodes.has(node)))
    .map((edge) => ({ nodes: edge.nodes, side: sideOf(topology, edge) }));
  return ranks.gather(offered).filter((_, rank) => rank !== ranks.rank).flat();
}

/** For each node, the edges that end there. Each is a list of the faces that meet at it. */
function meetingsByNode<Edge extends { readonly nodes: readonly number[] }>(edges: Edge[]): Map<number, Edge[][]> {
  const byNode = new Map<number, Edge[][]>();
  for (const meeting of Map.groupBy(edges, ({ nodes }) => nodes.join()).values()) {
    if (meeting.length < 2) continue;
    for (const node of meeting[0].nodes) byNode.set(node, [...byNode.get(node) ?? [], meeting]);
  }
  return byNode;
}

/**
 * Returns a test of whether an outer face touches an edge at which the undeformed boundary bends away from the domain
 * by more than `bend`, in radians. A single corner on the edge is enough. All ranks must ask for the test together, but
 * each may use it alone. Most of the work waits for its first use.
 */
export function sharpEdgeTest(topology: Topology, bend: number): (id: number) => boolean {
  const foreign = foreignEdges(topology);
  let byNode: Map<number, (FaceEdge | ForeignEdge)[][]> | undefined;
  const isSharp = memoized((meeting: readonly (FaceEdge | ForeignEdge)[]) => {
    const sides = meeting.map((edge) => "side" in edge ? edge.side : sideOf(topology, edge));
    return sides.some((from) => sides.every((to) => to === from || angleBetween(from, to) > Math.PI + bend));
  });
  return (id) => {
    const meetings = byNode ??= meetingsByNode([...ownEdges(topology), ...foreign]);
    return topology.corners(id).some((node) => meetings.get(topology.wholeNode(node))?.some((each) => isSharp(each)));
  };
}
