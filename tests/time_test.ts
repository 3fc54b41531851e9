// @ts-nocheck: specs are built from plain values here.
// The automatic step and the steppers.
import { assert, assertAlmostEquals, assertEquals, assertGreater, assertLess, assertRejects } from "@std/assert";
import { resolvePlugin, simulate } from "../mod.ts";
import { box, bspline, lumpyState, planeWave, polynomial, twisted } from "./problems.ts";

const rough = (x) => ({ p: Math.sin(1e3 * x[0] + 777 * x.at(-1) ** 2) });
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
    const spec = { ...base, ...keys }, { energy, steps } = await simulate({ ...spec, time: { end: 1 } });
    assertLess(energy.final, 1.05 * energy.initial);
    await assertRejects(
      () => simulate({ ...spec, time: { end: 1, step: 1 / Math.floor(steps / 3) } }),
      Error,
      "blew up",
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
  const spec = { ...base, initial: undefined, flux: "central", time: { end: 2 } },
    signal = (t) => Math.exp(20 * t) * t ** 8;
  assertGreater((await simulate({ ...spec, sources: [{ at: [0.3], signal }] })).energy.final, 1e30);
});

Deno.test("each stepper is stable on the half-disc that it claims", async () => {
  for (const choice of ["low-storage-rk4", ...[4, 8, 12].map((order) => ({ type: "extrapolation", order }))]) {
    const stepper = await resolvePlugin("stepper", choice, {}),
      state = new Float64Array(2),
      residual = new Float64Array(2);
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
    const [stepper, order, step] of [["low-storage-rk4", 4, 0.01], ["relaxation", 4, 0.01], ["extrapolation", 8, 0.04]]
  ) {
    const [coarse, fine] = [await valueAfter({ stepper, step }), await valueAfter({ stepper, step: step / 2 })];
    assertGreater(Math.log2(Math.abs((coarse - exact) / (fine - exact))), order - 0.5, stepper);
  }
});

Deno.test("relaxation keeps the energy at the normal step, and lands on the end", async () => {
  for (const [shape, initial] of [["line", lumpyState], ["triangle", lumpyState], ["line", rough]]) {
    const time = { end: 0.7, stepper: "relaxation" }, receivers = { a: shape === "line" ? [0] : [0, 0] };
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
