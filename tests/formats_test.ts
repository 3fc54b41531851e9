// A file of each released version keeps opening. These files are never regenerated.
import { assertAlmostEquals, assertEquals, assertLess, assertRejects } from "@std/assert";
import { type Point, simulate, type Spec } from "../mod.ts";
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
  await assertRejects(() => simulate({ ...spec, resume: version1.with(8, 2) }), Error, "format version 2");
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
