/** Gives every cell a positive Jacobian, or says why it cannot have one. */
import { formatNumbers, type Point, referenceCells } from "../../../core/mod.ts";
import { mean } from "../../points.ts";
import { CellMap, type Slopes, slopesAt } from "./cell_map.ts";
import type { Cells, Group } from "./cells.ts";
import { MeshFileError } from "./contents.ts";
import { elementOfOrder, type ElementType } from "./element_types.ts";

/** The reference points at which the Jacobian's sign is tested. */
type Probes = readonly { readonly r: Point; readonly slopes: Slopes }[];

function probesOf({ shape, order, weights }: ElementType): Probes {
  const points = order === 1 && shape !== "hexahedron"
    ? referenceCells[shape].corners.slice(0, shape === "quadrilateral" ? 4 : 1)
    : elementOfOrder(shape, referenceCells[shape].dimension < 3 ? 4 * order : Math.min(2 * order, order + 3)).points;
  return points.map((r) => ({ r, slopes: slopesAt(weights, r) }));
}

/** The node that takes each node's place in the mirror image of a cell. */
function mirrorOf({ points }: ElementType): number[] {
  return points.map(([r, s, ...rest]) => {
    const image = s === undefined ? [-r] : [s, r, ...rest];
    return points.findIndex((point) => point.every((x, a) => Math.abs(x - image[a]) < 1e-9));
  });
}

/** Whether the selected cell is reversed as a whole. A Jacobian that changes sign cannot be repaired. */
function isReversed(map: CellMap, probes: Probes, { type, tags }: Group, cell: number): boolean {
  let low = Infinity, high = -Infinity, sum = 0;
  for (const { slopes } of probes) {
    const jacobian = map.jacobian(slopes);
    low = Math.min(low, jacobian);
    high = Math.max(high, jacobian);
    sum += jacobian;
  }
  const largest = Math.max(high, -low);
  if (!(largest > 1e-13 * map.size ** map.min.length)) {
    const place = formatNumbers(map.position(mean(type.points)));
    throw new MeshFileError(`element ${tags[cell]} at ${place} is degenerate: its nodes enclose nothing`);
  }
  // A corner with a straight angle has a zero Jacobian, which is let through.
  if (Math.min(high, -low) > 1e-6 * largest) {
    const worst = probes.find(({ slopes }) => map.jacobian(slopes) === (sum > 0 ? low : high))!;
    const advice = type.order > 1 ? "Refine the mesh there, or run Gmsh with -optimize_ho" : "Cells must be convex";
    throw new MeshFileError(
      `element ${tags[cell]} is inverted at ${
        formatNumbers(map.position(worst.r))
      }: its Jacobian changes sign. ${advice}`,
    );
  }
  return sum < 0;
}

/** Mirrors the node lists of reversed cells, in place. */
export function orientCells(cells: Cells): void {
  for (const group of cells.groups) {
    const map = new CellMap(cells, group);
    const mirror = mirrorOf(group.type);
    const [straight, curved] = [elementOfOrder(group.type.shape, 1), group.type].map(probesOf);
    for (let cell = 0; cell < group.count; cell++) {
      const probes = map.select(cell).bulge() > 1e-9 * map.size ? curved : straight;
      if (!isReversed(map, probes, group, cell)) continue;
      const start = cell * mirror.length;
      group.nodes.set(mirror.map((k) => group.nodes[start + k]), start);
    }
  }
}
