// Density and sound speed that vary inside cells, against exact solutions.
import { assert, assertAlmostEquals, assertEquals, assertRejects, assertStringIncludes } from "@std/assert";
import { type Equation, type Face, type Point, referenceCells, type Shape, simulate, type Spec } from "../mod.ts";
import { swaying } from "./axis_support.ts";
import { checkpointOf, STEP } from "./checkpoint_cases.ts";
import { thorough } from "./support.ts";

const { sin, cos, exp, log, sqrt, PI } = Math;
const FAST = { engine: "simd", threads: 1 } as const;
const quiet = { onWarning: () => {} };

/**
 * With `c = 2 + y` along the last axis and `ρ = eˣ` along the first, `p = eˣ √c cos(k ln c) cos ωt` solves the equations
 * for `ω² = k² + ¼`. On a line, and about an axis, the density is 1.
 */
function graded(shape: Shape, cells: number, degree = 3, heavy = shape !== "line"): Spec {
  const { dimension } = referenceCells[shape];
  const k = 3;
  const omega = sqrt(k * k + 0.25);
  const soundSpeed = (x: Point) => 2 + x[dimension - 1];
  const density = (x: Point) => heavy ? exp(x[0]) : 1;
  function exact(x: Point, t: number) {
    const c = soundSpeed(x);
    const profile = sqrt(c) * cos(k * log(c));
    const slope = (cos(k * log(c)) / 2 - k * sin(k * log(c))) / sqrt(c);
    return {
      p: density(x) * profile * cos(omega * t),
      ...heavy && { u: -profile * sin(omega * t) / omega },
      ["uvw"[dimension - 1]]: -slope * sin(omega * t) / omega,
    };
  }
  return {
    equation: { type: "acoustics", soundSpeed, density },
    mesh: { type: "box", shape, cells },
    basis: { type: "polynomial", degree },
    motion: { type: "sinusoidal", amplitude: 0.1, frequency: 0.5 },
    boundaries: { default: { type: "prescribed", state: exact } },
    exact,
    time: { end: 0.3 },
    ...FAST,
  };
}

async function assertOrder(specOf: (cells: number) => Spec, cells: number, least: number): Promise<void> {
  const coarse = await simulate(specOf(cells), quiet);
  const fine = await simulate(specOf(2 * cells));
  const order = Math.log2(coarse.error.p / fine.error.p);
  assert(order >= least, `the order is ${order}, from ${coarse.error.p} to ${fine.error.p}`);
  assertEquals(fine.warnings, []);
}

for (const shape of ["line", "triangle", "quadrilateral", "tetrahedron", "hexahedron"] as const) {
  const { dimension } = referenceCells[shape];
  const solid = dimension === 3;
  const ignore = !thorough && shape !== "line" && shape !== "triangle";
  Deno.test(`a graded medium converges at order N + 1/2 on ${shape}s, moving and at rest`, { ignore }, async () => {
    const degree = solid ? 1 : 3;
    // On lines and squares the error in space is so small that the stepper's would show at the automatic step.
    const time = solid || shape === "triangle" ? { end: 0.15 } : { end: 0.15, step: 2e-3 };
    const spec = (cells: number) => ({ ...graded(shape, cells, degree), time });
    const cells = solid ? 3 : shape === "triangle" ? 4 : 8;
    await assertOrder(spec, cells, degree + 0.5);
    await assertOrder((cells) => ({ ...spec(cells), motion: "static" }), cells, degree + 0.5);
  });

  Deno.test(`a constant pressure holds while ${shape}s move through a graded medium`, { ignore }, async () => {
    const exact = () => ({ p: 1 });
    const result = await simulate({
      ...graded(shape, 2),
      time: { end: 0.15 },
      motion: { position: (X, t) => X.map((x, a) => x + 0.1 * sin(3 * t) * cos(X.at(a - 1)! + x)) },
      boundaries: { default: { type: "prescribed", state: exact } },
      exact,
    }, quiet);
    assert(Math.max(...Object.values(result.error)) < 1e-12, Deno.inspect(result.error));
    assertAlmostEquals(result.integral.final.p / result.volume, 1, 1e-6);
  });
}

Deno.test("a graded medium converges about an axis", { ignore: !thorough }, async () => {
  await assertOrder(
    (cells) => ({
      ...graded("triangle", cells, 3, false),
      mesh: { type: "box", shape: "triangle", cells: [cells / 2, cells], min: [0, -1] },
      axisymmetric: true,
      motion: swaying(([r, z]) => (1 - r * r) * (1 - z * z)),
    }),
    4,
    3.5,
  );
});

