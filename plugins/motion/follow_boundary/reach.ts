/** Finds the vertices that may move when the mesh must rest beyond some distance from the moving walls. */
import type { Point } from "../../../core/mod.ts";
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
