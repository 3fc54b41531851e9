// @ts-nocheck: specs are built from plain values here.
// The automatic step and the steppers.
import { assert, assertAlmostEquals, assertEquals, assertGreater, assertLess, assertRejects } from "@std/assert";
import { ALONE } from "../core/ranks/ranks.ts";
import { sumOverRanks } from "../core/ranks/reductions.ts";
import { resolvePlugin, simulate } from "../mod.ts";
import { Clock } from "../core/run/clock.ts";
import { box, bspline, lumpyState, planeWave, polynomial, twisted } from "./problems.ts";
import { randomSpec, rough } from "./random_specs.ts";

const base = {
  mesh: box("line", 8),
  basis: polynomial(3),
  motion: "sinusoidal",
  boundaries: { default: "rigid" },
  initial: rough,
};
const squeeze = (factor) => ({ position: (X, t) => X.map((x) => x - factor(t) * Math.sin(Math.PI * x) / Math.PI) });

const HARD = {
  "degree 1": { basis: polynomial(1), mesh: box("line", 16) },
  "degree 10": { basis: polynomial(10), mesh: box("line", 3) },
  "triangles with the central flux": { mesh: box("triangle", 2), flux: "central" },
  "tetrahedra": { mesh: box("tetrahedron", 1), basis: polynomial(2), motion: "static" },
  "thin cells": { mesh: box("triangle", [1, 3], { min: [-1, -0.02], max: [1, 0.02] }), basis: polynomial(2) },
  "a large penalty": { flux: { type: "penalty", tau: 40 } },
  "splines": { mesh: box("line", 2), basis: bspline(3, 8) },
  "a mesh that compresses to the end": { motion: squeeze((t) => 0.97 * t), mesh: box("line", 16) },
  "a mesh that compresses for a while": {
    motion: squeeze((t) => 0.95 * Math.exp(-30 * (t - 0.6) ** 2)),
    mesh: box("line", 16),
  },
  "a face that stretches": {
    mesh: box("quadrilateral", 2),
    motion: { type: "affine", scaling: (t) => [1, 1 + 5 * t] },
    boundaries: { default: "absorbing" },
  },
  "a mesh that moves with a flow, and then against it": {
    equation: { type: "transport", velocity: [1] },
    mesh: box("line", 32, { periodic: true }),
    boundaries: {},
    initial: (x) => ({ u: rough(x).p }),
  },
  "thin cells that turn into a flow": {
    equation: { type: "transport", velocity: [20, 0] },
    mesh: box("quadrilateral", [1, 12]),
    motion: { type: "affine", rotation: (t) => t },
    boundaries: { default: { type: "prescribed", state: () => ({}) } },
    initial: (x) => ({ u: rough(x).p }),
  },
  "one spline patch that a flow leaves": {
    equation: { type: "transport", velocity: [5.5] },
    mesh: box("line", 1),
    basis: bspline(4, 5),
    motion: "static",
    boundaries: { default: { type: "prescribed", state: () => ({}) } },
    initial: (x) => ({ u: rough(x).p }),
  },
  "no wave speed": {
    equation: "transport",
    mesh: box("line", 32, { periodic: true }),
    boundaries: {},
    initial: (x) => ({ u: rough(x).p }),
  },
};

for (const [name, keys] of Object.entries(HARD)) {
  Deno.test(`the automatic step is stable, and a third as many steps are not: ${name}`, async () => {
    const spec = { ...base, ...keys };
    const { energy, steps } = await simulate({ ...spec, time: { end: 1 } });
    assertLess(energy.final, 1.05 * energy.initial);
    await assertRejects(
      () => simulate({ ...spec, time: { end: 1, step: 1 / Math.floor(steps / 3) } }),
      Error,
      "is too large",
    );
  });
}

Deno.test("a run lands on its end, and a fixed step shortens only the last", async () => {
  const times = async (time) =>
    (await simulate({ ...base, mesh: box("line", 1), basis: polynomial(1), receivers: { a: [0] }, time })).receivers.a
      .time;
  assertEquals(await times({ end: 0.625, step: 0.25 }), [0, 0.25, 0.5, 0.625]);
  assertEquals(await times({ end: 0.3, step: 0.1 }), [0, 0.1, 0.2, 0.3]);
  assertEquals(await times({ end: 0 }), [0]);
});

Deno.test("a source or a wall that feeds the field from silence is no blow-up", async () => {
  const spec = { ...base, initial: undefined, flux: "central", time: { end: 2 } };
  const signal = (t) => Math.exp(20 * t) * t ** 8;
  assertGreater((await simulate({ ...spec, sources: [{ at: [0.3], signal }] })).energy.final, 1e30);
});

