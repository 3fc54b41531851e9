// @ts-nocheck: specs are built from plain values here.
// The identities of the bases and their operators.
import { assertAlmostEquals, assertLess } from "@std/assert";
import { Matrix } from "ml-matrix";
import { Workspace } from "../core/algebra/workspace.ts";
import { createElement } from "../core/element/element.ts";
import { gaussRule, highestRule, simplexRule } from "../core/element/quadrature.ts";
import { checkBasis, resolvePlugin } from "../mod.ts";
import { bspline, largest, polynomial } from "./problems.ts";
import { thorough } from "./support.ts";

const factorial = (n) => n > 1 ? n * factorial(n - 1) : 1;
const integrate = ({ points, weights }, f) => points.reduce((total, r, i) => total + weights[i] * f(r), 0);

Deno.test("quadrature is exact to its degree", () => {
  for (let count = 1; count <= 20; count++) {
    const n = 2 * count - 1;
    assertAlmostEquals(integrate(gaussRule(count, 3), ([x]) => ((1 + x) / 2) ** n), 2 / (n + 1), 1e-14);
  }
  // On the unit simplex, ∫ x^a y^b = a! b! / (a + b + d)!.
  for (const [simplex, d] of [["triangle", 2], ["tetrahedron", 3]]) {
    for (let n = 1; n <= highestRule(simplex); n++) {
      for (let a = 0; a <= n; a++) {
        const value = integrate(
          simplexRule(simplex, n),
          (r) => ((1 + r[0]) / 2) ** a * ((1 + r.at(-1)) / 2) ** (n - a),
        );
        assertAlmostEquals(value / (2 ** d * factorial(a) * factorial(n - a) / factorial(n + d)), 1, 1e-11);
      }
    }
  }
});

Deno.test("every basis has its identities, integration by parts among them", async () => {
  for (const degree of [1, 2, 3, 5, ...thorough ? [7, 12] : []]) await checkBasis(polynomial(degree));
  await checkBasis(polynomial(4, { gaussPoints: 5 }));
  for (const [degree, spans] of [[1, 1], [1, 4], [2, 5], [3, 7], [4, 1], [5, 2]]) {
    await checkBasis(bspline(degree, spans));
  }
});

Deno.test("B-splines are a partition of unity, and the Bernstein basis at one span", async () => {
  for (const x of [-1, -0.62, 0, 1 / 3, 0.97, 1]) {
    for (const n of [1, 2, 3, 6]) {
      const values = async (spans) =>
        (await resolvePlugin("basis", bspline(n, spans), {})).functions("line", n).evaluate([x]).values;
      assertAlmostEquals((await values(6)).reduce((a, b) => a + b), 1, 1e-14);
      (await values(1)).forEach((value, k) => {
        const binomial = factorial(n) / factorial(k) / factorial(n - k);
        assertAlmostEquals(value, binomial * ((1 + x) / 2) ** k * ((1 - x) / 2) ** (n - k), 1e-14);
      });
    }
  }
});

Deno.test("operators applied an axis at a time equal the dense Kronecker products", async () => {
  for (const choice of [polynomial(2), bspline(2, 3)]) {
    const element = createElement(await resolvePlugin("basis", choice, {}), "hexahedron");
    const work = new Workspace();
    const { atPoints, mass } = element.axis;
    const [V, D, M] = [atPoints.V, atPoints.D[0], mass].map((matrix) => new Matrix(matrix.toRows()));
    const u = new Float64Array(element.size).map((_, i) => Math.sin(i * i));
    const dense = (x, y, z, v) => z.kroneckerProduct(y).kroneckerProduct(x).mmul(Matrix.columnVector(v)).to1DArray();
    const assertSame = (a, b) => assertLess(largest(a.map((x, i) => x - b[i])), 1e-11);
    assertSame(work.apply(element.volume.V, u), dense(V, V, V, u));
    assertSame(work.apply(element.volume.D[1], u), dense(V, D, V, u));
    assertSame(u, dense(M, M, M, work.apply(element.massInverse, u)));
  }
});
