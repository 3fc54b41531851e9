/** From the vertices and the moving boundary's nodes to every node of every cell. */
import { referenceCells } from "../../../core/mod.ts";
import type { Samples } from "./samples.ts";
import { nodesOf, type Skeleton } from "./skeleton.ts";

/** Writes one axis of a field into an array of all nodes. */
type Place = (field: Float64Array, axis: number, result: Float64Array) => void;

/** Interpolates between the corners of a group's cells. */
function betweenCorners(skeleton: Skeleton, group: number): Place {
  const { nodes: { mesh, reference }, vertexOf, dimension } = skeleton;
  const { shape, count, nodes } = mesh.groups[group];
  const { corners, cornerWeights } = referenceCells[shape];
  // Corners go in fours, padded with weights of zero, so that the inner loop keeps them in registers.
  const fours = (corners.length > 4 ? [0, 4] : [0]).map((first) => ({
    weights: new Float64Array(reference[group].flatMap((r) => [...cornerWeights(r), 0, 0].slice(first, first + 4))),
    vertices: new Int32Array(4 * count).map((_, k) =>
      vertexOf[nodes[(k >> 2) * (nodes.length / count) + (first + k % 4) % corners.length]]
    ),
    adds: first > 0,
  }));
  return (field, axis, result) => {
    for (const { weights, vertices, adds } of fours) {
      let next = skeleton.start(group, 0) + axis;
      for (let k = 0; k < vertices.length; k += 4) {
        const a = field[vertices[k]],
          b = field[vertices[k + 1]],
          c = field[vertices[k + 2]],
          d = field[vertices[k + 3]];
        for (let i = 0; i < weights.length; i += 4, next += dimension) {
          const value = weights[i] * a + weights[i + 1] * b + weights[i + 2] * c + weights[i + 3] * d;
          result[next] = adds ? result[next] + value : value;
        }
      }
    }
  };
}

/** For each edge or face of a group's cells that moves, blends in what its nodes still lack. */
function alongMovingSides(skeleton: Skeleton, samples: Samples, group: number): Place {
  const { nodes: { mesh, reference }, vertexOf, dimension } = skeleton;
  const cells = mesh.groups[group];
  const isGiven = (node: number) => samples.bySlot.has(vertexOf[node]);
  const patches = samples.sides[group].flatMap((side) => {
    const found = [];
    for (let cell = 0; cell < cells.count; cell++) {
      const corners = nodesOf(cells, cell, side.corners);
      const slots = corners.every(isGiven) && samples.slotsOf(side, corners);
      if (slots) found.push({ side, slots, start: skeleton.start(group, cell) });
    }
    return found;
  });
  const lack = new Float64Array(reference[group].length);
  return (field, axis, result) => {
    for (const { side: { nodes, blend }, slots, start } of patches) {
      for (let k = 0; k < nodes.length; k++) lack[k] = field[slots[k]] - result[start + nodes[k] * dimension + axis];
      for (let i = 0; i < lack.length; i++) result[start + i * dimension + axis] += blend.rowTimes(i, lack);
    }
  };
}

/** Places all nodes. */
export function nodePlacement(skeleton: Skeleton, samples: Samples): Place {
  const steps = skeleton.nodes.mesh.groups
    .flatMap((_, group) => [betweenCorners(skeleton, group), alongMovingSides(skeleton, samples, group)]);
  return (field, axis, result) => steps.forEach((step) => step(field, axis, result));
}
