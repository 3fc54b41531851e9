/** Patches with known measures. */
import type { NurbsOptions, NurbsPatch } from "../plugins/mesh/nurbs.ts";
import { nurbs } from "../plugins/mesh/nurbs.ts";

const { SQRT1_2 } = Math;
export const LINEAR = [0, 0, 1, 1];
export const QUADRATIC = [0, 0, 0, 1, 1, 1];

/** A mesh without the solver. */
export async function build(options: NurbsOptions) {
  const mesh = await nurbs.create(options, undefined);
  return { ...mesh, ...mesh.build(), cellCount: mesh.census.reduce((sum, { count }) => sum + count, 0) };
}

/** A rectangle. */
export function rectangle(left: number, bottom: number, right: number, top: number): NurbsPatch {
  return { knots: [LINEAR, LINEAR], points: [[left, bottom], [right, bottom], [left, top], [right, top]] };
}

/** The unit disk: a square, ruled to four arcs. */
export const DISK: NurbsPatch[] = [
  rectangle(-0.4, -0.4, 0.4, 0.4),
  ...[[1, 0], [0, 1], [-1, 0], [0, -1]].map(([c, s]) => ({
    knots: [QUADRATIC, LINEAR],
    points: [[0.4, -0.4], [0.4, 0], [0.4, 0.4], [SQRT1_2, -SQRT1_2], [Math.SQRT2, 0], [SQRT1_2, SQRT1_2]]
      .map(([x, y]) => [c * x - s * y, s * x + c * y]),
    weights: [1, 1, 1, 1, SQRT1_2, 1],
    sides: { vmax: "wall" },
  })),
];

const CIRCLE = [[1, 0], [1, 1], [0, 1], [-1, 1], [-1, 0], [-1, -1], [0, -1], [1, -1], [1, 0]];

/** The ring between the radii 1 and 2, as one closed patch with double knots. */
export const ANNULUS: NurbsPatch = {
  knots: [[0, 0, 0, 1, 1, 2, 2, 3, 3, 4, 4, 4], LINEAR],
  points: [1, 2].flatMap((radius) => CIRCLE.map(([x, y]) => [radius * x, radius * y])),
  weights: [...CIRCLE, ...CIRCLE].map(([x, y]) => x * y === 0 ? 1 : SQRT1_2),
  sides: { vmin: "inner", vmax: "outer" },
};

/** A flat patch, raised from z = 0 to 1. */
export function extruded({ knots, points, weights, sides }: NurbsPatch): NurbsPatch {
  return {
    knots: [...knots, LINEAR],
    points: [0, 1].flatMap((z) => points.map((x) => [...x, z])),
    weights: weights && [...weights, ...weights],
    sides,
  };
}
