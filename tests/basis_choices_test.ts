/** What a basis may choose for itself: its quadrature rule, and derivatives that reach further than its values. */
import { assert, assertAlmostEquals, assertRejects } from "@std/assert";
import { gaussRule, simplexRule } from "../core/element/quadrature.ts";
import { type Basis, resolvePlugin, simulate, type Spec } from "../mod.ts";

type Rule = ReturnType<typeof simplexRule>;

const onTriangles = async (rule?: Rule): Promise<Spec> => ({
  mesh: { type: "box", shape: "triangle", cells: 2, periodic: true },
  basis: { ...await resolvePlugin("basis", { type: "polynomial", degree: 2 }, {}), quadrature: () => rule },
  time: { end: 0 },
  threads: 1,
});

Deno.test("a basis's own rule is the one that the scheme integrates with", async () => {
  // The integral of x⁸ over the square is 4/9, which the default rule of degree 5 misses.
  const integral = async (rule?: Rule) =>
    (await simulate({ ...await onTriangles(rule), initial: ([x]) => ({ p: x ** 8 }) })).integral.initial.p;
  assertAlmostEquals(await integral(simplexRule("triangle", 8)), 4 / 9, 1e-13);
  assert(Math.abs(await integral(undefined) - 4 / 9) > 1e-5);
});

Deno.test("a faulty rule is refused", async () => {
  const { points, weights } = simplexRule("triangle", 5);
  const faults: [Rule, string][] = [
    [simplexRule("triangle", 4), "exact to degree 5"],
    [{ points, weights: weights.map((w) => w / 2) }, "at degree 0"],
    [{ points, weights: weights.slice(1) }, "as many positive"],
    [{ points: points.with(0, [1, 1]), weights }, "in the reference cell"],
    [null as never, "as many positive"],
  ];
  for (const [rule, message] of faults) {
    await assertRejects(async () => simulate(await onTriangles(rule)), Error, message);
  }
});

Deno.test("derivatives may list other functions than the values, and the snapshot gives J", async () => {
  const splines = await resolvePlugin("basis", { type: "bspline", degree: 2, spans: 4 }, {});
  const plain = splines.functions("line", 2);
  const padded = (firstDerivative: number): Basis => ({
    ...splines,
    functions: () => ({
      ...plain,
      evaluate(r) {
        const { first = 0, values, derivatives: [slopes] } = plain.evaluate(r);
        const all = Array.from({ length: plain.size }, (_, k) => slopes[k - first] ?? 0);
        return { first, values, firstDerivative, derivatives: [all] };
      },
    }),
  });
  const run = (basis: Basis) =>
    simulate({
      mesh: { type: "box", shape: "quadrilateral", cells: 2, periodic: true },
      basis,
      motion: "sinusoidal",
      initial: ([x]) => ({ p: Math.sin(Math.PI * x) }),
      time: { end: 0.2, step: 0.01 },
      threads: 1,
    });
  const result = await run(padded(0));
  assertAlmostEquals(result.sample([0.3, 0.4]).p, (await run(splines)).sample([0.3, 0.4]).p, 1e-12);
  await assertRejects(() => run(padded(1)), Error, "finite values and as many derivatives");

  // The motion keeps each cell's corners and sides in place, so its area stays 1.
  const line = gaussRule(2, 4);
  const points = line.points.flatMap(([r]) => line.points.map(([s]) => [r, s]));
  const weights = line.weights.flatMap((a) => line.weights.map((b) => a * b));
  const J = result.snapshot.groups[0].jacobianAt!(points)(3);
  assertAlmostEquals(J.reduce((area, value, i) => area + value * weights[i], 0), 1, 1e-12);
  assert(Math.max(...J) > 1.2 * Math.min(...J));
});
