import { type BasisFunctions, option, type Plugin } from "../../core/mod.ts";

/** Options of the `"bspline"` basis. */
export interface BsplineOptions {
  /** The degree, at most 12. */
  degree: number;
  /** The number of equal spans along each axis of a patch. 1 by default, which gives the Bernstein basis. */
  spans?: number;
  /** Gauss points per axis and span. `degree + 2` by default. */
  gaussPoints?: number;
}

/** B-splines on open uniform knots, with the Greville points as nodes. */
function splines(degree: number, spans: number): BasisFunctions {
  const knot = (i: number) => Math.max(-1, Math.min(1, 2 * (i - degree) / spans - 1));
  const greville = (i: number) =>
    Array.from({ length: degree }, (_, k) => knot(i + k + 1)).reduce((a, b) => a + b) / degree;
  return {
    size: degree + spans,
    nodes: Array.from({ length: degree + spans }, (_, i) => [greville(i)]),
    evaluate([x]) {
      const first = Math.max(0, Math.min(spans - 1, Math.floor((x + 1) * spans / 2)));
      let values = [1];
      let slopes = [0];
      // Cox–de Boor: each function of one degree less hands its share to two of degree p.
      for (let p = 1; p <= degree; p++) {
        const lower = values;
        [values, slopes] = [new Array(p + 1).fill(0), new Array(p + 1).fill(0)];
        lower.forEach((value, k) => {
          const right = knot(first + degree + k + 1);
          const left = knot(first + degree + k + 1 - p);
          const share = value / (right - left);
          values[k] += (right - x) * share;
          values[k + 1] += (x - left) * share;
          slopes[k] -= p * share;
          slopes[k + 1] += p * share;
        });
      }
      return { first, values, derivatives: [slopes] };
    },
  };
}

/** Each cell is a patch that is smooth inside. Patches meet discontinuously. */
export const bspline: Plugin<"basis", BsplineOptions> = {
  name: "bspline",
  description: "B-spline patches, on lines, quadrilaterals and hexahedra",
  options: {
    degree: option.integer("the degree", { min: 1, max: 12 }),
    spans: option.integer("the spans along each axis of a patch", { min: 1 }).default(1),
    gaussPoints: option.integer("Gauss points per axis and span; degree + 2 if left out", { min: 2, max: 32 })
      .optional(),
  },
  create: (options) => ({
    ...options,
    shapes: ["line", "quadrilateral", "hexahedron"],
    functions: (_, degree) => splines(degree, options.spans!),
  }),
};
