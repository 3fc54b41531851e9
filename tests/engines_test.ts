// @ts-nocheck: specs are built from plain values here.
import { assertAlmostEquals, assertEquals, assertRejects } from "@std/assert";
import { problemWith } from "../checks/setting.ts";
import { Team } from "../core/backends/team.ts";
import { encode } from "../core/backends/wasm/encode.ts";
import { printModule } from "../core/backends/wasm/module.ts";
import { simulate } from "../mod.ts";
import { wabt } from "../tools/wabt.ts";
import {
  assertFieldsClose,
  box,
  bspline,
  dimensionOf,
  everyBasis,
  label,
  lumpyState,
  planeWave,
  polynomial,
  twisting,
} from "./problems.ts";
import { thorough } from "./support.ts";

const point = (d) => [0.21, -0.37, 0.13].slice(0, d);

async function assertEnginesAgree(spec, d) {
  const [a, b] = await Promise.all(["reference", "simd"].map((engine) => simulate({ ...spec, engine })));
  assertEquals(a.steps, b.steps);
  assertAlmostEquals(a.energy.final / b.energy.final, 1, 1e-12);
  assertFieldsClose(a.sample(point(d)), b.sample(point(d)), 1e-12);
}

const walls = { xmin: "rigid", xmax: { type: "prescribed", state: planeWave }, default: "pressure-release" };
const swaying = { position: (X, t) => X.map((x, a) => x + 0.1 * t * Math.sin(X.at(a - 1) + t)) };
const variants = [
  (d) => ({ flux: "penalty", massInverse: "weight-adjusted", motion: twisting(d, 0.04) }),
  () => ({ flux: "upwind", massInverse: "exact", motion: swaying }),
  () => ({ flux: "central", massInverse: "exact", motion: "static" }),
];
const special = [["quadrilateral", polynomial(3, { gaussPoints: 4 })], ["quadrilateral", bspline(2, 9)], [
  "hexahedron",
  polynomial(3, { gaussPoints: 4 }),
], ["triangle", polynomial(8)]];

for (const [shape, basis] of [...everyBasis(2), ...special]) {
  Deno.test(`the engines agree: ${label(shape, basis)}${basis.spans > 2 ? ", in slabs" : ""}`, async () => {
    const d = dimensionOf(shape);
    const mesh = box(shape, [3, 1, 1].slice(0, d));
    for (const variant of thorough || d < 3 ? variants : variants.slice(0, 1)) {
      const time = { end: 0.002, step: 0.001 };
      await assertEnginesAgree({ mesh, basis, boundaries: walls, initial: lumpyState, time, ...variant(d) }, d);
    }
  });
}

Deno.test("the engines agree on transport, with the automatic step", async () => {
  await assertEnginesAgree({
    equation: { type: "transport", velocity: [0.6, -0.3] },
    mesh: box("triangle", 2, { periodic: [true, false] }),
    basis: polynomial(2),
    motion: twisting(2),
    flux: "upwind",
    boundaries: { default: "absorbing" },
    initial: ([x, y]) => ({ u: Math.cos(x + 2 * y) }),
    time: { end: 0.3 },
  }, 2);
});

Deno.test("the encoder gives the bytes that wabt gives", async () => {
  for (const [shape, basis, shared] of [["triangle", polynomial(2), true], ["quadrilateral", bspline(2, 3), false]]) {
    const keys = { mesh: box(shape, 1), basis, flux: "upwind", massInverse: "exact", boundaries: walls };
    const { engine } = await problemWith(keys);
    for (const { program } of [...engine.cellClasses, ...engine.faceClasses]) {
      const text = printModule(program, 4096).text(shared ? 64 : undefined);
      assertEquals(encode(text), await wabt(text));
    }
  }
});

Deno.test("any number of threads gives the same bits, with closures for motion, boundary and flux", async () => {
  const damping = 0.6;
  const spec = {
    mesh: box("triangle", 9),
    basis: polynomial(3),
    motion: swaying,
    flux: { across: ({ A, absA, outer, jump }) => A(outer).sub(absA(jump).scale(damping)) },
    boundaries: walls,
    initial: lumpyState,
    sources: [{ at: [0.1, 0.2], signal: (t) => damping * t }],
    receivers: { a: [0.5, 0.1] },
    time: { end: 0.05 },
  };
  const one = await simulate({ ...spec, threads: 1 });
  for (const threads of [2, 3]) {
    const many = await simulate({ ...spec, threads });
    assertEquals(many.threads, threads);
    assertEquals([many.energy, many.receivers, many.sample([0.3, 0.3])], [
      one.energy,
      one.receivers,
      one.sample([0.3, 0.3]),
    ]);
  }
  assertEquals((await simulate(spec)).threads, 1, "a small run starts no worker");
});

Deno.test("no worker outlives a run that fails", async () => {
  const original = globalThis.Worker;
  const running = new Set();
  let started = 0;
  globalThis.Worker = class extends original {
    constructor(...args) {
      super(...args);
      started++;
      running.add(this);
    }
    terminate() {
      running.delete(this);
      super.terminate();
    }
  };
  const spec = { mesh: box("triangle", 8), basis: polynomial(3), time: { end: 0.1, step: 0.002 }, threads: 2 };
  const state = (_, t) => ({ p: t > 0.05 ? NaN : 0 });
  try {
    await assertRejects(
      () => simulate({ ...spec, boundaries: { default: { type: "prescribed", state } } }),
      Error,
      "finite",
    );
  } finally {
    globalThis.Worker = original;
  }
  assertEquals([started, running.size], [1, 0]);
});

Deno.test("a fault in a worker reaches the caller", async () => {
  // The worker marks a word and fails. The main thread waits for that mark, so it cannot take both tasks.
  const mark = new Int32Array(new SharedArrayBuffer(4));
  const team = new Team(() => Atomics.wait(mark, 0, 0));
  const connect = (mark) => () => {
    Atomics.store(mark, 0, 1);
    Atomics.notify(mark, 0);
    throw new Error("out of order");
  };
  const task = [0, 0, 0, 1];
  await assertRejects(
    () => team.start([{ connect, data: mark }]).then(() => team.run([task, task])).finally(() => team.stop()),
    Error,
    "out of order",
  );
});
