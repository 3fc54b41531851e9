// Terms and forcing, against exact solutions on every kind of cell.
import { assertEquals, assertLess, assertRejects } from "@std/assert";
import disk from "../meshes/disk_tri3.msh" with { type: "bytes" };
import { type EquationTerm, type Point, simulate, type Spec, Vector } from "../mod.ts";

const { sin, cos, exp } = Math;
const C = 2;
const DENSITY = 3;
const box = (shape: "line" | "triangle" | "quadrilateral", cells: number) => ({ type: "box", shape, cells }) as const;
const quintic = { type: "polynomial", degree: 5 } as const;
const splines = { type: "bspline", degree: 4, spans: 8 } as const;
const swaying = { type: "sinusoidal", amplitude: 0.05 } as const;

// A patch of 8 × 8 spans has 48² points, and so is integrated in four parts.
const SETTINGS: Record<string, Pick<Spec, "mesh" | "basis" | "motion" | "engine">> = {
  straight: { mesh: box("triangle", 3), basis: quintic },
  curved: { mesh: { type: "gmsh", bytes: disk }, basis: { type: "polynomial", degree: 4 } },
  moving: { mesh: box("quadrilateral", 4), basis: quintic, motion: swaying },
  "splines in parts": { mesh: box("quadrilateral", 1), basis: splines },
  "moving splines in parts": { mesh: box("quadrilateral", 2), basis: splines, motion: swaying },
  "on the reference engine": { mesh: box("triangle", 3), basis: quintic, engine: "reference" },
};

/** With the damping `σ = 1 + x + t` and this forcing, `exact` solves the equations. */
const exact = ([x, y]: Point, t: number) => ({ p: sin(x + y - t), u: cos(y + t), v: x * t });
const damping: EquationTerm = {
  data: { count: 1, at: ([x], t) => [1 + x + t] },
  rate: ({ q, data: [σ] }) => q.scale(σ.neg()),
};
function forcing([x, y]: Point, t: number) {
  const { p, u, v } = exact([x, y], t);
  const σ = 1 + x + t;
  const slope = cos(x + y - t);
  return { p: -slope + σ * p, u: -sin(y + t) + slope / DENSITY + σ * u, v: x + slope / DENSITY + σ * v };
}
const manufactured = {
  equation: { type: "acoustics", soundSpeed: C, density: DENSITY },
  boundaries: { default: { type: "prescribed", state: exact } },
  terms: [damping],
  forcing,
  exact,
  engine: "simd",
  threads: 1,
} as const;

for (const [name, setting] of Object.entries(SETTINGS)) {
  Deno.test(`a term with data and a forcing keep a manufactured solution: ${name}`, async () => {
    const { error, warnings } = await simulate({ ...manufactured, ...setting, time: { end: 0.04 } });
    // Leaving either out would give an error of about 0.05.
    assertLess(Math.max(...Object.values(error)), 1e-4);
    assertEquals(warnings, []);
  });
}

Deno.test("terms add up, act only where they say, and may add energy without a warning", async () => {
  const growing = (rate: number, where?: (X: Point) => boolean): EquationTerm => ({
    rate: ({ q }) => q.scale(rate),
    where,
  });
  const { error, warnings } = await simulate({
    equation: "transport",
    mesh: { ...box("line", 6), periodic: true },
    basis: quintic,
    terms: [growing(1), growing(-0.5, ([X]) => X > 0)],
    exact: ([x], t) => ({ u: x * exp(x > 0 ? t / 2 : t) }),
    time: { end: 1, step: 0.01 },
  });
  assertLess(error.u, 1e-9);
  assertEquals(warnings, []);
});

Deno.test("a run with terms resumes with the same bits, and not with other terms or forcing", async () => {
  const spec: Spec = {
    ...manufactured,
    ...SETTINGS.moving,
    mesh: box("quadrilateral", 2),
    time: { end: 0.04, step: 0.004 },
  };
  let resume: Uint8Array | undefined;
  const keeper = {
    every: 0.02,
    open: () => ({
      async write({ time, checkpoint }: { time: number; checkpoint(): Promise<Uint8Array> }) {
        if (time < 0.03) resume = await checkpoint();
      },
    }),
  };
  const whole = await simulate({ ...spec, outputs: [keeper] });
  const resumed = await simulate({ ...spec, resume });
  assertEquals([resumed.error, resumed.energy], [whole.error, whole.energy]);
  const changes: [Partial<Spec>, string][] = [
    [{ terms: [] }, "terms[0]"],
    [{ terms: [{ ...damping, rate: ({ q, data: [σ] }) => q.scale(σ) }] }, "terms[0]"],
    [{ terms: [{ ...damping, data: { count: 1, at: ([x]) => [1 + x] } }] }, "terms[0]"],
    [{ terms: [{ ...damping, where: ([X]) => X > 0 }] }, "terms[0]"],
    [{ forcing: (x, t) => ({ ...forcing(x, t), v: 0 }) }, "forcing"],
    [{ forcing: undefined }, "forcing"],
  ];
  for (const [change, name] of changes) {
    await assertRejects(() => simulate({ ...spec, ...change, resume }), Error, name);
  }
});

Deno.test("a faulty term or forcing is refused by name", async () => {
  const spec: Spec = { mesh: { ...box("line", 2), periodic: true }, basis: quintic, time: { end: 0.1 } };
  const faults: [Partial<Spec>, string][] = [
    [{ terms: [{ rate: ({ q }) => q.scale(q.entries[0]) }] }, "terms[0] must be linear"],
    [{ terms: [{ rate: () => new Vector([1]) }] }, "terms[0]"],
    [{ terms: [{ ...damping, data: { count: 1, at: () => [NaN] } }] }, "terms[0]"],
    [{ terms: [{ ...damping, data: { count: -1, at: () => [] } }] }, "terms[0]"],
    [{ forcing: () => ({ pressure: 1 }) }, 'unknown field "pressure"'],
  ];
  for (const [fault, words] of faults) await assertRejects(() => simulate({ ...spec, ...fault }), Error, words);
});
