// @ts-nocheck: specs are built from plain values here.
// Seeded random specs, for this process and for those that run with another compiler.
import { assertAlmostEquals, assertEquals } from "@std/assert";
import * as fc from "fast-check";
import { laxFriedrichs } from "../examples/lax_friedrichs.ts";
import { simulate } from "../mod.ts";
import {
  assertFieldsClose,
  box,
  bspline,
  dimensionOf,
  lumpyState,
  planeWave,
  polynomial,
  twisting,
} from "./problems.ts";

/** Each run of six specs has every shape, and splines. */
const CELLS = ["triangle", "quadrilateral", "tetrahedron", "hexahedron", "line", "spline"];

const swaying = { position: (X, t) => X.map((x, a) => x + 0.05 * (1 + t) * Math.sin(X.at(a - 1) + t)) };

const choices = fc.record({
  splineShape: fc.constantFrom("line", "quadrilateral", "quadrilateral", "hexahedron"),
  degree: fc.integer({ min: 1, max: 5 }),
  spans: fc.constantFrom(2, 3, 9),
  fewestPoints: fc.boolean(),
  motion: fc.constantFrom(() => "static", () => swaying, (d) => twisting(d, 0.03)),
  flux: fc.constantFrom("penalty", "upwind", "central", laxFriedrichs()),
  massInverse: fc.constantFrom("weight-adjusted", "exact"),
  wall: fc.constantFrom("rigid", "pressure-release", "absorbing", { type: "prescribed", state: planeWave }),
  soundSpeed: fc.constantFrom(1, 1.7),
  threads: fc.integer({ min: 1, max: 2 }),
});

export async function randomSpecs(seed, count) {
  const samples = await fc.sample(choices, { seed, numRuns: count, unbiased: true });
  return samples.map((choice, k) => {
    const kind = CELLS[(seed + k) % CELLS.length];
    const shape = kind === "spline" ? choice.splineShape : kind;
    const d = dimensionOf(shape);
    const degree = d === 3 ? Math.min(choice.degree, 3) : choice.degree;
    const points = choice.fewestPoints && !/tri|tet/.test(shape) ? { gaussPoints: degree + 1 } : {};
    return {
      equation: { type: "acoustics", soundSpeed: choice.soundSpeed },
      // More than one block at every width, with spare lanes in the last.
      mesh: box(shape, { 1: 19, 2: [3, 3], 3: shape === "hexahedron" ? [3, 3, 1] : [3, 1, 1] }[d]),
      basis: kind === "spline" ? bspline(degree, d === 3 ? 2 : choice.spans) : polynomial(degree, points),
      motion: choice.motion(d),
      flux: choice.flux,
      massInverse: choice.massInverse,
      boundaries: { xmin: "pressure-release", default: choice.wall },
      initial: lumpyState,
      threads: choice.threads,
      time: { end: 0.001, step: 0.0005 },
    };
  });
}

export async function assertAgreesWithReference(spec) {
  const run = (engine) => simulate({ ...spec, engine }, { onWarning() {} });
  const expected = await run("reference");
  const actual = await run("native");
  const name = JSON.stringify(spec);
  assertEquals(actual.engine, "native");
  assertAlmostEquals(actual.energy.final / expected.energy.final, 1, 1e-12, name);
  for (const place of [[0.21, -0.37, 0.13], [-0.83, 0.8, -0.7], [0.8, 0.85, 0.6]]) {
    const x = place.slice(0, dimensionOf(spec.mesh.shape));
    assertFieldsClose(actual.sample(x), expected.sample(x), 1e-12, name);
  }
}
