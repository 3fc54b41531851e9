// A file of each released version keeps opening. These files are never regenerated.
import { assertAlmostEquals, assertEquals, assertLess, assertRejects } from "@std/assert";
import { type Boundary, type Point, simulate, type Spec, Vector } from "../mod.ts";
import { cases, checkpointOf, STORED_IN_VERSION_2, withoutInflow } from "./checkpoint_cases.ts";
import { allowed } from "./support.ts";
import version1 from "./data/version1.ckpt" with { type: "bytes" };

const exact = ([x, y]: Point, t: number) => {
  const p = Math.sin(x + y - Math.SQRT2 * t);
  return { p, u: p / Math.SQRT2, v: p / Math.SQRT2 };
};

/** The checkpoints are of this problem, run to t = 0.25. */
const spec: Spec = {
  mesh: { type: "box", shape: "triangle", cells: 2 },
  basis: { type: "polynomial", degree: 5 },
  motion: { type: "sinusoidal", amplitude: 0.02 },
  boundaries: { default: { type: "prescribed", state: exact } },
  exact,
  receivers: { middle: [0.1, 0.2] },
  time: { end: 0.5, step: 1 / 128 },
};

Deno.test("a checkpoint of version 1 resumes to the exact solution, with its whole record", async () => {
  for (const engine of ["simd", "reference"] as const) {
    const { error, steps, receivers: { middle } } = await simulate({ ...spec, engine, resume: version1 });
    assertLess(error.p, 1e-3);
    assertEquals([steps, middle.time], [64, Array.from({ length: 65 }, (_, n) => n / 128)]);
    middle.p.forEach((p, n) => assertAlmostEquals(p, exact([0.1, 0.2], n / 128).p, 1e-3));
  }
});

Deno.test("a checkpoint of an unknown version, or of a different problem, is refused with the reason", async () => {
  await assertRejects(() => simulate({ ...spec, resume: version1.with(8, 3) }), Error, "format version 3");
  const different: Record<string, Partial<Spec>> = {
    "massInverse": { massInverse: "exact" },
    "motion": { motion: { type: "sinusoidal", amplitude: 0.021 } },
    "boundaries": { boundaries: { default: { type: "prescribed", state: (x, t) => exact(x, 1.001 * t) } } },
    "receivers": { receivers: { middle: [0.1, 0.21] } },
    "sources": { sources: [{ at: [0, 0], signal: Math.sin }] },
    "initial data": { initial: () => ({ p: 1 }) },
  };
  for (const [part, keys] of Object.entries(different)) {
    await assertRejects(() => simulate({ ...spec, ...keys, resume: version1 }), Error, `What differs: ${part}`);
  }
});

const noFiles = !allowed("read");

function stored(version: number, name: string): Uint8Array {
  return Deno.readFileSync(new URL(`./data/checkpoints/version${version}_${name}.ckpt`, import.meta.url));
}

/** The reference engine needs no compiling. Some of these coarse problems rightly warn. */
function run(spec: Spec) {
  return simulate({ engine: "reference", ...spec }, { onWarning() {} });
}

for (const [name, spec] of Object.entries<Spec>({ ...cases, ...STORED_IN_VERSION_2 })) {
  Deno.test(`the stored checkpoints of ${name} go on as an unbroken run does`, { ignore: noFiles }, async () => {
    const versions = [...name in cases ? [1] : [], ...name in STORED_IN_VERSION_2 ? [2] : []];
    for (const version of versions) {
      // The steps before a file of version 1 were taken with no tangential inflow.
      const resume = version === 1 && spec.motion ? await checkpointOf(run, withoutInflow(spec)) : undefined;
      const unbroken = await run({ ...spec, resume });
      const { steps, energy, snapshot, receivers } = await run({ ...spec, resume: stored(version, name) });
      assertEquals(steps, unbroken.steps);
      assertAlmostEquals(energy.final, unbroken.energy.final, 1e-10);
      snapshot.groups.forEach(({ at, count }, group) => {
        const points = [[-0.6, -0.3, -0.8], [0.2, -0.9, -0.7]].map((r) => r.slice(0, snapshot.dimension));
        const resumed = at(points);
        const expected = unbroken.snapshot.groups[group].at(points);
        for (let cell = 0; cell < count; cell++) assertClose(resumed(cell).fields, expected(cell).fields);
      });
      for (const key in receivers) assertClose(Object.values(receivers[key]), Object.values(unbroken.receivers[key]));
    }
  });
}

