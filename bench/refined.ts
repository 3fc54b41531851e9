/** A mesh of straight tetrahedra with every cell cut into eight, once or several times. */
import { type Mesh, type MeshData, resolvePlugin } from "../mod.ts";

/** The midpoints of these edges follow a cell's four corners, as its nodes 4 to 9. */
const EDGES = [[0, 1], [0, 2], [0, 3], [1, 2], [1, 3], [2, 3]];

/** Four cells at the corners, and four around a diagonal of what is left. All keep the parent's orientation. */
const CHILDREN = [
  [0, 4, 5, 6],
  [4, 1, 7, 8],
  [5, 7, 2, 9],
  [6, 8, 9, 3],
  [4, 5, 6, 8],
  [4, 7, 5, 8],
  [5, 6, 8, 9],
  [5, 8, 7, 9],
];

/** It leaves out the boundaries' names, so every wall takes the default condition. */
function refine({ coordinates, groups: [{ count, nodes }] }: MeshData): MeshData {
  const points = Array.from(coordinates);
  const midpoints = new Map<number, number>();
  function midpoint(a: number, b: number): number {
    const key = Math.min(a, b) * coordinates.length + Math.max(a, b);
    if (!midpoints.has(key)) {
      midpoints.set(key, points.length / 3);
      points.push(...[0, 1, 2].map((axis) => (coordinates[3 * a + axis] + coordinates[3 * b + axis]) / 2));
    }
    return midpoints.get(key)!;
  }
  const children = new Int32Array(32 * count);
  for (let cell = 0; cell < count; cell++) {
    const corners = [...nodes.subarray(4 * cell, 4 * cell + 4)];
    const all = [...corners, ...EDGES.map(([a, b]) => midpoint(corners[a], corners[b]))];
    children.set(CHILDREN.flat().map((k) => all[k]), 32 * cell);
  }
  const groups = [{ shape: "tetrahedron", count: 8 * count, nodes: children } as const];
  return { coordinates: Float64Array.from(points), groups, boundaries: new Map() };
}

export async function refinedRoom(times: number): Promise<Mesh> {
  const room = await resolvePlugin("mesh", { type: "gmsh", path: `${import.meta.dirname}/meshes/bench_room.msh` }, {});
  return {
    dimension: 3,
    census: [{ shape: "tetrahedron", count: room.census[0].count * 8 ** times }],
    build: () => Array.from({ length: times }).reduce<MeshData>(refine, room.build()),
  };
}
