/** Reads and measures meshes without the solver. */
import { assertRejects } from "@std/assert";
import { type MeshData, type Point, referenceCells } from "../core/mod.ts";
import { gmsh, type GmshOptions } from "../plugins/mesh/gmsh.ts";
import { slopesAt } from "../plugins/mesh/gmsh/cell_map.ts";

/** A mesh from a file's contents. */
export async function read(file: Uint8Array | string, options: GmshOptions = {}) {
  const bytes = typeof file === "string" ? new TextEncoder().encode(file) : file;
  const mesh = await gmsh.create({ bytes, ...options }, undefined);
  return { ...mesh, ...mesh.build() };
}

/** A file in format 2.2. An element is its type, its physical group and its nodes, which count from 1. */
export function file(nodes: Point[], elements: number[][], more = ""): string {
  const section = (name: string, rows: number[][]) =>
    `$${name}\n${rows.length}\n${rows.map((row, k) => `${k + 1} ${row.join(" ")}\n`).join("")}$End${name}\n`;
  return "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n" + section("Nodes", nodes.map(([x, y = 0, z = 0]) => [x, y, z])) +
    section("Elements", elements.map(([type, group, ...rest]) => [type, 2, group, 1, ...rest])) + more;
}

/** The number of faces of each boundary. */
export async function faceCounts(...input: Parameters<typeof read>): Promise<Record<string, number>> {
  return Object.fromEntries([...(await read(...input)).boundaries].map(([name, faces]) => [name, faces.length]));
}

/** Asserts that a file is refused with a message. */
export function refuses(input: Uint8Array | string, message: string): Promise<Error> {
  return assertRejects(() => read(input), Error, message);
}

/** Five Gauss points on [−1, 1], with their weights (Abramowitz and Stegun, 25.4.29). */
const GAUSS = [[0, 128 / 225]].concat([-1, 1].flatMap((outer) =>
  [-1, 1].map((side) => [
    side * Math.sqrt(5 + 2 * outer * Math.sqrt(10 / 7)) / 3,
    (322 - 13 * outer * Math.sqrt(70)) / 900,
  ])
));

/** A product rule, collapsed onto a simplex. */
function rule(dimension: number, isSimplex: boolean): { r: Point; weight: number }[] {
  if (dimension === 0) return [{ r: [], weight: 1 }];
  return GAUSS.flatMap(([x, w]) => {
    const scale = isSimplex ? (1 - x) / 2 : 1;
    return rule(dimension - 1, isSimplex).map(({ r, weight }) => ({
      r: [x, ...r.map((y) => (y + 1) * scale - 1)],
      weight: w * weight * scale ** (dimension - 1),
    }));
  });
}

/** The determinant of a small matrix. */
export function determinant(m: number[][]): number {
  const minor = (k: number) => m.slice(1).map((row) => row.toSpliced(k, 1));
  return m.length === 0 ? 1 : m[0].reduce((sum, x, k) => sum + (-1) ** k * x * determinant(minor(k)), 0);
}

/** The integral of the signed Jacobian over all cells. */
export function measure({ groups, coordinates }: MeshData): number {
  let total = 0;
  for (const { shape, count, nodes, nodeWeights } of groups) {
    const { dimension, factors, cornerWeights } = referenceCells[shape];
    const width = nodes.length / count;
    for (const { r, weight } of rule(dimension, factors.length === 1)) {
      const slopes = slopesAt(nodeWeights ?? cornerWeights, r);
      for (let cell = 0; cell < count; cell++) {
        const x = (k: number, a: number) => coordinates[nodes[cell * width + k] * dimension + a];
        total += weight *
          determinant(slopes.map((row) => r.map((_, a) => row.reduce((s, w, k) => s + w * x(k, a), 0))));
      }
    }
  }
  return total;
}