function assertClose(actual: readonly ArrayLike<number>[], expected: readonly ArrayLike<number>[]): void {
  const [values, targets] = [actual, expected].map((lists) => lists.flatMap((list) => Array.from(list)));
  assertEquals(values.length, targets.length);
  values.forEach((value, i) => assertAlmostEquals(value, targets[i], 1e-10));
}

Deno.test("both versions tell a small change in any part of a problem", { ignore: noFiles }, async () => {
  const base: Spec = cases.line_at_rest;
  const changes: Record<string, Partial<Spec>> = {
    "equation": { equation: { type: "acoustics", soundSpeed: 3, density: 1.2001 } },
    "mesh": { mesh: { type: "box", shape: "line", cells: 5, max: [1.0001] } },
    "basis": { basis: { type: "bspline", degree: 4 } },
    "motion": { motion: { type: "sinusoidal", amplitude: 1e-5 } },
    "flux": { flux: { type: "penalty", tau: 1.0001 } },
    "massInverse": { massInverse: "exact" },
    "boundaries": { boundaries: { ...base.boundaries, xmax: { type: "impedance", impedance: 2.0001 } } },
    "sources (": { sources: [{ ...base.sources![0], at: [0.3001] }] },
    "sources' signals": { sources: [{ at: [0.3], signal: (t) => Math.sin(50.001 * t) }] },
    "receivers": { receivers: { near: [0.1], distant: [-0.9] } },
    "initial data": { initial: (x) => ({ ...base.initial!(x), u: x[0] / 4.0001 }) },
  };
  for (const version of [1, 2]) {
    for (const [part, change] of Object.entries(changes)) {
      const resume = stored(version, "line_at_rest");
      await assertRejects(() => run({ ...base, ...change, resume }), Error, `What differs: ${part}`);
    }
  }
});

Deno.test("what a moving wall lets flow in tangentially is no part of the problem", { ignore: noFiles }, async () => {
  /** The rigid wall in the plane, with a share of the tangential velocity flowing in, and a factor on the echo. */
  const wall = (share: number, echo = 1): Boundary => ({
    subsonic: true,
    close({ inner, normal, speed, flux, upwind }) {
      const [p, ...components] = inner.entries;
      const u = new Vector(components);
      const normalPart = u.dot(normal);
      const incoming = p.add(normalPart).sub(speed.mul(2)).mul(echo / 2);
      const inflow = u.sub(normal.scale(normalPart)).scale(share);
      const moving = upwind(new Vector([incoming, ...inflow.sub(normal.scale(incoming)).entries]));
      const resting = flux(new Vector([p, ...u.sub(normal.scale(normalPart.mul(2))).entries]));
      return new Vector(moving.entries.map((x, k) => speed.abs().sub(1e-9).ifPositive(x, resting.entries[k])));
    },
  });
  const base: Spec = cases.quadrilaterals_splines;
  for (const version of [1, 2]) {
    const resume = stored(version, "quadrilaterals_splines");
    const withWall = (boundary: Boundary) =>
      run({ ...base, boundaries: { ...base.boundaries, default: boundary }, resume });
    assertEquals((await withWall(wall(0.7))).steps, 8);
    await assertRejects(() => withWall(wall(0, 0.999)), Error, "What differs: boundaries");
  }
});

Deno.test(
  "a run from version 1 writes a version 2 that still knows the initial data",
  { ignore: noFiles },
  async () => {
    const base: Spec = cases.triangles_at_rest;
    const resume = await checkpointOf(run, { ...base, initial: undefined, resume: stored(1, "triangles_at_rest") });
    assertEquals([resume[8], (await run({ ...base, resume })).steps], [2, 8]);
    await assertRejects(() => run({ ...base, initial: () => ({ p: 1 }), resume }), Error, "initial data");
  },
);
