/** From the moving boundary to all vertices: along the ridges between sliding walls, over those walls, then inside. */
import type { CellGroup, Shape } from "../../../core/mod.ts";
import { type Fill, harmonicFill } from "./piece.ts";
import type { Samples } from "./samples.ts";
import { edgesOf, type Face, keyOf, type Skeleton } from "./skeleton.ts";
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

/** In how many directions each vertex is free: one less for each wall that it is on, and none if it is held or given. */
function freedoms({ vertexOf, dimension }: Skeleton, samples: Samples, walls: ReadonlyMap<Face, Wall>): Int8Array {
  const freedom = new Int8Array(vertexOf.length).fill(dimension);
  const corners = [...walls].flatMap(([{ corners }, wall]) =>
    corners.map((node) => ({ vertex: vertexOf[node], wall }))
  );
  for (const [vertex, around] of Map.groupBy(corners, ({ vertex }) => vertex)) {
    const distinct = new Set(around.map(({ wall }) => wall));
    freedom[vertex] = distinct.has(HELD) ? 0 : Math.max(0, dimension - distinct.size);
  }
  return freedom.map((free, vertex) => samples.bySlot.has(vertex) ? 0 : free);
}

/**
 * A linear map that fills the free vertices of a field from the given ones, and leaves the held ones at zero. Each
 * wall is filled from its own rim alone, so a displacement that lies in the wall at the rim does so everywhere.
 */
export function vertexExtension(skeleton: Skeleton, samples: Samples, walls: ReadonlyMap<Face, Wall>): Fill {
  const freedom = freedoms(skeleton, samples, walls);
  const sliding = [...walls].filter(([, wall]) => wall !== HELD);
  const byDimension = [
    asGroups(ridgesOf(sliding)),
    asGroups(sliding.map(([{ corners }]) => corners)),
    skeleton.nodes.mesh.groups,
  ].slice(-skeleton.dimension);
  const trial = pairs(freedom.length);
  for (const slot of samples.bySlot.keys()) if (slot < freedom.length) trial[2 * slot] = 1;
  const fills = byDimension.flatMap((groups, k) => {
    if (groups.length === 0) return [];
    const fillWith = (kappa?: number[]) =>
      harmonicFill(skeleton, stiffnessMatrix(skeleton, groups, kappa), (vertex) => freedom[vertex] === k + 1);
    fillWith()(trial);
    return fillWith(stiffening(skeleton, groups, trial));
  });
  return (field) => fills.forEach((fill) => fill(field));
}
