// @ts-nocheck: specs are built from plain values here.
// Promises 2 to 6 of docs/method.md. The first is in invariants_test.ts.
import { assertAlmostEquals, assertGreater, assertLess } from "@std/assert";
import { referenceCells, simulate } from "../mod.ts";
import { box as boxMesh } from "../plugins/mesh/box.ts";
import {
  assertOrder,
  box,
  dimensionOf,
  everyBasis,
  label,
  lumpyState,
  planeWave,
  polynomial,
  twisted,
  twisting,
} from "./problems.ts";
import { thorough } from "./support.ts";

const carried = (initial, degree) => (cells) => ({
  equation: "transport",
  mesh: box("line", cells, { periodic: true }),
  basis: polynomial(degree),
  motion: "sinusoidal",
  flux: "central",
  initial,
  time: { end: 0.5, cfl: 0.1, stepper: "extrapolation" },
});
const change = (result) => result.energy.change;

Deno.test("promise 2, the weight-adjusted energy changes at order 2N + 2 for smooth data", async () => {
  for (const degree of [1, 2, 3]) {
    await assertOrder(carried(([x]) => ({ u: Math.sin(Math.PI * x) }), degree), 8, 2 * degree + 1.7, change);
  }
});

Deno.test("promise 2, with a jump the order is low, whatever the degree", async () => {
  for (const degree of [2, 3, 4]) {
    const run = (cells) =>
      simulate(carried(([x]) => ({ u: x < 0 ? Math.sin(Math.PI * x) : Math.cos(Math.PI * x) }), degree)(cells));
    const order = Math.log2(Math.abs(change(await run(8)) / change(await run(64)))) / 3;
    assertGreater(order, 1.5);
    assertLess(order, 4);
  }
});

Deno.test("promise 3, the two energies' norms differ by at most √(Jmax/Jmin)", async () => {
  // x = X + 0.4 X² has J = 1 + 0.8 X, which goes from 0.2 to 1.8.
  const spec = {
    mesh: box("line", 1),
    basis: polynomial(2),
    motion: { position: ([X]) => [X + 0.4 * X * X] },
    boundaries: { default: "rigid" },
    initial: ([x]) => ({ p: Math.sin(4 * x) }),
    time: { end: 0 },
  };
  const [adjusted, exact] = await Promise.all(
    ["weight-adjusted", "exact"].map((massInverse) => simulate({ ...spec, massInverse })),
  );
  const ratio = Math.sqrt(adjusted.energy.initial / exact.energy.initial);
  assertGreater(Math.abs(Math.log(ratio)), 1e-4);
  assertLess(Math.abs(Math.log(ratio)), Math.log(3));
});

Deno.test("promise 4, the penalty removes energy at the rate of the squared, weighted jumps", async () => {
  // Two cells, p = 1 and p = 0, with faces that move at W. At each of the two faces, |Â[[q]]|² = c² + W².
  const τ = 0.7;
  const W = 0.3;
  let rate;
  const probe = {
    stabilityRadius: 1,
    bind: (system) => (t) => {
      system.stage(t, 0, 1, 0);
      rate = system.energyRate();
    },
  };
  await simulate({
    mesh: box("line", 2, { periodic: true }),
    basis: polynomial(3),
    motion: { position: ([X], t) => [X + W * t + 0.1 * t * Math.sin(Math.PI * X)] },
    flux: { type: "penalty", tau: τ },
    massInverse: "exact",
    initial: ([x]) => ({ p: +(x < 0) }),
    time: { end: 1e-3, step: 1e-3, stepper: probe },
  });
  assertAlmostEquals(rate, -2 * τ * (1 + W * W), 1e-10);
});

for (const [shape, basis] of everyBasis(2)) {
  const d = dimensionOf(shape);
  const ignore = d === 3 && !thorough;
  Deno.test(
    `promise 5, the error falls at order N + ½ under a twisting motion: ${label(shape, basis)}`,
    { ignore },
    async () => {
      const cells = (d === 3 ? 6 : 8) / (basis.spans ?? 1);
      const spec = (cells) =>
        twisted(shape, cells, basis, {
          exact: planeWave,
          motion: twisting(d, 0.04),
          time: { end: d === 3 ? 0.1 : 0.3 },
        });
      await assertOrder(spec, cells, 2.5, undefined, d === 3 ? 5 / 3 : 2);
    },
  );
}

/** A periodic box of curved triangles at rest. Straight ones would need no mass inverse at all. */
function curvedBox(cells) {
  const bulge = ([r, s]) => (1 + r) * (1 + s) / 20;
  return {
    dimension: 2,
    census: [{ shape: "triangle", count: 2 * cells ** 2 }],
    build() {
      const data = boxMesh.create({ shape: "triangle", cells, periodic: true }).build();
      // The quadratic term bends the inside of each cell and, as neighbours need not match here, its edges.
      const nodeWeights = (r) => referenceCells.triangle.cornerWeights(r).map((w, k) => w + [1, -1, 0][k] * bulge(r));
      return { ...data, groups: data.groups.map((group) => ({ ...group, nodeWeights })) };
    },
  };
}

Deno.test("promise 6, weight-adjusted storage grows as N², and stored exact inverses as N⁴", async () => {
  const perCell = async (degree, massInverse) => {
    const spec = { basis: polynomial(degree), massInverse, initial: lumpyState, time: { end: 0 }, threads: 1 };
    const [few, many] = await Promise.all(
      [2, 4].map((cells) => simulate({ ...spec, engine: "simd", mesh: curvedBox(cells) })),
    );
    return (many.bytes - few.bytes) / 8 / (32 - 8);
  };
  const low = await perCell(2, "weight-adjusted");
  const high = await perCell(5, "weight-adjusted");
  // A triangle has 6 functions at degree 2, and 21 at degree 5.
  assertLess(high / low, 21 / 6 * 1.05);
  // The factors of a symmetric matrix take the place of J at the 28 quadrature points.
  assertAlmostEquals(await perCell(5, "exact") - high, 21 * 22 / 2 - 28, 1);
});
