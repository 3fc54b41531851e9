/**
 * Finds faces that only seem to be outer ones. Hanging nodes, nodes that were never merged and parts that overlap all
 * put the middle of such a face in or on another cell.
 */
import { formatNumbers, type Point, referenceCells } from "../../../core/mod.ts";
import { mean } from "../../points.ts";
import { CellMap } from "./cell_map.ts";
import type { Cells, Group } from "./cells.ts";
import { MeshFileError } from "./contents.ts";
import type { Face } from "./faces.ts";

interface Middle {
  readonly face: Face;
  readonly x: Point;
}

/** Points in nested boxes. */
interface Tree {
  readonly min: Point;
  readonly max: Point;
  readonly halves: readonly Tree[];
  readonly points: readonly Middle[];
}

function treeOf(points: Middle[]): Tree {
  const [min, max] = [Math.min, Math.max].map((pick) =>
    points[0].x.map((start, a) => points.reduce((bound, { x }) => pick(bound, x[a]), start))
  );
  if (points.length <= 4) return { min, max, halves: [], points };
  const sides = max.map((high, a) => high - min[a]);
  const axis = sides.indexOf(Math.max(...sides));
  points.sort((p, q) => p.x[axis] - q.x[axis]);
  const half = points.length >> 1;
  return { min, max, halves: [treeOf(points.slice(0, half)), treeOf(points.slice(half))], points: [] };
}

function nearCell(min: Point, max: Point, map: CellMap, margin: number): boolean {
  for (let a = 0; a < min.length; a++) if (min[a] > map.max[a] + margin || max[a] < map.min[a] - margin) return false;
  return true;
}

/** Adds to `found` the points within `margin` of the box around the selected cell. */
function search(tree: Tree, map: CellMap, margin: number, found: Middle[]): Middle[] {
  if (!nearCell(tree.min, tree.max, map, margin)) return found;
  for (const half of tree.halves) search(half, map, margin, found);
  for (const point of tree.points) if (nearCell(point.x, point.x, map, margin)) found.push(point);
  return found;
}

function overlapError({ face, x }: Middle, otherTag: number, coincide: boolean): MeshFileError {
  const cause = coincide
    ? "their faces coincide but do not share nodes. Merge the nodes (Coherence Mesh), or, for a thin wall, put both " +
      "faces in physical groups"
    : "they touch or overlap without sharing a whole face, as at a hanging node. Make the parts share their common " +
      "boundary (BooleanFragments or Coherence)";
  return new MeshFileError(
    `elements ${face.group.tags[face.cell]} and ${otherTag} are non-conforming at ${formatNumbers(x)}: ${cause}`,
  );
}

/** Throws unless each outer face is clear of the other cells. Two `named` faces may coincide, as a thin wall's do. */
export function refuseOverlaps(cells: Cells, outer: readonly Face[], named: ReadonlySet<Face>): void {
  const maps = new Map<Group, CellMap>(cells.groups.map((group) => [group, new CellMap(cells, group)]));
  const tree = treeOf(outer.map((face) => {
    const { corners, faces } = referenceCells[face.group.type.shape];
    return {
      face,
      x: maps.get(face.group)!.select(face.cell).position(mean(faces[face.side].map((k) => corners[k]))),
    };
  }));
  for (const [group, map] of maps) {
    for (let cell = 0; cell < group.count; cell++) {
      const margin = map.select(cell).bulge() / 2 + 1e-6 * map.size;
      const near = search(tree, map, margin, []);
      const isOwn = ({ face }: Middle) => face.group === group && face.cell === cell;
      for (const point of near) {
        if (isOwn(point) || !map.contains(point.x)) continue;
        const twin = near.filter(isOwn).find(({ x }) => x.every((c, a) => Math.abs(c - point.x[a]) < 1e-6 * map.size));
        if (!twin || !named.has(twin.face) || !named.has(point.face)) {
          throw overlapError(point, group.tags[cell], !!twin);
        }
      }
    }
  }
}
