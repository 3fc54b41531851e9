/** What every rank can know of the whole mesh without holding it. */
import { evenlySpread, times } from "../basics/lists.ts";
import { type Point, referenceCells } from "../basics/shapes.ts";
import type { MeshData, MeshOutline } from "../slots/mesh.ts";
import type { Context } from "../spec/registry.ts";

/** The number of cells of each group that stand for it. */
const SAMPLED_CELLS = 64;

/** A mesh that has been built, in the form of one that need not be. */
export function outlineOf({ coordinates, groups, ...rest }: MeshData, dimension: number): MeshOutline {
  return {
    ...rest,
    nodeCount: coordinates.length / dimension,
    coordinate: (node, axis) => coordinates[node * dimension + axis],
    groups: groups.map(({ nodes, ...group }) => {
      const nodesPerCell = nodes.length / group.count;
      return { ...group, nodesPerCell, node: (cell, k) => nodes[cell * nodesPerCell + k] };
    }),
  };
}

export function boundsOf({ nodeCount, coordinate }: MeshOutline, dimension: number): Context["bounds"] {
  const min = times(dimension, () => Infinity);
  const max = times(dimension, () => -Infinity);
  for (let node = 0; node < nodeCount; node++) {
    for (let axis = 0; axis < dimension; axis++) {
      const x = coordinate(node, axis);
      min[axis] = Math.min(min[axis], x);
      max[axis] = Math.max(max[axis], x);
    }
  }
  if (![...min, ...max].every(Number.isFinite)) throw new Error("The mesh needs nodes, all with finite coordinates");
  return { min, max };
}

/** The mean of a cell's corners. */
export function centreOf({ coordinate, groups }: MeshOutline, group: number, cell: number): Point {
  const { dimension, corners } = referenceCells[groups[group].shape];
  const centre = times(dimension, () => 0);
  for (let k = 0; k < corners.length; k++) {
    const node = groups[group].node(cell, k);
    for (let axis = 0; axis < dimension; axis++) centre[axis] += coordinate(node, axis);
  }
  for (let axis = 0; axis < dimension; axis++) centre[axis] /= corners.length;
  return centre;
}

/** The centres of some cells all over the mesh. */
export function sampleCentres(outline: MeshOutline): Point[] {
  return outline.groups.flatMap(({ count }, group) => {
    const taken = Math.min(count, SAMPLED_CELLS);
    // Multiples of the golden ratio fall in step with no rows of cells.
    const cellOf = (k: number) => taken === count ? k : Math.floor(count * evenlySpread(k));
    return times(taken, (k) => centreOf(outline, group, cellOf(k)));
  });
}
