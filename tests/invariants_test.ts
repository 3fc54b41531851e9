// @ts-nocheck: specs are built from plain values here.
// What the scheme keeps exactly, for every basis under a twisting motion.
import { assertLess } from "@std/assert";
import * as fc from "fast-check";
import { simulate } from "../mod.ts";
import {
  assertFieldsClose,
  bspline,
  constantState,
  dimensionOf,
  everyBasis,
  label,
  largest,
  lumpyState,
  polynomial,
  twisted,
  twisting,
} from "./problems.ts";
import { thorough } from "./support.ts";

const degrees = (highest) => Array.from({ length: highest }, (_, k) => k + 1);
const planeDegrees = thorough ? [1, 2, 3, 4, 7, 10] : [1, 2, 4, 7];
const cases = [
  ...["line", "triangle", "quadrilateral"].flatMap((shape) => planeDegrees.map((n) => [shape, polynomial(n)])),
  ...["tetrahedron", "hexahedron"].flatMap((shape) => degrees(thorough ? 7 : 4).map((n) => [shape, polynomial(n)])),
  ...["line", "quadrilateral", "hexahedron"].flatMap((shape) => degrees(4).map((n) => [shape, bspline(n, 2)])),
  ...["quadrilateral", "hexahedron"].flatMap((
    shape,
  ) => [[shape, polynomial(3, { gaussPoints: 4 })], [shape, bspline(2, 3, { gaussPoints: 3 })]]),
];

for (const [shape, basis] of cases) {
  const tolerance = dimensionOf(shape) === 3 ? 1e-11 : 1e-12;
  const rule = basis.gaussPoints ? ", with the fewest points" : "";
  // One cell across makes each cell its own neighbour. Its motion has to be gentle for low degrees to follow it.
  const spec = dimensionOf(shape) === 3
    ? twisted(shape, basis.degree > 3 ? 1 : 2, basis, { motion: twisting(3, 0.03), time: { end: 0.02, step: 0.002 } })
    : twisted(shape, 3, basis);
  Deno.test(`a constant state and each field's integral are kept: ${label(shape, basis)}${rule}`, async () => {
    assertLess(largest((await simulate({ ...spec, exact: constantState })).error), tolerance);
    const { integral } = await simulate({ ...spec, initial: lumpyState });
    assertFieldsClose(integral.final, integral.initial, tolerance);
  });
}

const conserving = { flux: "central", massInverse: "exact", initial: lumpyState };
const fineSteps = { end: 0.01, step: 0.0025, stepper: "extrapolation" };

for (const [shape, basis] of [...everyBasis(2), ["tetrahedron", polynomial(5)], ["hexahedron", polynomial(5)]]) {
  Deno.test(`promise 1, exact mass and central flux conserve energy: ${label(shape, basis)}`, async () => {
    const motion = twisting(dimensionOf(shape), 0.04);
    const { energy } = await simulate(
      twisted(shape, basis.degree > 3 ? 1 : 2, basis, { ...conserving, motion, time: fineSteps }),
    );
    assertLess(Math.abs(energy.change / energy.initial), 1e-13);
  });
}

Deno.test("the invariants hold for random motions, states and degrees", async () => {
  const between = (min, max) => fc.double({ min, max, noNaN: true });
  const property = fc.asyncProperty(
    fc.constantFrom("line", "triangle", "quadrilateral"),
    fc.integer({ min: 1, max: 5 }),
    fc.integer({ min: 1, max: 4 }),
    between(-0.06, 0.06),
    between(0, 6),
    fc.array(between(-3, 3), { minLength: 4, maxLength: 4 }),
    async (shape, degree, cells, amplitude, phase, [a, b, c, d]) => {
      const motion = twisting(dimensionOf(shape), amplitude, phase);
      const spec = twisted(shape, cells, polynomial(degree), {
        ...conserving,
        motion,
        time: fineSteps,
        initial: undefined,
      });
      assertLess(largest((await simulate({ ...spec, exact: () => ({ p: a, u: b }) })).error), 1e-12);
      const initial = ([x, y = 0]) => ({ p: Math.sin(a * x + b * y), u: x + y > c / 4 ? d : 1 });
      const { energy, integral } = await simulate({ ...spec, initial });
      assertFieldsClose(integral.final, integral.initial, 1e-12);
      assertLess(Math.abs(energy.change), 1e-12 * (1 + energy.initial));
    },
  );
  await fc.assert(property, { seed: 2020, numRuns: thorough ? 20 : 8 });
});