Deno.test("a constant pressure holds about an axis", async () => {
  const { error } = await simulate({
    ...graded("triangle", 2),
    mesh: { type: "box", shape: "triangle", cells: 2, min: [0, -1] },
    axisymmetric: true,
    motion: swaying(([r, z]) => (1 - r * r) * (1 - z * z)),
    boundaries: { default: { type: "pressure", pressure: () => 1 } },
    exact: () => ({ p: 1 }),
  }, quiet);
  assert(Math.max(...Object.values(error)) < 1e-12, Deno.inspect(error));
});

Deno.test("every wall takes the local medium, in any units", async () => {
  // In water, a pulse starts where the medium is uniform and meets a wall there. The medium differs only far behind it.
  const c = 1500;
  const rho = 1000;
  const far = (x: Point) => 1 + 20 * Math.max(0, -x[0]) ** 4;
  const equation = {
    type: "acoustics",
    soundSpeed: (x: Point) => c / sqrt(far(x)),
    density: (x: Point) => rho * far(x) ** 2,
  };
  const pulse = (s: number) => exp(-80 * (s - 0.5) ** 2);
  const drive = (t: number) => pulse(c * t);
  const walls: [NonNullable<Spec["boundaries"]>[string], number, number][] = [
    ["rigid", 1, 0],
    ["pressure-release", -1, 0],
    ["absorbing", 0, 0],
    [{ type: "impedance", impedance: 3 * rho * c }, 0.5, 0],
    [{ type: "reacting", admittance: { constant: 3 } }, -0.5, 0],
    [{ type: "reacting", impedance: () => [3 * rho * c, 0], band: [100, 3000] }, 0.5, 0],
    [{ type: "pressure", pressure: (_, t) => drive(t) }, -1, 1],
    [{ type: "velocity", velocity: (_, t) => -2 * drive(t) / (rho * c) }, 1, 2],
  ];
  for (const [xmax, reflection, driven] of walls) {
    const { sample } = await simulate({
      equation,
      mesh: { type: "box", shape: "line", cells: 24 },
      basis: { type: "polynomial", degree: 5 },
      boundaries: { xmax, xmin: "absorbing" },
      initial: ([x]) => ({ p: pulse(x), u: pulse(x) / (rho * c) }),
      time: { end: 1 / c },
      ...FAST,
    } as Spec);
    assertAlmostEquals(sample([0.5]).p, reflection + driven, 2e-3, Deno.inspect(xmax));
  }
});

Deno.test("a moving wall and a source take the local medium, and so does the energy", async () => {
  const far = ([x]: Point) => 1 + 5 * Math.max(0, -x) ** 4;
  const base: Spec = {
    mesh: { type: "box", shape: "line", cells: 24 },
    basis: { type: "polynomial", degree: 5 },
    motion: { shapes: ([x]) => [Math.max(0, x)], directions: (t) => [[0.05 * sin(4 * t) ** 4]] },
    sources: [{ at: [0.71], signal: (t) => sin(5 * t) ** 4 }],
    boundaries: { default: "rigid" },
    time: { end: 0.3, step: 1e-3 },
    ...FAST,
  };
  const uniform = await simulate({ ...base, equation: { type: "acoustics", soundSpeed: 2, density: 3 } }, quiet);
  const equation = {
    type: "acoustics",
    soundSpeed: (x: Point) => 2 / far(x),
    density: (x: Point) => 3 * far(x),
  } as const;
  const varying = await simulate({ ...base, equation }, quiet);
  assertAlmostEquals(varying.sample([0.9]).p / uniform.sample([0.9]).p, 1, 1e-6);
  assertAlmostEquals(varying.energy.final / uniform.energy.final, 1, 1e-6);
});

Deno.test("a smooth medium meets a uniform one across an interface, and conserves energy there", async () => {
  // Below y = 0 the graded solution goes on as a plane standing wave in a denser fluid.
  const whole = graded("triangle", 1, 3, false);
  const omega = sqrt(9.25);
  const p0 = whole.exact!([0, 0], 0).p!;
  const v0 = whole.exact!([0, 0], PI / 2 / omega).v!;
  const c = 1.5;
  const rho = 4;
  const exact = (x: Point, t: number) => {
    if (x[1] > 0) return whole.exact!(x, t);
    const phase = omega / c * x[1];
    return {
      p: (p0 * cos(phase) - rho * c * v0 * sin(phase)) * cos(omega * t),
      v: (v0 * cos(phase) + p0 / (rho * c) * sin(phase)) * sin(omega * t),
    };
  };
  const spec = (cells: number): Spec => ({
    ...whole,
    equation: { type: "acoustics", soundSpeed: c, density: rho },
    regions: { above: (X) => X[1] > 0 },
    media: { above: { soundSpeed: ([, y]: Point) => y < 0 ? NaN : 2 + y, density: 1 } },
    mesh: { type: "box", shape: "triangle", cells },
    boundaries: { default: { type: "prescribed", state: exact } },
    exact,
  });
  await assertOrder(spec, 4, 3.5);
  const { energy } = await simulate({
    ...spec(2),
    motion: "static",
    flux: "central",
    boundaries: { default: "rigid" },
    time: { end: 0.02, step: 1e-4 },
  }, quiet);
  assertAlmostEquals(energy.change / energy.initial, 0, 1e-10);
});

