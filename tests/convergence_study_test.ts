import { assertAlmostEquals, assertEquals, assertGreater, assertRejects } from "@std/assert";
import { convergence, type ConvergenceOptions, observedOrder, type Result, type Shape, type Spec } from "../mod.ts";

const spec: Spec = {
  equation: { type: "transport", velocity: [1] },
  mesh: { type: "box", shape: "line", cells: 1, periodic: true },
  basis: { type: "polynomial", degree: 2 },
  flux: "upwind",
  exact: ([x], t) => ({ u: Math.sin(Math.PI * (x - t)) }),
  time: { end: 1 },
};
const quantity = (result: Result) => result.error.u;

Deno.test("the observed order is the exponent of a power law, and is absent where there is none", () => {
  assertAlmostEquals(observedOrder({ h: 0.3, value: 7 * 0.3 ** 2.5 }, { h: 0.2, value: 7 * 0.2 ** 2.5 })!, 2.5, 1e-12);
  assertEquals(observedOrder({ h: 0.5, value: 1 }, { h: 0.25, value: 0 }), undefined);
  assertEquals(observedOrder({ h: 0.5, value: 1 }, { h: 0.5 + 1e-15, value: 0.5 }), undefined);
});

Deno.test("a study finds upwind transport's order N + 1, on levels that do not double", async () => {
  const levels = [8, 12, 20];
  const rows = await convergence(spec, { levels, quantity });
  assertEquals(rows.map(({ unknowns }) => unknowns), levels.map((cells) => 3 * cells));
  rows.forEach(({ h }, i) => assertAlmostEquals(h, 2 / levels[i], 1e-12));
  assertEquals(rows[0].order, undefined);
  for (const { order } of rows.slice(1)) assertAlmostEquals(order!, 3, 0.15);
});

Deno.test("a level may replace any part of the spec, and a signed quantity counts by its size", async () => {
  const levels = [4, 8].map((spans): Partial<Spec> => ({ basis: { type: "bspline", degree: 2, spans } }));
  const rows = await convergence(spec, { levels, quantity: (result) => -quantity(result)! });
  rows.forEach(({ h }, i) => assertAlmostEquals(h, [1 / 2, 1 / 4][i], 1e-12));
  assertGreater(rows[1].value, 0);
  assertGreater(rows[1].order!, 2.5);
});

Deno.test("h is the side of a box's squares or cubes, whatever their shape", async () => {
  for (const shape of ["triangle", "quadrilateral", "tetrahedron", "hexahedron"] satisfies Shape[]) {
    const box: Spec = {
      equation: "transport",
      mesh: { type: "box", shape, cells: 1, periodic: true },
      basis: { type: "polynomial", degree: 1 },
      time: { end: 0.01 },
    };
    const [{ h }] = await convergence(box, { levels: [3], quantity: ({ volume }) => volume });
    assertAlmostEquals(h, 2 / 3, 1e-12, shape);
  }
});

Deno.test("a study refuses bad levels, unknown options and a quantity that is no number", async () => {
  const refuses = (options: unknown, message: string, given = spec) =>
    assertRejects(() => convergence(given, options as ConvergenceOptions<Spec>), Error, message);
  for (const levels of [[], [2.5], [0], ["4"], 4]) await refuses({ levels, quantity }, '"levels"');
  await refuses({ levels: [2] }, 'needs "quantity"');
  await refuses({ levels: [2], quantity, order: 3 }, 'Unknown option "order"');
  await refuses({ levels: [2], quantity: () => NaN }, "finite number; got NaN");
  await refuses({ levels: [2], quantity: (result: Result) => result.error.p }, "got undefined");
});
