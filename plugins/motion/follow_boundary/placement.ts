/** From the vertices and the moving boundary's nodes to every node of every cell that moves. */
import { referenceCells } from "../../../core/mod.ts";
import type { NodeList } from "./node_list.ts";
import type { Region } from "./region.ts";
import type { Samples } from "./samples.ts";
import type { Side } from "./sides.ts";
import { cornersOf, nodesOf } from "./skeleton.ts";
import { type Pairs, pairs } from "./sparse.ts";

/** Adds one axis of a field to the nodes' positions, which began at `rest`, and to their velocities. */
type Place = (field: Pairs, axis: number, rest: Float64Array, position: Float64Array, velocity: Float64Array) => void;

/** Interpolates between four corners of some cells. With a fixed number of corners, they stay in registers. */
function fromFourCorners(starts: Int32Array, places: Int32Array, weights: Float64Array, dimension: number): Place {
  return (field, axis, _, position, velocity) => {
    for (let cell = 0; cell < starts.length; cell++) {
      const shiftA = field[places[4 * cell]];
      const shiftB = field[places[4 * cell + 1]];
      const shiftC = field[places[4 * cell + 2]];
      const shiftD = field[places[4 * cell + 3]];
      const rateA = field[places[4 * cell] + 1];
      const rateB = field[places[4 * cell + 1] + 1];
      const rateC = field[places[4 * cell + 2] + 1];
      const rateD = field[places[4 * cell + 3] + 1];
      let next = starts[cell] + axis;
      for (let i = 0; i < weights.length; i += 4, next += dimension) {
        const a = weights[i];
        const b = weights[i + 1];
        const c = weights[i + 2];
        const d = weights[i + 3];
        position[next] += a * shiftA + b * shiftB + c * shiftC + d * shiftD;
        velocity[next] += a * rateA + b * rateB + c * rateC + d * rateD;
      }
    }
  };
}

/** Interpolates between the corners of a group's cells: in fours, padded with weights of zero. */
function betweenCorners({ skeleton, cells }: Region, nodes: NodeList, group: number): Place[] {
  const all = skeleton.mesh.groups[group];
  const { corners, cornerWeights } = referenceCells[all.shape];
  const inMemoryOrder = nodes.among(group, cells[group]).sort((a, b) => nodes.start(group, a) - nodes.start(group, b));
  const starts = inMemoryOrder.map((cell) => nodes.start(group, cell));
  return (corners.length > 4 ? [0, 4] : [0]).map((first) => {
    const weights = nodes.reference[group].flatMap((r) => [...cornerWeights(r), 0, 0].slice(first, first + 4));
    const places = new Int32Array(4 * starts.length);
    inMemoryOrder.forEach((cell, k) => {
      const own = cornersOf(all, cell);
      for (let i = 0; i < 4; i++) places[4 * k + i] = 2 * skeleton.vertexOf[own[(first + i) % own.length]];
    });
    return fromFourCorners(starts, places, new Float64Array(weights), skeleton.dimension);
  });
}

/** Blends in what one side's nodes still lack, in the cells that begin at `starts`. Their slots follow one another. */
function fromSide({ nodes, blend }: Side, starts: Int32Array, slots: Int32Array, dimension: number): Place {
  const sources = Int32Array.from(nodes, (node) => node * dimension);
  const rows = new Int32Array(blend.height).map((_, row) => row)
    .filter((row) => blend.starts[row] < blend.starts[row + 1]);
  const targets = rows.map((row) => row * dimension);
  const ends = rows.map((row) => blend.starts[row + 1]);
  const columns = blend.columns.map((column) => 2 * column);
  const weights = blend.values;
  const lack = pairs(nodes.length);
  return (field, axis, rest, position, velocity) => {
    let nextSlot = 0;
    for (let cell = 0; cell < starts.length; cell++) {
      const start = starts[cell] + axis;
      for (let k = 0; k < sources.length; k++) {
        const at = start + sources[k];
        const place = 2 * slots[nextSlot++];
        lack[2 * k] = field[place] - (position[at] - rest[at]);
        lack[2 * k + 1] = field[place + 1] - velocity[at];
      }
      let entry = 0;
      for (let row = 0; row < targets.length; row++) {
        let shift = 0;
        let rate = 0;
        for (const end = ends[row]; entry < end; entry++) {
          shift += weights[entry] * lack[columns[entry]];
          rate += weights[entry] * lack[columns[entry] + 1];
        }
        position[start + targets[row]] += shift;
        velocity[start + targets[row]] += rate;
      }
    }
  };
}

/** For each edge and then each face of a group's reference cell, bends the cells in which it is on a moving wall. */
function alongMovingSides(region: Region, nodes: NodeList, samples: Samples, group: number): Place[] {
  const { mesh, vertexOf, dimension } = region.skeleton;
  const isGiven = (node: number) => region.isGiven[vertexOf[node]] === 1;
  const touching = nodes.among(group, region.cells[group]).filter((cell) =>
    cornersOf(mesh.groups[group], cell).some(isGiven)
  );
  return samples.sides[group].map((side) => {
    const starts: number[] = [];
    const slots: number[] = [];
    for (const cell of touching) {
      const corners = nodesOf(mesh.groups[group], cell, side.corners);
      const own = corners.every(isGiven) && samples.slotsOf(side, corners);
      if (!own) continue;
      starts.push(nodes.start(group, cell));
      slots.push(...own);
    }
    return fromSide(side, new Int32Array(starts), new Int32Array(slots), dimension);
  });
}

/** Places all nodes that move. */
export function nodePlacement(region: Region, nodes: NodeList, samples: Samples): Place {
  const steps = region.cells.flatMap((_, group) => [
    ...betweenCorners(region, nodes, group),
    ...alongMovingSides(region, nodes, samples, group),
  ]);
  return (field, axis, rest, position, velocity) => {
    for (const step of steps) step(field, axis, rest, position, velocity);
  };
}
