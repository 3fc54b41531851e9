/** Turns the links of `$Periodic` into periodic directions. */
import type { MeshData, Point } from "../../../core/mod.ts";
import { type Cells, nodePosition } from "./cells.ts";
import { type Contents, MeshFileError } from "./contents.ts";

function isShiftedBy(shift: Point, period: Point, sign: number): boolean {
  return Math.hypot(...shift.map((x, a) => x - sign * period[a])) <= 1e-6 * Math.hypot(...period);
}

/** For each translation that carries one side to another, the far node that matches each near one. */
export function periodicDirections({ links, nodeOfTag }: Contents, cells: Cells): Map<number, number>[] {
  const directions: { period: Point; matches: Map<number, number> }[] = [];
  // Sides come first, and set the directions. Their rims may be linked diagonally, across two periods.
  for (const { dimension, entity, pairs } of links.toSorted((a, b) => b.dimension - a.dimension)) {
    const used = pairs.map((tags) => tags.map((tag) => cells.renumbered[nodeOfTag[tag]]))
      .filter((nodes) => nodes.every((node) => node >= 0));
    const shifts = used.map(([far, near]) => nodePosition(cells, far).map((x, a) => x - nodePosition(cells, near)[a]));
    if (used.length === 0) continue;
    if (!shifts.every((shift) => isShiftedBy(shift, shifts[0], 1))) {
      throw new MeshFileError(
        `$Periodic links entity ${entity} of dimension ${dimension} by a rotation or a reflection. ` +
          "Only sides that differ by a translation can be joined",
      );
    }
    let direction = directions.find(({ period }) => [1, -1].some((sign) => isShiftedBy(shifts[0], period, sign)));
    if (!direction && dimension === cells.dimension - 1) {
      directions.push(direction = { period: shifts[0], matches: new Map() });
    }
    if (!direction) continue;
    const forward = isShiftedBy(shifts[0], direction.period, 1);
    for (const [far, near] of used) direction.matches.set(forward ? near : far, forward ? far : near);
  }
  if (directions.length === 0) {
    throw new MeshFileError(`"periodic" is set, but no $Periodic section pairs two sides of the mesh`);
  }
  return directions.map(({ matches }) => matches);
}

/** Tells whether a face, given by its corners, lies on a side that is joined to another. */
export function joinedFaces(periodic: MeshData["periodic"] = []): (corners: readonly number[]) => boolean {
  const sides = periodic.flatMap((matches) => [new Set(matches.keys()), new Set(matches.values())]);
  return (corners) => sides.some((side) => corners.every((node) => side.has(node)));
}
