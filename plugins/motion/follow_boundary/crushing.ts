/** Tells when a swing is too large for the reach. The solver would find the inverted cell too, but not its cause. */
import { formatNumbers, type Point, referenceCells } from "../../../core/mod.ts";
import { mean, minus } from "../../shared/points.ts";
import type { NodeList } from "./node_list.ts";
import type { Region } from "./region.ts";
import { largest } from "./vectors.ts";

/** The determinant of the vectors from a corner to its neighbours, and the length of the longest. */
function spanOf(coordinates: Float64Array, start: number, frame: readonly number[]): { volume: number; size: number } {
  const dimension = frame.length - 1;
  const edge = (k: number, a: number) => {
    if (k >= dimension || a >= dimension) return k === a ? 1 : 0;
    return coordinates[start + frame[k + 1] * dimension + a] - coordinates[start + frame[0] * dimension + a];
  };
  let volume = 0;
  let size = 0;
  for (let a = 0; a < 3; a++) {
    volume += edge(0, a) * (edge(1, (a + 1) % 3) * edge(2, (a + 2) % 3) - edge(1, (a + 2) % 3) * edge(2, (a + 1) % 3));
    for (let k = 0; k < dimension && a < dimension; k++) size = Math.max(size, Math.abs(edge(k, a)));
  }
  return { volume, size };
}

/** For each corner that tells a cell's orientation: its node, and the nodes of the corners that it has edges to. */
function cornerFrames(corners: readonly Point[], reference: readonly Point[]): number[][] {
  const nodeAt = corners.map((corner) => reference.findIndex((r) => Math.hypot(...minus(r, corner)) < 1e-9));
  if (nodeAt.includes(-1)) return [];
  if (corners.length === corners[0].length + 1) return [nodeAt];
  return corners.map((corner, k) => [nodeAt[k], ...corner.map((_, axis) => nodeAt[k ^ 1 << axis])]);
}

/** A function that throws if the corners of a moving cell have turned inside out. Small swings cost it no work. */
export function crushingCheck(
  { skeleton, cells, reach }: Region,
  nodes: NodeList,
): (shifts: Float64Array, position: Float64Array, t: number) => void {
  const { mesh, dimension } = skeleton;
  const corners = mesh.groups.flatMap(({ shape }, group) => {
    const frames = cornerFrames(referenceCells[shape].corners, nodes.reference[group]);
    return [...nodes.among(group, cells[group])].flatMap((cell) =>
      frames.map((frame) => {
        const start = nodes.start(group, cell);
        const { volume, size } = spanOf(nodes.coordinates, start, frame);
        return { group, cell, frame, start, volume, height: Math.abs(volume) / size ** (dimension - 1) };
      })
    );
  }).sort((a, b) => a.height - b.height);
  const remedy = mesh.groups.some(({ count }, group) => cells[group].length < count)
    ? `Motion "follow-boundary" moves only the cells within its reach of ${reach}: ` +
      "make the reach larger, or the displacement smaller"
    : "Every cell follows already, so make the displacement smaller, or give it more room or a wider surround";
  return (shifts, position, t) => {
    const swing = largest(shifts);
    for (const { group, cell, frame, start, volume, height } of corners) {
      if (height > 2 * swing) return;
      if (spanOf(position, start, frame).volume * volume > 0) continue;
      const place = mean(frame.map((node) => nodes.position(group, cell, node)));
      throw new Error(
        `A displacement of ${formatNumbers(swing)} inverts the cell near X = ${formatNumbers(place)} at ` +
          `t = ${formatNumbers(t)}. ${remedy}`,
      );
    }
  };
}
