/**
 * Finds faces that only seem to be outer ones. Hanging nodes, nodes that were never merged and parts that overlap all
 * put the middle of such a face in or on another cell.
 */
import { formatNumbers, type Point, referenceCells } from "../../../core/mod.ts";
import { mean } from "../../points.ts";
import { MeshError } from "../mesh_file.ts";
import { PointTree } from "../point_tree.ts";
import { distance } from "../vectors.ts";
import { CellMap } from "./cell_map.ts";
import type { Cells, Group } from "./cells.ts";
import type { Face } from "./face.ts";

function overlapError(face: Face, x: Point, otherTag: number, coincide: boolean): MeshError {
  const cause = coincide
    ? "their faces coincide but do not share nodes. Merge the nodes (Coherence Mesh), or, for a thin wall, put both " +
      "faces in physical groups"
    : "they touch or overlap without sharing a whole face, as at a hanging node. Make the parts share their common " +
      "boundary (BooleanFragments or Coherence)";
  return new MeshError(
    `elements ${face.group.tags[face.cell]} and ${otherTag} are non-conforming at ${formatNumbers(x)}: ${cause}`,
  );
}

/** Returns a function that gives the middle of a face of one group, on its curved surface. */
function middleFinder(map: CellMap, { type }: Group): (face: Face) => Point {
  const { corners, faces } = referenceCells[type.shape];
  const weights = faces.map((side) => type.weights(mean(side.map((k) => corners[k]))));
  return ({ cell, side }) => map.select(cell).pointWith(weights[side]);
}

/** Throws unless each outer face is clear of the other cells. Two `named` faces may coincide, as a thin wall's do. */
export function refuseOverlaps(cells: Cells, outer: readonly Face[], named: ReadonlySet<number>): void {
  const maps = new Map(cells.groups.map((group) => [group, new CellMap(cells, group)]));
  const finders = new Map([...maps].map(([group, map]) => [group, middleFinder(map, group)]));
  const middles = outer.map((face) => finders.get(face.group)!(face));
  const tree = new PointTree(middles);

  /** Checks the middles that are `near` the cell that `map` has selected. */
  function checkCell(map: CellMap, group: Group, cell: number, near: readonly number[]): void {
    const isOwn = (k: number) => outer[k].group === group && outer[k].cell === cell;
    for (const k of near) {
      if (isOwn(k) || !map.contains(middles[k])) continue;
      const twin = near.find((own) => isOwn(own) && distance(middles[own], middles[k]) < 2e-6 * map.size);
      if (twin !== undefined && named.has(outer[twin].number) && named.has(outer[k].number)) continue;
      throw overlapError(outer[k], middles[k], group.tags[cell], twin !== undefined);
    }
  }

  const near: number[] = [];
  for (const [group, map] of maps) {
    for (let cell = 0; cell < group.count; cell++) {
      map.select(cell);
      tree.search(map.min, map.max, map.bulge() / 2 + 1e-6 * map.size, near);
      if (near.length > 0) checkCell(map, group, cell, near.splice(0));
    }
  }
}