Deno.test("a function that jumps on a face reflects as two media do, and one that jumps in a cell is warned of", async () => {
  const spec = (at: number): Spec => ({
    equation: { type: "acoustics", density: ([x]) => x < at ? 1 : 3 },
    mesh: { type: "box", shape: "line", cells: 20, periodic: true },
    basis: { type: "polynomial", degree: 5 },
    initial: ([x]) => ({ p: exp(-80 * (x + 0.5) ** 2), u: exp(-80 * (x + 0.5) ** 2) }),
    time: { end: 1 },
    ...FAST,
  });
  const { sample, warnings } = await simulate(spec(0));
  assertAlmostEquals(sample([-0.5]).p, 0.5, 1e-4);
  assertAlmostEquals(sample([0.5]).p, 1.5, 1e-4);
  assertEquals(warnings, []);
  assertStringIncludes(
    (await simulate(spec(0.05), quiet)).warnings.join(),
    "varies too fast for the cell at x = (0.05)",
  );
});

Deno.test("a user's equation can have a medium", async () => {
  // With Q = 1/(2 + x), the field is carried at the speed 2 + x.
  const equation: Equation = {
    fields: ["u"],
    matrices: [[[1]]],
    medium: { weightOf: [0], at: ([x]) => [1 / (2 + x)] },
  };
  const exact = ([x]: Point, t: number) => ({ u: sin(3 * (log(2 + x) - t)) });
  const boundaries = { default: { type: "prescribed", state: exact } } as const;
  const run = async (cells: number) =>
    (await simulate({ ...graded("line", cells), equation, exact, boundaries })).error.u;
  assert(Math.log2(await run(8) / await run(16)) > 3.5);
});

Deno.test("a run in a graded medium resumes with the same bits, and only in that medium", async () => {
  const spec: Spec = { ...graded("triangle", 3), time: { end: 8 * STEP, step: STEP } };
  const resume = await checkpointOf(simulate, spec);
  const whole = await simulate(spec);
  const resumed = await simulate({ ...spec, resume });
  assertEquals([resumed.error, resumed.energy], [whole.error, whole.energy]);
  const equation = {
    type: "acoustics",
    soundSpeed: ([, y]: Point) => 2 + 1.01 * y,
    density: ([x]: Point) => exp(x),
  } as const;
  await assertRejects(() => simulate({ ...spec, equation, resume }), Error, "equation");
});

Deno.test("a faulty medium is refused with its place, and so is what cannot go with one", async () => {
  const refuses = async (keys: object, ...parts: string[]) => {
    const { message } = await assertRejects(() => simulate({ ...graded("line", 4), ...keys }, quiet), Error);
    for (const part of parts) assertStringIncludes(message, part);
  };
  const fluid = (options: object) => ({ equation: { type: "acoustics", ...options } });
  for (const value of [0, -1, NaN, Infinity, undefined, "1"]) {
    await refuses(
      fluid({ density: ([x]: Point) => x > 0.7 ? value : 1 }),
      '"density" must be a positive',
      "at x = (0.",
    );
  }
  const jump = fluid({ soundSpeed: ([x]: Point) => x > 0.1 ? 1 : 100 });
  await refuses({ ...graded("triangle", 2), ...jump }, "no longer positive", '"media"');
  await refuses(fluid({ density: () => 1, flow: [0.1] }), '"flow"', '"density"');
  await refuses({ boundaries: { default: { close: ({ A, inner }: Face) => A(inner) } } }, '"default"', "anyMedium");
  const porous = { type: "reacting", porous: { depth: 0.1, resistivity: 10 }, band: [0.1, 1] };
  await refuses({ motion: "static", boundaries: { default: porous } }, '"porous"', '"soundSpeed"');
  const slow = fluid({ soundSpeed: ([x]: Point) => 1.1 - x });
  const motion = { shapes: ([x]: Point) => [x + 1], directions: (t: number) => [[-0.1 * t]] };
  await refuses({ ...slow, motion, boundaries: { default: "rigid" } }, "below the speed of sound, 0.1");
  const medium = { weightOf: [0, 1], at: () => [1, 1] };
  await refuses({ equation: { fields: ["p", "u"], matrices: [[[1, 1], [1, 0]]], medium } }, "same two weights");
});