Deno.test("each stepper is stable on the half-disc that it claims", async () => {
  for (
    const choice of ["low-storage-rk4", "upwind-rk4", ...[4, 8, 12].map((order) => ({ type: "extrapolation", order }))]
  ) {
    const stepper = await resolvePlugin("stepper", choice, {});
    const state = new Float64Array(2);
    const residual = new Float64Array(2);
    for (let angle = 90; angle <= 180; angle += 3) {
      for (let share = 0.05; share < 1.01; share += 0.05) {
        const [re, im] = [Math.cos, Math.sin].map((part) =>
          share * stepper.stabilityRadius * part(angle * Math.PI / 180)
        );
        const stage = (_, a, dt, b) => {
          const f = [re * state[0] - im * state[1], im * state[0] + re * state[1]];
          f.forEach((rate, i) => state[i] += b * (residual[i] = a * residual[i] + dt * rate));
        };
        state.set([1, 0]);
        stepper.bind({ state, residual, stage })(0, 1);
        assertLess(Math.hypot(...state), 1 + 1e-12, `${JSON.stringify(choice)} at ${re} + ${im}i`);
        if (stepper.amplification) assertAlmostEquals(stepper.amplification(re, im), Math.hypot(...state), 1e-12);
      }
    }
  }
});

const smooth = twisted("line", 3, polynomial(3), {
  flux: "central",
  massInverse: "exact",
  initial: (x) => planeWave(x, 0),
});
const valueAfter = async (time) => (await simulate({ ...smooth, time: { end: 0.6, ...time } })).sample([0.2]).p;

Deno.test("each stepper has its order", async () => {
  const exact = await valueAfter({ step: 0.005, stepper: { type: "extrapolation", order: 12 } });
  for (
    const [stepper, order, step] of [["low-storage-rk4", 4, 0.01], ["upwind-rk4", 4, 0.02], ["relaxation", 4, 0.01], [
      "extrapolation",
      8,
      0.04,
    ]]
  ) {
    const coarse = await valueAfter({ stepper, step });
    const fine = await valueAfter({ stepper, step: step / 2 });
    assertGreater(Math.log2(Math.abs((coarse - exact) / (fine - exact))), order - 0.5, stepper);
  }
});

Deno.test("steps that fall a little short leave no sliver of a step at the end, whatever the round-off", () => {
  for (let count = 3; count < 40; count++) {
    const clock = new Clock({ origin: 0, stretches: [{ count, step: 0.6 / count }], taken: 0, drift: 0 }, 0.6, 0);
    while (!clock.done) clock.tick(0.999);
    assertEquals(clock.steps, count);
  }
});

Deno.test("relaxation keeps the energy at the normal step, and lands on the end", async () => {
  for (const [shape, initial] of [["line", lumpyState], ["triangle", lumpyState], ["line", rough]]) {
    const time = { end: 0.7, stepper: "relaxation" };
    const receivers = { a: shape === "line" ? [0] : [0, 0] };
    const result = await simulate(
      twisted(shape, 3, polynomial(2), { flux: "central", massInverse: "exact", initial, receivers, time }),
    );
    assertAlmostEquals(result.energy.final / result.energy.initial, 1, 1e-12);
    const times = result.receivers.a.time;
    assert(times.at(-1) === 0.7 && times.every((t, n) => !n || t > times[n - 1]));
  }
});

Deno.test("cfl shortens the step even where any step is stable", async () => {
  const still = { equation: "transport", mesh: box("line", 2, { periodic: true }), basis: polynomial(1) };
  const { integral } = await simulate({
    ...still,
    sources: [{ at: [0.5], signal: (t) => Math.cos(20 * t) }],
    time: { end: 1, cfl: 0.002 },
  });
  assertAlmostEquals(integral.final.u, Math.sin(20) / 20, 1e-9);
});

Deno.test("the automatic step is stable on random problems, and none of them warns", async () => {
  for (let seed = 0; seed < 16; seed++) {
    const spec = randomSpec(seed);
    const { energy, warnings } = await simulate({ ...spec, time: { ...spec.time, end: 1.5 } });
    // A wall that moves does work on the field, but far less than an unstable step.
    assertLess(energy.final, (spec.motion.type === "affine" ? 3 : 1.01) * energy.initial, `seed ${seed}`);
    assertEquals(warnings.filter((warning) => warning.includes("energy")), [], `seed ${seed}`);
  }
});

