/** Finds the vertices that may move when the mesh must rest beyond some distance from the moving walls. */
import type { MeshOutline, Point } from "../../../core/mod.ts";
import { distanceToFace } from "./distance.ts";
import type { Face, Skeleton } from "./skeleton.ts";
import { minus } from "../../shared/points.ts";

/**
 * Each node's distance from some faces, as far as it is within `limit`. A node hands its nearest face on to its
 * neighbours, so the work grows with the cells in reach alone. It may find a little too much, and never too little.
 */
function distancesFrom(skeleton: Skeleton, faces: readonly Face[], limit: number): Float64Array {
  const distances = new Float64Array(skeleton.vertexOf.length).fill(Infinity);
  const nearest = new Array<readonly Point[]>(distances.length);
  const lastTried = new Array<readonly Point[]>(distances.length);
  const queue: number[] = [];
  const offer = (node: number, face: readonly Point[], distance: number) => {
    if (distance > limit || distance >= distances[node]) return;
    for (const image of skeleton.imagesOf(node)) {
      // A periodic image sees the face's own image.
      const shift = minus(skeleton.position(node), skeleton.position(image));
      nearest[image] = image === node ? face : face.map((corner) => minus(corner, shift));
      distances[image] = distance;
      queue.push(image);
    }
  };
  for (const { corners } of faces) {
    const face = corners.map((node) => skeleton.position(node));
    for (const node of corners) offer(node, face, 0);
  }
  for (const from of queue) {
    const face = nearest[from];
    skeleton.eachNeighbour(from, (node) => {
      if (distances[node] === 0 || lastTried[node] === face) return;
      lastTried[node] = face;
      const distance = distanceToFace(skeleton.position(node), face);
      if (distance < 0.999999999999 * distances[node]) offer(node, face, distance);
    });
  }
  return distances;
}

/** Marks the vertices whose cells all lie within reach. Moving any other would move a point beyond it. */
export function verticesInReach(skeleton: Skeleton, faces: readonly Face[], reach: number): Uint8Array {
  // The margin lets a reach end on a line of the grid.
  const distances = distancesFrom(skeleton, faces, reach * (1 + 1e-6));
  const inReach = new Uint8Array(distances.length).fill(1);
  distances.forEach((distance, node) => {
    if (distance === Infinity) inReach[skeleton.vertexOf[node]] = 0;
    else {
      skeleton.eachNeighbour(node, (neighbour) => {
        if (distances[neighbour] === Infinity) inReach[skeleton.vertexOf[node]] = 0;
      });
    }
  });
  return inReach;
}

/**
 * The nodes that a part of the mesh needs in order to move just as the whole would: those in a box that holds all within
 * reach of a moving boundary, and those on periodic sides, which decide how the vertices are numbered.
 */
export function nodesNearReach(
  { boundaries, coordinate, periodic = [] }: MeshOutline,
  names: readonly string[],
  reach: number,
  dimension: number,
): (node: number) => boolean {
  const onPeriodicSides = new Set(periodic.flatMap((images) => [...images].flat()));
  const isPeriodic = (axis: number) =>
    periodic.some(([[near, far]]) => Math.abs(coordinate(far, axis) - coordinate(near, axis)) > 1e-6 * reach);
  const boxes = names.map((name) =>
    Array.from({ length: dimension }, (_, axis) => {
      const places = boundaries.get(name)?.flat().map((node) => coordinate(node, axis)) ?? [];
      const margin = isPeriodic(axis) ? Infinity : 1.01 * reach;
      const low = places.reduce((a, b) => Math.min(a, b), Infinity) - margin;
      const high = places.reduce((a, b) => Math.max(a, b), -Infinity) + margin;
      return (node: number) => coordinate(node, axis) >= low && coordinate(node, axis) <= high;
    })
  );
  return (node) => onPeriodicSides.has(node) || boxes.some((box) => box.every((holds) => holds(node)));
}
