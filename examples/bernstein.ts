/**
 * A basis: Bernstein polynomials on triangles. A basis gives only values and derivatives; the solver brings the nodes,
 * the quadrature and the matrices.
 *
 *     deno run --allow-read experiments/standing_wave.ts --plugin examples/bernstein.ts --basis bernstein
 */
import { option, register } from "@undula/undula";

const factorial = (n: number): number => n > 1 ? n * factorial(n - 1) : 1;

/** `λⁿ/n!`, whose derivative is the same with `n − 1`. */
const power = (λ: number, n: number): number => n < 0 ? 0 : λ ** n / factorial(n);

export const bernstein = register("basis", {
  name: "bernstein",
  description: "Bernstein polynomials on triangles",
  options: { degree: option.integer("the degree", { min: 1, max: 8 }) },
  create: ({ degree }) => ({
    shapes: ["triangle"],
    degree,
    functions(_, n) {
      const exponents: [number, number, number][] = [];
      for (let i = 0; i <= n; i++) for (let j = 0; i + j <= n; j++) exponents.push([i, j, n - i - j]);
      return {
        size: exponents.length,
        evaluate([r, s]) {
          const B = (i: number, j: number, k: number) =>
            factorial(n) * power((1 + r) / 2, i) * power((1 + s) / 2, j) * power(-(r + s) / 2, k);
          return {
            values: exponents.map(([i, j, k]) => B(i, j, k)),
            derivatives: [
              exponents.map(([i, j, k]) => (B(i - 1, j, k) - B(i, j, k - 1)) / 2),
              exponents.map(([i, j, k]) => (B(i, j - 1, k) - B(i, j, k - 1)) / 2),
            ],
          };
        },
      };
    },
  }),
});
