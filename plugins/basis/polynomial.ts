import { type BasisFunctions, option, type Plugin, referenceCells, type Shape } from "../../core/mod.ts";

/** Options of the `"polynomial"` basis. */
export interface PolynomialOptions {
  /** The degree: at most 16, or 12 on triangles and 7 on tetrahedra. */
  degree: number;
  /** Gauss points per axis on lines, quadrilaterals and hexahedra. `degree + 2` by default; `degree + 1` is fastest. */
  gaussPoints?: number;
}

/** A value, followed by its derivative along each of three coordinates. A fixed length keeps the arithmetic fast. */
type Jet = readonly [number, number, number, number];

const ONE: Jet = [1, 0, 0, 0];

/** `factor · a · b` */
function product(factor: number, a: Jet, b: Jet): Jet {
  const p = factor * a[0];
  const q = factor * b[0];
  return [p * b[0], a[1] * q + p * b[1], a[2] * q + p * b[2], a[3] * q + p * b[3]];
}

/** `s · a + t · b` */
function mix(s: number, a: Jet, t: number, b: Jet): Jet {
  return [s * a[0] + t * b[0], s * a[1] + t * b[1], s * a[2] + t * b[2], s * a[3] + t * b[3]];
}

/** `yⁿ Pₙ(x/y)` for the Jacobi polynomials with weight `(1 − x)^α` up to a degree. This form has no pole at `y = 0`. */
function jacobi(degree: number, α: number, x: Jet, y: Jet): Jet[] {
  const P = degree ? [ONE, mix(α / 2 + 1, x, α / 2, y)] : [ONE];
  const ySquared = product(1, y, y);
  for (let n = 2; n <= degree; n++) {
    const m = 2 * n + α;
    const scale = 2 * n * (n + α) * (m - 2);
    const rising = product(1, mix(m * (m - 2), x, α * α, y), P[n - 1]);
    const falling = product(1, ySquared, P[n - 2]);
    P.push(mix((m - 1) / scale, rising, -2 * (n + α - 1) * (n - 1) * m / scale, falling));
  }
  return P;
}

/** The orthonormal polynomials on a simplex: Legendre's on a line, and Dubiner's products in higher dimensions. */
function orthonormal(dimension: number, degree: number): BasisFunctions {
  const evaluate: BasisFunctions["evaluate"] = (r) => {
    const weights = r.map((x, j): Jet => [(1 + x) / 2, j === 0 ? 0.5 : 0, j === 1 ? 0.5 : 0, j === 2 ? 0.5 : 0]);
    let y = weights.reduce((rest, weight) => mix(1, rest, -1, weight), ONE);
    let modes = [{ jet: ONE, used: 0 }];
    weights.forEach((weight, j) => {
      y = mix(1, y, 1, weight);
      const x = mix(2, weight, -1, y);
      const longer: typeof modes = [];
      for (const { jet, used } of modes) {
        jacobi(degree - used, 2 * used + j, x, y).forEach((P, n) => {
          longer.push({ jet: product(Math.sqrt(n + used + (j + 1) / 2), jet, P), used: used + n });
        });
      }
      modes = longer;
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
