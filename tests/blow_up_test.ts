// @ts-nocheck: specs are built from plain values here.
// What a run says when its solution grows.
import { assert, assertEquals, assertGreater, assertRejects, assertStringIncludes } from "@std/assert";
import { simulate, Vector } from "../mod.ts";
import { box, planeWave, polynomial } from "./problems.ts";

const closed = {
  mesh: box("line", 8),
  basis: polynomial(3),
  boundaries: { default: "rigid" },
  initial: (x) => planeWave(x, 0),
  time: { end: 4 },
};
const quietly = (keys) => simulate({ ...closed, ...keys }, { onWarning() {} });

/** The upwind flux with its damping turned into a gain. */
const gainingFlux = (gain) => ({ across: ({ A, absA, outer, jump }) => A(outer).add(absA(jump).scale(gain)) });

/** A wall that reflects more than it receives. */
const gainingWall = (gain) => ({ close: ({ inner, upwind }) => upwind(mirrored(inner).scale(1 + gain)) });
const mirrored = (q) => new Vector([q.entries[0], q.entries[1].neg()]);

Deno.test("a cell whose Jacobian is negative only in the basis is called inverted, whatever the step", async () => {
  for (const [degree, time] of [[5, {}], [6, { step: 1e-4 }]]) {
    const keys = { mesh: box("tetrahedron", 1), basis: polynomial(degree), motion: "sinusoidal", engine: "reference" };
    const { message } = await assertRejects(() => quietly({ ...keys, time: { end: 0.6, ...time } }), Error, "inverted");
    assertStringIncludes(message, "Use more cells");
    assert(!message.includes("step"), message);
  }
});

Deno.test("a blow-up blames the step only if a smaller one helps", async () => {
  await assertRejects(() => quietly({ time: { end: 4, cfl: 1.5 } }), Error, 'Use a smaller "step"');
  await assertRejects(() => quietly({ time: { end: 400, step: 50 } }), Error, 'Use a smaller "step"');
  for (const time of [{ end: 40 }, { end: 40, cfl: 0.2 }, { end: 40, cfl: 3 }]) {
    await assertRejects(() => quietly({ flux: gainingFlux(1), time }), Error, "A smaller step will not help");
  }
  const sources = [{ at: [0.1], signal: (t) => Math.exp(100 * t) }];
  await assertRejects(() => quietly({ sources }), Error, "numbers overflow");
});

Deno.test("a flux or a wall that slowly gains energy gets one warning", async () => {
  for (const keys of [{ flux: gainingFlux(0.01) }, { boundaries: { default: gainingWall(1e-3) } }]) {
    const { warnings } = await quietly({ ...keys, time: { end: 4, cfl: 0.3 } });
    assertEquals(warnings.length, 1);
    assertStringIncludes(warnings[0], "The energy grew");
    assertStringIncludes(warnings[0], "cannot add energy");
  }
});

Deno.test("a stepper that gains energy is named as a possible cause", async () => {
  const euler = { stabilityRadius: 0.01, bind: ({ stage }) => (t, dt) => stage(t, 0, dt, 1) };
  const { warnings } = await quietly({ flux: "central", time: { end: 0.1, stepper: euler } });
  assertStringIncludes(warnings[0], "another stepper");
});

Deno.test("energy that is kept, or that a source or a wall supplies, gets no warning", async () => {
  const conserving = { flux: "central", time: { end: 4, stepper: "relaxation" } };
  assertEquals((await quietly(conserving)).warnings, []);
  const driven = [
    { sources: [{ at: [0.1], signal: (t) => Math.sin(t) ** 4 }] },
    { boundaries: { default: { type: "pressure", pressure: (_, t) => Math.sin(t) ** 4 } } },
  ];
  for (const keys of driven) {
    const { energy, warnings } = await quietly({ ...keys, initial: undefined });
    assertGreater(energy.final, 0);
    assertEquals(warnings.filter((warning) => warning.includes("energy")), []);
  }
});
