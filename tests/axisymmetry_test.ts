// Bodies of revolution, against exact solutions.
import { assert, assertAlmostEquals, assertEquals, assertRejects } from "@std/assert";
import { type Point, simulate, type Spec } from "../mod.ts";
import { ball, mapped, pipe, swaying } from "./axis_support.ts";
import { checkpointOf, STEP } from "./checkpoint_cases.ts";
import { thorough } from "./support.ts";

const { PI, sin, cos, exp, hypot } = Math;
const SHAPES = ["triangle", "quadrilateral"] as const;

async function assertOrder(
  specOf: (cells: number) => Spec,
  levels: number[],
  least: number,
  fields = ["p", "u"],
): Promise<void> {
  // The coarse mesh may be warned of as too coarse.
  const coarse = await simulate(specOf(levels[0]), { onWarning: () => {} });
  const fine = await simulate(specOf(levels[1]));
  assertEquals(fine.warnings, []);
  for (const field of fields) {
    const order = Math.log2(coarse.error[field] / fine.error[field]);
    assert(order >= least, `the order of ${field} is ${order}`);
  }
}

for (const shape of SHAPES) {
  Deno.test(`a pipe's mode converges at order N + 1/2 on ${shape}s, moving and at rest`, async () => {
    await assertOrder((cells) => pipe(shape, cells), [2, 4], 3.5);
    await assertOrder((cells) => ({ ...pipe(shape, cells), motion: "static" }), [2, 4], 3.5);
  });

  Deno.test(`a ball's mode converges at order N + 1/2 on ${shape}s`, { ignore: !thorough }, async () => {
    await assertOrder((cells) => ball(shape, cells), [2, 4], 3.5);
    await assertOrder((cells) => ({ ...ball(shape, cells), motion: "static" }), [2, 4], 3.5);
  });

  Deno.test(`a moving ball of ${shape}s keeps a constant pressure, with the whole body's measures`, async () => {
    const result = await simulate({
      ...ball(shape, 1, 5),
      boundaries: { default: "rigid" },
      motion: swaying(([r, z]) => Math.max(0, 0.8 - r * r - z * z) ** 2),
      exact: () => ({ p: 2 }),
      time: { end: 0.3 },
    });
    assert(Math.max(...Object.values(result.error)) < 1e-12, Deno.inspect(result.error));
    assertAlmostEquals(result.volume, 4 * PI / 3, 1e-3);
    // The volume takes a finer rule than the scheme's.
    assertAlmostEquals(result.integral.final.p, 2 * result.volume, 1e-6);
    assertAlmostEquals(result.energy.final, 4 * result.volume, 1e-6);
  });
}

Deno.test("splines converge about an axis", { ignore: !thorough }, async () => {
  const spec = (spans: number): Spec => ({ ...pipe("quadrilateral", 1), basis: { type: "bspline", degree: 3, spans } });
  await assertOrder(spec, [4, 8], 3.5);
  await assertOrder((spans) => ({ ...spec(spans), motion: "static" }), [4, 8], 3.5);
});

Deno.test("the central flux conserves a resting body's energy", async () => {
  for (const spec of [pipe("triangle", 1), pipe("quadrilateral", 1), ball("triangle", 1)]) {
    const { energy } = await simulate({
      ...spec,
      motion: "static",
      flux: "central",
      initial: ([r, z]) => ({ p: Number(r + z > 0.3), u: z, v: r }),
      time: { end: 0.02, step: 1e-4 },
    });
    assertAlmostEquals(energy.change / energy.initial, 0, 1e-11);
  }
});

