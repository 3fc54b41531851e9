/** Gives every cell a positive Jacobian, or says why it cannot have one. */
import { formatNumbers, type Point, referenceCells } from "../../../core/mod.ts";
import { mean } from "../../shared/points.ts";
import { MeshError } from "../shared/mesh_file.ts";
import { CellMap, type Slopes, slopesAt } from "./cell_map.ts";
import type { Cells, Group } from "./cells.ts";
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

/** The error for the selected cell, at the probe where its Jacobian has the value `worst`. */
function invertedError(map: CellMap, probes: Probes, worst: number, type: ElementType, tag: number): MeshError {
  const place = formatNumbers(map.position(probes.find(({ slopes }) => map.jacobian(slopes) === worst)!.r));
  const advice = type.order > 1 ? "Refine the mesh there, or run Gmsh with -optimize_ho" : "Cells must be convex";
  return new MeshError(`element ${tag} is inverted at ${place}: its Jacobian changes sign. ${advice}`);
}

/** Whether the selected cell is reversed as a whole. A Jacobian that changes sign cannot be repaired. */
function isReversed(map: CellMap, probes: Probes, { type, tags }: Group, cell: number): boolean {
  let low = Infinity;
  let high = -Infinity;
  let sum = 0;
  for (let k = 0; k < probes.length; k++) {
    const jacobian = map.jacobian(probes[k].slopes);
    low = Math.min(low, jacobian);
    high = Math.max(high, jacobian);
    sum += jacobian;
  }
  const largest = Math.max(high, -low);
  if (!(largest > 1e-13 * map.size ** map.min.length)) {
    const place = formatNumbers(map.position(mean(type.points)));
    throw new MeshError(`element ${tags[cell]} at ${place} is degenerate: its nodes enclose nothing`);
  }
  // A corner with a straight angle has a zero Jacobian, which is let through.
  if (Math.min(high, -low) > 1e-6 * largest) throw invertedError(map, probes, sum > 0 ? low : high, type, tags[cell]);
  return sum < 0;
}

/** A mirror image swaps nodes in pairs. */
function mirrorNodes(nodes: Int32Array, start: number, mirror: readonly number[]): void {
  for (let k = 0; k < mirror.length; k++) {
    if (mirror[k] <= k) continue;
    const node = nodes[start + k];
    nodes[start + k] = nodes[start + mirror[k]];
    nodes[start + mirror[k]] = node;
  }
}

/** Mirrors the node lists of reversed cells, in place. */
export function orientCells(cells: Cells): void {
  for (const group of cells.groups) {
    const map = new CellMap(cells, group);
    const mirror = mirrorOf(group.type);
    const straight = probesOf(elementOfOrder(group.type.shape, 1));
    const curved = probesOf(group.type);
    for (let cell = 0; cell < group.count; cell++) {
      const probes = map.select(cell).bulge() > 1e-9 * map.size ? curved : straight;
      if (!isReversed(map, probes, group, cell)) continue;
      mirrorNodes(group.nodes, cell * mirror.length, mirror);
    }
  }
}
