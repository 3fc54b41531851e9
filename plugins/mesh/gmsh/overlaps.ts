/**
 * Finds faces that only seem to be outer ones. Hanging nodes, nodes that were never merged and parts that overlap all
 * put the middle of such a face in or on another cell.
 */
import { formatNumbers, type Point, referenceCells } from "../../../core/mod.ts";
import { between, distance, dot, mean } from "../../shared/points.ts";
import { MeshError } from "../shared/mesh_file.ts";
import { PointTree } from "../shared/point_tree.ts";
import { CellMap } from "./cell_map.ts";
import type { Cells, Group } from "./cells.ts";
import { areaVector, centreOf, type Face } from "./face.ts";
import type { Faces } from "./faces.ts";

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

/** Whether a face looks at another, with its middle `x` on or just behind that one. */
function liesAgainst(cells: Cells, face: Face, x: Point, other: Face, size: number): boolean {
  const [normal, otherNormal] = [face, other].map((each) => {
    const area = areaVector(cells, each);
    return area.map((c) => c / Math.hypot(...area));
  });
  return dot(normal, otherNormal) < -0.7 &&
    Math.abs(dot(between(centreOf(cells, other), x), otherNormal)) < 0.15 * size;
}

/**
 * Throws unless each outer face is clear of the other cells. Two `named` faces may coincide, as a thin wall's do. Named
 * faces of separate parts may also touch with different nodes, since the solver warns of such parts.
 */
export function refuseOverlaps(cells: Cells, faces: Faces, named: ReadonlySet<number>): void {
  const { outer } = faces;
  const maps = new Map(cells.groups.map((group) => [group, new CellMap(cells, group)]));
  const finders = new Map([...maps].map(([group, map]) => [group, middleFinder(map, group)]));
  const middles = outer.map((face) => finders.get(face.group)!(face));
  const tree = new PointTree(middles);
  const areNamed = (a: number, b: number) => named.has(outer[a].number) && named.has(outer[b].number);

  /** Whether a middle, which is in a cell of some size, is on the named seam between two separate parts. */
  function isOnSeam(k: number, size: number): boolean {
    return tree.search(middles[k], middles[k], size).some((other) =>
      areNamed(k, other) && liesAgainst(cells, outer[k], middles[k], outer[other], size) &&
      !faces.areConnected(outer[k], outer[other])
    );
  }

  /** Checks the middles that are `near` the cell that `map` has selected. */
  function checkCell(map: CellMap, group: Group, cell: number, near: readonly number[]): void {
    const isOwn = (k: number) => outer[k].group === group && outer[k].cell === cell;
    for (const k of near) {
      if (isOwn(k) || !map.contains(middles[k])) continue;
      const twin = near.find((own) => isOwn(own) && distance(middles[own], middles[k]) < 2e-6 * map.size);
      if ((twin !== undefined && areNamed(k, twin)) || isOnSeam(k, map.size)) continue;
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