Deno.test("a pulsating sphere radiates its monopole", { ignore: !thorough }, async () => {
  const exact = ([r, z]: readonly number[], t: number) => {
    const R = hypot(r, z);
    const p = 0.06 * cos(3 * (t - R)) / R;
    const speed = p + 0.02 * sin(3 * (t - R)) / R ** 2;
    return { p, u: speed * r / R, v: speed * z / R };
  };
  /** The radius of the wall, which moves with the fluid. */
  function radius(t: number): number {
    const rate = (a: number, time: number) => exact([a, 0], time).u;
    const h = t / 100;
    let a = 0.5;
    for (let k = 0; k < 100; k++) {
      const first = rate(a, k * h);
      const second = rate(a + h * first / 2, (k + 0.5) * h);
      const third = rate(a + h * second / 2, (k + 0.5) * h);
      a += h * (first + 2 * second + 2 * third + rate(a + h * third, (k + 1) * h)) / 6;
    }
    return a;
  }
  const shell = (a: number, b: number) => [(0.5 + a) * sin(PI * b), -(0.5 + a) * cos(PI * b)];
  const sphere = (cells: number): Spec => ({
    ...pipe("triangle", 1),
    mesh: mapped("triangle", [cells, 2 * cells], [shell], { sphere: (X) => hypot(...X) < 0.5 + 1e-9 }),
    motion: {
      shapes: (X) => X.map((c) => c / hypot(...X) * (1.5 - hypot(...X))),
      directions: (t) => [[radius(t) - 0.5, 0], [0, radius(t) - 0.5]],
      rates: (t) => [[exact([radius(t), 0], t).u, 0], [0, exact([radius(t), 0], t).u]],
    },
    boundaries: { sphere: "rigid", default: { type: "prescribed", state: exact } },
    exact,
    time: { end: 0.5 },
  });
  await assertOrder((cells) => ({ ...sphere(cells), flux: "upwind" }), [4, 8], 3.5);
  // The penalty hardly damps jumps of the tangential velocity on a moving mesh, so it promises this for the pressure alone.
  await assertOrder(sphere, [4, 8], 3.5, ["p"]);
});

/** The box [0, size] × [0, size] above a rigid baffle, which is too large for an echo to come back in time. */
function halfSpace(size: number, cells: number, keys: Partial<Spec>): Spec {
  return {
    mesh: { type: "box", shape: "triangle", cells, min: [0, 0], max: [size, size] },
    axisymmetric: true,
    basis: { type: "polynomial", degree: 4 },
    boundaries: { ymin: "rigid", default: "absorbing" },
    time: { end: 3 },
    engine: "simd",
    threads: 1,
    ...keys,
  };
}

function largestMiss({ time, p }: Record<string, number[]>, expected: (t: number) => number): number {
  return Math.max(...time.map((t, k) => Math.abs(p[k] - expected(t)))) / Math.max(...time.map(expected));
}

Deno.test("a baffled piston gives Rayleigh's pressure on the axis", async () => {
  const v = (t: number) => exp(-4 * (t - 2) ** 2) * sin(2 * PI * t);
  const { receivers } = await simulate(halfSpace(2.5, 10, {
    boundaries: { ymin: { type: "velocity", velocity: ([r], t) => r < 0.5 ? -v(t) : 0 }, default: "absorbing" },
    receivers: { near: [0, 0.6] },
    time: { end: 4 },
  }));
  const miss = largestMiss(receivers.near, (t) => v(t - 0.6) - v(t - hypot(0.6, 0.5)));
  assert(miss < 5e-3, `${miss}`);
});

Deno.test("a source on the axis is a point, and one off it a ring", async () => {
  const signal = (t: number) => exp(-8 * (t - 1.3) ** 2);
  const monopole = (R: number, t: number) => -16 * (t - R - 1.3) * signal(t - R) / (4 * PI * R);
  for (const at of [[0, 0.3], [0, 0.25], [0.4, 0.3]]) {
    const sources = [{ at, signal }];
    const { receivers } = await simulate(halfSpace(2.5, 10, { sources, receivers: { above: [0, 1.3] } }));
    const distances = [hypot(at[0], 1.3 - at[1]), hypot(at[0], 1.3 + at[1])];
    const miss = largestMiss(receivers.above, (t) => monopole(distances[0], t) + monopole(distances[1], t));
    assert(miss < 1e-2, `${miss} for the source at ${at}`);
  }
});

