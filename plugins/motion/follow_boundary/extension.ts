/** From the moving boundary to all vertices: along the ridges between sliding walls, over those walls, then inside. */
import { type CellGroup, referenceCells, type Shape } from "../../../core/mod.ts";
import { type Fill, harmonicFill } from "./piece.ts";
import type { Region } from "./region.ts";
import { cornersOf, edgesOf, type Face, keyOf } from "./skeleton.ts";
import { pairs } from "./sparse.ts";
import { stiffening, stiffnessMatrix } from "./stiffness.ts";
import { HELD, type Wall } from "./walls.ts";

const SHAPES: Record<number, Shape> = { 2: "line", 3: "triangle", 4: "quadrilateral" };

function asGroups(elements: readonly (readonly number[])[]): CellGroup[] {
  const shape = SHAPES[elements[0]?.length];
  return shape ? [{ shape, count: elements.length, nodes: new Int32Array(elements.flat()) }] : [];
}

/** The edges at which two walls meet. */
function ridgesOf(walls: readonly (readonly [Face, Wall])[]): number[][] {
  const edges = walls.flatMap(([face, wall]) => edgesOf(face).map((edge) => ({ edge, wall })));
  return [...Map.groupBy(edges, ({ edge }) => keyOf(edge)).values()]
    .filter((sides) => sides.some(({ wall }) => wall !== sides[0].wall))
    .map(([{ edge }]) => edge);
}

/** The cells that move, by their corners alone. */
function movingGroups({ skeleton, cells }: Region): CellGroup[] {
  return skeleton.mesh.groups.map((group, g) => {
    const size = referenceCells[group.shape].corners.length;
    const nodes = new Int32Array(cells[g].length * size);
    cells[g].forEach((cell, k) => nodes.set(cornersOf(group, cell), k * size));
    return { shape: group.shape, count: cells[g].length, nodes };
  });
}

/**
 * A linear map that fills the free vertices of a field from the given ones, and leaves the held ones at zero. Each
 * wall is filled from its own rim alone, so a displacement that lies in the wall at the rim does so everywhere.
 */
export function vertexExtension(region: Region): Fill {
  const { skeleton, freedom, isGiven } = region;
  const sliding = [...region.walls].filter(([, wall]) => wall !== HELD);
  const byDimension = [
    asGroups(ridgesOf(sliding)),
    asGroups(sliding.map(([{ corners }]) => corners)),
    movingGroups(region),
  ].slice(-skeleton.dimension);
  const trial = pairs(freedom.length);
  isGiven.forEach((given, vertex) => trial[2 * vertex] = given);
  const fills = byDimension.flatMap((groups, k) => {
    if (groups.length === 0 || !freedom.includes(k + 1)) return [];
    const fillWith = (kappa?: number[]) =>
      harmonicFill(skeleton, stiffnessMatrix(skeleton, groups, kappa), (vertex) => freedom[vertex] === k + 1);
    fillWith()(trial);
    return fillWith(stiffening(skeleton, groups, trial));
  });
  return (field) => fills.forEach((fill) => fill(field));
}
