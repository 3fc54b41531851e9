import { type BasisFunctions, option, type Plugin, referenceCells, type Shape } from "../../core/mod.ts";

/** Options of the `"polynomial"` basis. */
export interface PolynomialOptions {
  /** The degree: at most 16, or 12 on triangles and 7 on tetrahedra. */
  degree: number;
  /** Gauss points per axis on lines, quadrilaterals and hexahedra. `degree + 2` by default; `degree + 1` is fastest. */
  gaussPoints?: number;
}

/** A value, followed by its derivative along each coordinate. */
type Jet = readonly number[];

const times = (a: Jet, b: Jet): Jet => a.map((x, k) => k ? x * b[0] + a[0] * b[k] : x * b[0]);
const mix = (s: number, a: Jet, t: number, b: Jet): Jet => a.map((x, k) => s * x + t * b[k]);

/** `yⁿ Pₙ(x/y)` for the Jacobi polynomials with weight `(1 − x)^α` up to a degree. This form has no pole at `y = 0`. */
function jacobi(degree: number, α: number, x: Jet, y: Jet): Jet[] {
  const P = [x.map((_, k) => +(k === 0)) as Jet, mix(α / 2 + 1, x, α / 2, y)];
  for (let n = 2; n <= degree; n++) {
    const m = 2 * n + α, scale = 2 * n * (n + α) * (m - 2);
    const rising = times(mix(m * (m - 2), x, α * α, y), P[n - 1]), falling = times(times(y, y), P[n - 2]);
    P.push(mix((m - 1) / scale, rising, -2 * (n + α - 1) * (n - 1) * m / scale, falling));
  }
  return P.slice(0, degree + 1);
}

/** The orthonormal polynomials on a simplex: Legendre's on a line, and Dubiner's products in higher dimensions. */
function orthonormal(dimension: number, degree: number): BasisFunctions {
  const evaluate: BasisFunctions["evaluate"] = (r) => {
    const weights = r.map((x, j): Jet => [(1 + x) / 2, ...r.map((_, k) => k === j ? 0.5 : 0)]);
    const one: Jet = [1, ...r.map(() => 0)];
    let y = weights.reduce((rest, weight) => mix(1, rest, -1, weight), one), modes = [{ jet: one, used: 0 }];
    weights.forEach((weight, j) => {
      y = mix(1, y, 1, weight);
      modes = modes.flatMap(({ jet, used }) =>
        jacobi(degree - used, 2 * used + j, mix(2, weight, -1, y), y).map((P, n) => ({
          jet: times(jet, P).map((x) => x * Math.sqrt(n + used + (j + 1) / 2)),
          used: used + n,
        }))
      );
    });
    return { values: modes.map(({ jet }) => jet[0]), derivatives: r.map((_, j) => modes.map(({ jet }) => jet[j + 1])) };
  };
  return { size: evaluate(new Array(dimension).fill(-1)).values.length, evaluate };
}

/** Polynomials of a total degree on simplices, and of a degree along each axis on the other shapes. */
export const polynomial: Plugin<"basis", PolynomialOptions> = {
  name: "polynomial",
  description: "Polynomials, on every shape",
  options: {
    degree: option.integer("the degree", { min: 1, max: 16 }),
    gaussPoints: option.integer("Gauss points per axis; degree + 2 if left out", { min: 2, max: 32 }).optional(),
  },
  create: (options) => ({
    ...options,
    shapes: Object.keys(referenceCells) as Shape[],
    functions: (simplex, degree) => orthonormal(referenceCells[simplex].dimension, degree),
  }),
};