Deno.test("the axis needs no condition, and one that is given there changes nothing", async () => {
  const run = (boundaries: Spec["boundaries"]) =>
    simulate({ ...pipe("triangle", 2), boundaries, time: { end: 0.1 } }, { onWarning: () => {} });
  const walls = { xmax: "rigid", ymax: "rigid", ymin: "rigid" } as const;
  const bare = await run(walls);
  const soft = await run({ ...walls, xmin: "pressure-release" });
  const driven = await run({ ...walls, xmin: { type: "pressure", pressure: () => 1 } });
  assertEquals([soft.error, driven.error], [bare.error, bare.error]);
  assertEquals([...bare.warnings, ...soft.warnings], []);
  assert(driven.warnings[0].includes('"xmin" has faces on the axis alone'));
});

Deno.test("a piston that follow-boundary moves squeezes the pipe's air", async () => {
  const lift = (t: number) => 0.01 * sin(t) ** 4;
  const result = await simulate({
    ...pipe("triangle", 2),
    exact: undefined,
    motion: { type: "follow-boundary", boundaries: { ymin: ([r, z], t) => [r, z + lift(t)] } },
    time: { end: 1 },
  });
  assertAlmostEquals(result.volume, PI * (2 - lift(1)), 1e-12);
  assertAlmostEquals(result.integral.final.p, PI * lift(1), 0.02 * PI * lift(1));
});

Deno.test("a run about an axis resumes with the same bits, whatever it writes between steps", async () => {
  const spec: Spec = { ...pipe("triangle", 2), time: { end: 8 * STEP, step: STEP } };
  const resume = await checkpointOf(simulate, spec);
  const whole = await simulate(spec);
  const resumed = await simulate({ ...spec, resume });
  assertEquals([resumed.error, resumed.energy], [whole.error, whole.energy]);
  await assertRejects(() => simulate({ ...spec, axisymmetric: false, resume }), Error, "axisymmetric");
});

Deno.test("what is no body of revolution is refused", async () => {
  const spec = { ...pipe("triangle", 2), exact: undefined };
  const refuses = (keys: Partial<Spec>, message: string) =>
    assertRejects(() => simulate({ ...spec, ...keys }), Error, message);
  const shifting = (speed: number): Spec["motion"] => ({ position: ([r, z], t) => [r + speed * t, z] });
  await refuses({ mesh: { type: "box", shape: "triangle", cells: 2 } }, "reaches x = -1");
  await refuses({ mesh: { type: "box", shape: "line", cells: 2, min: [0] }, motion: "static" }, "1 dimension");
  await refuses({ motion: shifting(0.1) }, "leaves the axis");
  await refuses({ motion: shifting(-0.1) }, "crosses the axis");
  const ring = { type: "box", shape: "triangle", cells: 2, min: [0.05, 0] } as const;
  await refuses({ mesh: ring, motion: shifting(-0.1) }, "crosses the axis");
  await refuses({ mesh: { ...ring, periodic: true }, motion: "static" }, "periodic along the axis alone");
  const boundaries = { default: "absorbing" } as const;
  await refuses({ equation: { type: "transport", velocity: [1, 0] }, boundaries }, "must be along the axis");
  const equation = { fields: ["E", "H"], matrices: [[[0, 1], [1, 0]], [[0, 0], [0, 0]]] };
  await refuses({ equation, boundaries }, "fields E, H");
});

Deno.test("straight triangles recover a polynomial exactly, on the axis, near it and far from it", async () => {
  for (const degree of thorough ? [1, 2, 3, 4, 5, 6, 7] : [4]) {
    for (const gap of [0, 0.07, 1000]) {
      const exact = ([r, z]: Point) => ({ p: (0.3 + r - gap - z / 2) ** degree, v: z ** degree });
      const { error, volume } = await simulate({
        mesh: { type: "box", shape: "triangle", cells: 2, min: [gap, 0], max: [gap + 1, 1] },
        axisymmetric: true,
        basis: { type: "polynomial", degree },
        boundaries: { default: "rigid" },
        exact,
        initialize: "project",
        time: { end: 0 },
        engine: "simd",
      }, { onWarning: () => {} });
      assert(Math.hypot(error.p, error.v) < 1e-12 * Math.sqrt(volume), `degree ${degree}, gap ${gap}: ${error.p}`);
    }
  }
});
