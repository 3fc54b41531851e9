/** What an experiment must know of a user's Gmsh file before it can pose a problem on it. */
import { type Mesh, type MeshData, type Point, type ReferenceCell, referenceCells, resolvePlugin } from "../../mod.ts";
import { flag, type Values } from "./flags.ts";

export interface Surface {
  /** In 2D it is that of the surface swept about the y axis. Both sides of a wall inside the mesh count. */
  readonly area: number;
  /** The middle of its face that is nearest to its centre. */
  readonly middle: Point;
}

export interface Survey {
  readonly mesh: Mesh;
  /** The corners of the box around it. */
  readonly min: Point;
  readonly max: Point;
  /** The named boundaries. The outer faces that have no name are `default`, as in a spec. */
  readonly surfaces: ReadonlyMap<string, Surface>;
  /** A point inside the mesh that is near `x`, wherever that is. */
  insideNear(x: Point): Point;
}

interface Cell {
  readonly reference: ReferenceCell;
  readonly nodes: Int32Array;
  /** The place of a point of the reference cell. */
  at(r: Point): Point;
}

/** One cell's view of a face, whose corners are given by their places in the cell. */
interface Side {
  readonly cell: Cell;
  readonly corners: readonly number[];
}

/** A face is measured as this many flat pieces along each edge. A circle of eight faces then lacks 0.2% of its area. */
const PIECES = 8;

export const meshFlags = {
  mesh: flag.text("FILE", "your own Gmsh file (needs --allow-read)"),
  scale: flag.positive("the metres in one unit of that file, such as 0.001"),
};

const difference = (a: Point, b: Point) => a.map((x, axis) => x - b[axis]);
const distance = (a: Point, b: Point) => Math.hypot(...difference(a, b));
const sum = (values: readonly number[]) => values.reduce((total, value) => total + value, 0);
const meanOf = (points: readonly Point[]) =>
  points[0].map((_, axis) => sum(points.map((x) => x[axis])) / points.length);
const keyOf = (nodes: readonly number[]) => nodes.toSorted((a, b) => a - b).join();

function nearest(points: readonly Point[], x: Point): Point {
  return points.reduce((best, point) => distance(point, x) < distance(best, x) ? point : best);
}

function cellsOf({ coordinates, groups }: MeshData): Cell[] {
  return groups.flatMap(({ shape, count, nodes: all, nodeWeights }) => {
    const reference = referenceCells[shape];
    const perCell = all.length / count;
    return Array.from({ length: count }, (_, k) => {
      const nodes = all.subarray(k * perCell, (k + 1) * perCell);
      const at = (r: Point) => {
        const weights = (nodeWeights ?? reference.cornerWeights)(r);
        return r.map((_, axis) => sum(weights.map((weight, n) => weight * coordinates[nodes[n] * r.length + axis])));
      };
      return { reference, nodes, at };
    });
  });
}

/** The one or two sides of each face. */
function sidesByFace(cells: readonly Cell[]): Map<string, Side[]> {
  const sides = cells.flatMap((cell) => cell.reference.faces.map((corners) => ({ cell, corners })));
  return Map.groupBy(sides, ({ cell, corners }) => keyOf(corners.map((corner) => cell.nodes[corner])));
}

/** The point of a face at `s` and `t`, which run from 0 to 1. On a triangle, all of `t = 1` is the last corner. */
function pointOn({ cell, corners }: Side, s: number, t: number): Point {
  const [origin, first, second = origin] = corners.map((corner) => cell.reference.corners[corner]);
  const along = corners.length === 3 ? s * (1 - t) : s;
  return cell.at(origin.map((r, axis) => r + along * (first[axis] - r) + t * (second[axis] - r)));
}

function areaOf(side: Side): number {
  const at = (i: number, j: number) => pointOn(side, i / PIECES, j / PIECES);
  const pieces = [...Array(PIECES).keys()];
  if (side.corners.length === 2) {
    return sum(pieces.map((i) => 2 * Math.PI * at(i + 0.5, 0)[0] * distance(at(i, 0), at(i + 1, 0))));
  }
  return sum(pieces.flatMap((i) =>
    pieces.map((j) => {
      // A flat piece has half the area that its two diagonals span.
      const a = difference(at(i + 1, j + 1), at(i, j));
      const b = difference(at(i, j + 1), at(i + 1, j));
      return Math.hypot(a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]) / 2;
    })
  ));
}

function surfaceOf(sides: readonly Side[]): Surface {
  const middles = sides.map((side) => pointOn(side, 0.5, side.corners.length === 3 ? 1 / 3 : 0.5));
  return { area: sum(sides.map(areaOf)), middle: nearest(middles, meanOf(middles)) };
}

function surfacesOf({ boundaries }: MeshData, cells: readonly Cell[]): Map<string, Surface> {
  const sides = sidesByFace(cells);
  const keys = new Map(boundaries.entries().map(([name, faces]) => [name, faces.map(keyOf)]));
  const named = new Set([...keys.values()].flat());
  const unnamed = sides.keys().filter((key) => sides.get(key)!.length === 1 && !named.has(key));
  keys.set("default", [...keys.get("default") ?? [], ...unnamed]);
  return new Map(
    keys.entries().filter(([, own]) => own.length > 0)
      .map(([name, own]) => [name, surfaceOf(own.flatMap((key) => sides.get(key)!))]),
  );
}

/** Reads the file of `--mesh` if there is one, and otherwise the experiment's own. */
export async function survey({ mesh: path, scale }: Values<typeof meshFlags>, bytes: Uint8Array): Promise<Survey> {
  if (scale && !path) throw new Error("--scale needs --mesh");
  const mesh = await resolvePlugin("mesh", { type: "gmsh", ...path ? { path, scale } : { bytes } }, {});
  if (mesh.dimension === 1) throw new Error("--mesh has only lines. Mesh its surfaces or its volumes");
  const data = mesh.build();
  const cells = cellsOf(data);
  const corners = cells.flatMap(({ reference, at }) => reference.corners.map(at));
  const extreme = (pick: (a: number, b: number) => number) =>
    corners.reduce((bound, x) => bound.map((value, axis) => pick(value, x[axis])));

  // Each cell offers the points that are halfway from its middle to its corners.
  const innerPoints = ({ reference, at }: Cell) =>
    reference.corners.map((corner) => at(meanOf([corner, meanOf(reference.corners)])));
  return {
    mesh,
    min: extreme(Math.min),
    max: extreme(Math.max),
    surfaces: surfacesOf(data, cells),
    insideNear: (x) => nearest(cells.flatMap(innerPoints), x),
  };
}
