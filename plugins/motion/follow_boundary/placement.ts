/** From the vertices and the moving boundary's nodes to every node of every cell. */
import { referenceCells } from "../../../core/mod.ts";
import type { Samples } from "./samples.ts";
import { nodesOf, type Skeleton } from "./skeleton.ts";
import { type Pairs, pairs } from "./sparse.ts";

/** Adds one axis of a field to the positions and the velocities of all nodes. */
type Place = (field: Pairs, axis: number, position: Float64Array, velocity: Float64Array) => void;

/** Interpolates between the corners of a group's cells. */
function betweenCorners(skeleton: Skeleton, group: number): Place {
  const { nodes: { mesh, reference }, vertexOf, dimension } = skeleton;
  const { shape, count, nodes } = mesh.groups[group];
  const { corners, cornerWeights } = referenceCells[shape];
  // Corners go in fours, padded with weights of zero, so that the inner loop keeps them in registers.
  const fours = (corners.length > 4 ? [0, 4] : [0]).map((first) => ({
    weights: new Float64Array(reference[group].flatMap((r) => [...cornerWeights(r), 0, 0].slice(first, first + 4))),
    places: new Int32Array(4 * count).map((_, k) =>
      2 * vertexOf[nodes[(k >> 2) * (nodes.length / count) + (first + k % 4) % corners.length]]
    ),
  }));
  return (field, axis, position, velocity) => {
    for (const { weights, places } of fours) {
      let next = skeleton.start(group, 0) + axis;
      for (let k = 0; k < places.length; k += 4) {
        const a = places[k], b = places[k + 1], c = places[k + 2], d = places[k + 3];
        const xa = field[a], xb = field[b], xc = field[c], xd = field[d];
        const va = field[a + 1], vb = field[b + 1], vc = field[c + 1], vd = field[d + 1];
        for (let i = 0; i < weights.length; i += 4, next += dimension) {
          const wa = weights[i], wb = weights[i + 1], wc = weights[i + 2], wd = weights[i + 3];
          position[next] += wa * xa + wb * xb + wc * xc + wd * xd;
          velocity[next] += wa * va + wb * vb + wc * vc + wd * vd;
        }
      }
    }
  };
}

/** For each edge or face of a group's cells that moves, blends in what its nodes still lack. */
function alongMovingSides(skeleton: Skeleton, samples: Samples, group: number): Place {
  const { nodes: { mesh, reference, coordinates }, vertexOf, dimension } = skeleton;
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
  const size = reference[group].length;
  const [lack, blended] = [pairs(size), pairs(size)];
  return (field, axis, position, velocity) => {
    for (const { side: { nodes, blend }, slots, start } of patches) {
      for (let k = 0; k < nodes.length; k++) {
        const at = start + nodes[k] * dimension + axis;
        lack[2 * k] = field[2 * slots[k]] - (position[at] - coordinates[at]);
        lack[2 * k + 1] = field[2 * slots[k] + 1] - velocity[at];
      }
      blend.addProduct(1, lack, blended.fill(0));
      for (let i = 0; i < size; i++) {
        position[start + i * dimension + axis] += blended[2 * i];
        velocity[start + i * dimension + axis] += blended[2 * i + 1];
      }
    }
  };
}

/** Places all nodes, which must start undeformed and at rest. */
export function nodePlacement(skeleton: Skeleton, samples: Samples): Place {
  const steps = skeleton.nodes.mesh.groups
    .flatMap((_, group) => [betweenCorners(skeleton, group), alongMovingSides(skeleton, samples, group)]);
  return (...given) => steps.forEach((step) => step(...given));
}
