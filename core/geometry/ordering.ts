/** An order of cells in which neighbours are close, so that a pass finds their values in the cache. */
import { times } from "../basics/lists.ts";
import { type Point, referenceCells } from "../basics/shapes.ts";
import type { MeshData } from "../slots/mesh.ts";

/** The mean of a cell's corners. */
export function cellCentre({ coordinates, groups }: MeshData, group: number, cell: number): Point {
  const { shape, nodes, count } = groups[group];
  const { dimension, corners: { length: corners } } = referenceCells[shape];
  const first = cell * (nodes.length / count);
  return times(dimension, (a) => {
    let total = 0;
    for (let k = 0; k < corners; k++) total += coordinates[nodes[first + k] * dimension + a];
    return total / corners;
  });
}

/** Some cells of a group, in the order of Morton's curve through a cube around the mesh. */
export function alongCurve(
  mesh: MeshData,
  { min, max }: { readonly min: Point; readonly max: Point },
  group: number,
  cells: readonly number[],
): number[] {
  const bits = Math.floor(30 / min.length);
  const scale = (2 ** bits - 1) / Math.max(...max.map((high, a) => high - min[a]));
  // Typed arrays sort far faster than lists do, so each cell's place on the curve and its number share a 64-bit key.
  const keys = new BigUint64Array(cells.length);
  cells.forEach((cell, k) => {
    const steps = cellCentre(mesh, group, cell).map((x, a) => Math.floor((x - min[a]) * scale));
    let place = 0;
    for (let bit = bits - 1; bit >= 0; bit--) {
      for (let a = steps.length - 1; a >= 0; a--) place = place << 1 | steps[a] >> bit & 1;
    }
    keys[k] = BigInt(place) << 32n | BigInt(cell);
  });
  return Array.from(keys.sort(), (key) => Number(key & 0xffffffffn));
}