// Upwind DG of degree 1 on a periodic line has the extreme eigenvalue −6c/h. The central flux has ±4ic/h.
const uniform = { mesh: box("line", 64, { periodic: true }), basis: polynomial(1), initial: rough };
const courantNumber = async (flux, stepper) =>
  8 * 32 / (await simulate({ ...uniform, flux, time: { end: 8, stepper } })).steps;

Deno.test("the automatic step heeds the direction of the eigenvalues", async () => {
  const spectra = { upwind: upwindEigenvalues(), central: [[0, 4]] };
  // An ellipse fits the round spectrum of degree 1 into the larger region less tightly.
  for (const [name, share] of [["low-storage-rk4", 0.75], ["upwind-rk4", 0.6]]) {
    const { amplification } = await resolvePlugin("stepper", name, {});
    for (const [flux, eigenvalues] of Object.entries(spectra)) {
      const isStable = (step) => eigenvalues.every(([re, im]) => amplification(step * re, step * im) <= 1 + 1e-12);
      const step = await courantNumber(flux, name);
      assert(isStable(step), `${name} is unstable with the ${flux} flux`);
      assert(!isStable(step / share), `${name} wastes steps with the ${flux} flux`);
    }
  }
  // No step that ignored the direction could exceed the stability radius.
  assertGreater(6 * await courantNumber("upwind", "low-storage-rk4"), 3.15);
  assertGreater(await courantNumber("upwind", "upwind-rk4") / 14, await courantNumber("upwind", "low-storage-rk4") / 5);
});

/** The roots of `λ² + (4 + 2z) λ + 6 (1 − z)` for `z` on the unit circle, which are `−2 − z ± √(z² + 10z − 2)`. */
function upwindEigenvalues() {
  return Array.from({ length: 64 }, (_, k) => k * Math.PI / 32).flatMap((angle) => {
    const re = Math.cos(2 * angle) + 10 * Math.cos(angle) - 2;
    const im = Math.sin(2 * angle) + 10 * Math.sin(angle);
    const phase = Math.atan2(im, re) / 2;
    const size = Math.sqrt(Math.hypot(re, im));
    return [size, -size].map((r) => [r * Math.cos(phase) - 2 - Math.cos(angle), r * Math.sin(phase) - Math.sin(angle)]);
  });
}

Deno.test("a stepper that gives only a radius, or lowers it, stays within that radius", async () => {
  const builtIn = await resolvePlugin("stepper", "low-storage-rk4", {});
  assertAlmostEquals(6 * await courantNumber("upwind", { stabilityRadius: 2, bind: builtIn.bind }), 1.75, 0.25);
  assertLess(6 * await courantNumber("upwind", { ...builtIn, stabilityRadius: 1 }), 4.65 / 3.15);
});

Deno.test("a sum over cells has the same bits in any order", () => {
  const values = Array.from({ length: 1000 }, (_, k) => Math.exp(3 * Math.sin(k)));
  assertEquals(sumOverRanks(ALONE, values.toSorted((a, b) => a - b)), sumOverRanks(ALONE, values));
  assertAlmostEquals(sumOverRanks(ALONE, values) / values.reduce((a, b) => a + b), 1, 1e-14);
});

Deno.test("the low-storage methods meet the eight conditions of fourth order", async () => {
  for (const name of ["low-storage-rk4", "upwind-rk4"]) {
    // One step on unit vectors in place of the stages' slopes gives the Butcher tableau.
    const A = [];
    const c = [];
    const b = Array(14).fill(0);
    const residual = Array(14).fill(0);
    const stage = (t, keep, _, weight) => {
      const index = c.push(t) - 1;
      A.push([...b]);
      residual.forEach((x, k) => b[k] += weight * (residual[k] = keep * x + (k === index)));
    };
    (await resolvePlugin("stepper", name, {})).bind({ stage })(0, 1);
    const weigh = (weights, values) => values.reduce((total, x, k) => total + weights[k] * x, 0);
    const timesA = (values) => A.map((row) => weigh(row, values));
    const timesC = (values) => values.map((x, k) => c[k] * x);
    const ones = c.map(() => 1);
    timesA(ones).forEach((rowSum, k) => assertAlmostEquals(rowSum, c[k], 1e-13, name));
    const conditions = [
      [ones, 1],
      [c, 2],
      [timesC(c), 3],
      [timesA(c), 6],
      [timesC(timesC(c)), 4],
      [timesC(timesA(c)), 8],
      [timesA(timesC(c)), 12],
      [timesA(timesA(c)), 24],
    ];
    for (const [values, density] of conditions) assertAlmostEquals(weigh(b, values), 1 / density, 1e-13, name);
  }
});
