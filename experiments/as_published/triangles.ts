/** Polynomials on triangles, with the nodes and the quadrature rule that give the paper's values. */
import { type Configured, option, type Point, register, resolvePlugin } from "../../mod.ts";
import { triangleRule } from "./rules.ts";

/** For each degree, the Gauss–Lobatto nodes and the blending parameter α of Warburton (2006). */
const WARPS: Record<number, { lobatto: number[]; alpha: number }> = {
  2: { lobatto: [-1, 0, 1], alpha: 0 },
  3: { lobatto: [-1, -Math.sqrt(1 / 5), Math.sqrt(1 / 5), 1], alpha: 1.4152 },
  4: { lobatto: [-1, -Math.sqrt(3 / 7), 0, Math.sqrt(3 / 7), 1], alpha: 0.1001 },
};

/** The polynomial that moves equally spaced points of [−1, 1] to the Gauss–Lobatto nodes, as a displacement at `r`. */
function warp(degree: number, r: number): number {
  const even = (i: number): number => 2 * i / degree - 1;
  const { lobatto } = WARPS[degree];
  return lobatto.reduce((total, node, i) => {
    const lagrange = lobatto.reduce((part, _, j) => j === i ? part : part * (r - even(j)) / (even(i) - even(j)), 1);
    return total + (node - even(i)) * lagrange;
  }, 0);
}

/** Moves a point, in barycentric coordinates, along each edge by that edge's warp, blended into the triangle. */
function warpAndBlend(degree: number, weights: readonly number[]): number[] {
  const moved = [...weights];
  for (const [opposite, from, to] of [[0, 1, 2], [1, 2, 0], [2, 0, 1]]) {
    if (weights[from] === 0 || weights[to] === 0) continue;
    const r = weights[to] - weights[from];
    const blend = 4 * weights[from] * weights[to] * (1 + (WARPS[degree].alpha * weights[opposite]) ** 2) / (1 - r * r);
    const shift = blend * warp(degree, r) / 2;
    moved[from] -= shift;
    moved[to] += shift;
  }
  return moved;
}

function nodesOf(degree: number, inset: number): Point[] {
  const nodes = [];
  for (let j = 0; j <= degree; j++) {
    for (let i = 0; i + j <= degree; i++) {
      const index = [degree - i - j, i, j];
      const share = index.includes(degree) ? 0 : inset;
      const weights = warpAndBlend(degree, index.map((k) => k / degree)).map((w) => w + share * (1 - 3 * w));
      nodes.push([2 * weights[1] - 1, 2 * weights[2] - 1]);
    }
  }
  return nodes;
}

interface Options {
  degree: number;
  inset: number;
}

/** The library's polynomials, with warp-and-blend nodes, and at degree 3 with Hesthaven and Warburton's rule. */
export const warpedTriangles: (options: Partial<Options>) => Configured<"basis"> = register<"basis", Options>("basis", {
  name: "warp-and-blend",
  description: "Polynomials on triangles, with the nodes and rule that the paper's values imply",
  options: {
    degree: option.integer("the degree", { min: 2, max: 4 }),
    inset: option.number("how far nodes other than corners lie inside, to imitate round-off", { min: 0, max: 1e-10 })
      .default(0),
  },
  async create({ degree, inset }) {
    const polynomials = await resolvePlugin("basis", { type: "polynomial", degree }, {});
    return {
      degree,
      shapes: ["triangle"],
      functions: () => ({ ...polynomials.functions("triangle", degree), nodes: nodesOf(degree, inset) }),
      quadrature: () => triangleRule(degree),
    };
  },
});
