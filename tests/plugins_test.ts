// Plugins from a user's own file, and the contract checks. This file is type-checked, as a user's would be.
import { assert, assertAlmostEquals, assertEquals, assertLess, assertRejects, assertThrows } from "@std/assert";
import { bernstein } from "../examples/bernstein.ts";
import { laxFriedrichs } from "../examples/lax_friedrichs.ts";
import { conductor, maxwell } from "../examples/maxwell.ts";
import { meanJacobian } from "../examples/mean_jacobian.ts";
import { rotating } from "../examples/rotating.ts";
import {
  type Basis,
  checkBasis,
  checkFlux,
  checkMassInverse,
  checkMotion,
  type Flux,
  type MassInverse,
  option,
  register,
  registered,
  resolvePlugin,
  simulate,
  type Spec,
  type Stepper,
} from "../mod.ts";

const { sin, cos, PI, SQRT2 } = Math;
const engines = ["simd", "reference"] as const;
const spec: Spec = {
  mesh: { type: "box", shape: "triangle", cells: 2 },
  basis: { type: "polynomial", degree: 3 },
  motion: "sinusoidal",
  boundaries: { default: "absorbing" },
  initial: ([x, y]) => ({ p: sin(x + 2 * y) }),
  time: { end: 0.1, step: 0.01 },
};
const value = async (keys: Partial<Spec>) => (await simulate({ ...spec, ...keys })).sample([0.2, 0.3]).p;

Deno.test("the built-ins and the examples pass the contract checks", async () => {
  const solid = {
    mesh: { type: "box", shape: "hexahedron", cells: 1 },
    basis: { type: "bspline", degree: 2, spans: 2 },
  } as const;
  for (const flux of ["central", "penalty", "upwind", "lax-friedrichs"] as const) {
    for (const setting of [{}, solid, { equation: "transport" } as const, { equation: maxwell() }]) {
      await checkFlux(flux, setting);
    }
  }
  for (const massInverse of ["weight-adjusted", "exact", meanJacobian()] as const) {
    for (const setting of [{}, solid]) await checkMassInverse(massInverse, setting);
  }
  for (const motion of ["static", "sinusoidal", { type: "affine", rotation: sin }, rotating()] as const) {
    for (const setting of [{}, solid]) await checkMotion(motion, setting);
  }
  await checkMotion({ type: "follow-boundary", boundaries: { xmax: ([x, y], t) => [x + t * t / 4, y] } });
  await checkBasis(bernstein({ degree: 4 }));
});

Deno.test("the checks name what is wrong with a flux", async () => {
  const wrong: Record<string, Flux> = {
    "consistency": { across: ({ A, outer }) => A(outer).scale(0.5) },
    "conservation": { across: ({ A, outer, jump }) => A(outer.add(jump)) },
    "no energy gain": { across: ({ A, absA, outer, jump }) => A(outer).add(absA(jump)) },
  };
  for (const [property, flux] of Object.entries(wrong)) {
    await assertRejects(() => checkFlux(flux), Error, `fails ${property}`);
  }
});

Deno.test("the checks name what is wrong with a mass inverse", async () => {
  const wrong: Record<string, MassInverse> = {
    linearity: { recover: (cell, U, J) => cell.project([J, ...U], ([J, ...U]) => U.map((u) => u.abs().div(J))) },
    symmetry: { recover: (cell, U, J) => cell.project([J, ...U], ([J, ...U]) => U.map((u) => u.add(U[0]).div(J))) },
    positivity: { recover: (cell, U, J) => cell.project([J, ...U], ([J, ...U]) => U.map((u) => u.div(J).neg())) },
    consistency: { recover: (_, U) => [...U] },
  };
  for (const [property, inverse] of Object.entries(wrong)) {
    await assertRejects(() => checkMassInverse(inverse), Error, `fails ${property}`);
  }
});

Deno.test("the checks name what is wrong with a basis or a motion", async () => {
  const quadratic = (f: (x: number) => number[], slopes: (x: number) => number[], nodes?: number[][]): Basis => ({
    shapes: ["line"],
    degree: 2,
    functions: () => ({ size: 3, nodes, evaluate: ([x]) => ({ values: f(x), derivatives: [slopes(x)] }) }),
  });
  const wrong = {
    "partition of unity": quadratic((x) => [2 + x ** 3, x, x * x], (x) => [3 * x * x, 1, 2 * x]),
    "completeness": quadratic((x) => [1, x, x ** 4], (x) => [0, 1, 4 * x ** 3]),
    "derivatives": quadratic((x) => [1, x, x * x], (x) => [0, 1, x]),
    "conformity": quadratic((x) => [1, x, x * x], (x) => [0, 1, 2 * x], [[-0.5], [0], [0.5]]),
  };
  for (const [property, basis] of Object.entries(wrong)) {
    await assertRejects(() => checkBasis(basis), Error, `fails ${property}`);
  }
  const lagging = checkMotion({ position: ([x, y], t) => [x + t * t, y], velocity: (_, t) => [t, 0] });
  await assertRejects(() => lagging, Error, "velocity contradicts its position");
});

Deno.test("a user's flux works by name and as a value, in both engines", async () => {
  // For one field, Lax–Friedrichs at rest is the upwind flux.
  const carried: Partial<Spec> = {
    equation: { type: "transport", velocity: [1] },
    mesh: { type: "box", shape: "line", cells: 3 },
    motion: "static",
    initial: ([x]) => ({ u: +(x < 0) }),
  };
  const energy = async (keys: Partial<Spec>) => (await simulate({ ...spec, ...carried, ...keys })).energy.final;
  for (const engine of engines) {
    for (const flux of ["lax-friedrichs", { type: "lax-friedrichs", strength: 1 }, laxFriedrichs()] as const) {
      assertAlmostEquals(await energy({ flux, engine }), await energy({ flux: "upwind" }), 1e-13);
    }
  }
});

Deno.test("the example basis, motion and mass inverse equal the built-ins where they must", async () => {
  for (const engine of engines) {
    assertAlmostEquals(await value({ basis: bernstein({ degree: 3 }), engine }), await value({}), 1e-12);
    // A rotation keeps J constant in each cell.
    const turned = await value({ motion: { type: "affine", rotation: (t) => t / 2 } });
    assertAlmostEquals(
      await value({ motion: rotating({ rate: 0.5 }), massInverse: meanJacobian(), engine }),
      turned,
      1e-11,
    );
  }
});

Deno.test("Maxwell's equations hold a cavity's mode, in both engines", async () => {
  const ω = SQRT2 * PI / 2;
  for (const engine of engines) {
    const { error } = await simulate({
      ...spec,
      equation: maxwell({ permittivity: 4 }),
      mesh: { type: "box", shape: "quadrilateral", cells: 2 },
      basis: { type: "polynomial", degree: 7 },
      motion: { type: "sinusoidal", amplitude: 0.05 },
      flux: "upwind",
      boundaries: { default: conductor() },
      initial: undefined,
      exact: ([x, y], t) => ({
        Ez: sin(PI * x) * sin(PI * y) * cos(ω * t),
        Hx: -PI / ω * sin(PI * x) * cos(PI * y) * sin(ω * t),
        Hy: PI / ω * cos(PI * x) * sin(PI * y) * sin(ω * t),
      }),
      engine,
    });
    assertLess(Math.max(...Object.values(error)), 1e-4);
  }
});

Deno.test("a user's stepper and output work, and outputs hit their times without changing the run", async () => {
  const midpoint: Stepper = {
    stabilityRadius: 1,
    bind: ({ stage }) => (t, dt) => {
      stage(t, 0, dt, 0.5);
      stage(t + dt / 2, -0.5, dt, 1);
    },
  };
  assertAlmostEquals(await value({ time: { end: 0.1, step: 2e-4, stepper: midpoint } }), await value({}), 1e-6);

  const seen: number[][] = [];
  const watcher = register("output", {
    name: "watcher",
    description: "Keeps the pressure at one place",
    options: { every: option.number("the time between frames") },
    create: ({ every }) => ({
      every,
      open: () => ({ write: ({ time, find }) => void seen.push([time, find([0.2, 0.3])!.p]) }),
    }),
  });
  assertEquals(await value({ outputs: [watcher({ every: 0.0375 })] }), await value({}));
  assertEquals(seen.map(([time]) => time), [0, 0.0375, 0.075, 0.1]);
  assertAlmostEquals(seen[1][1], await value({ time: { end: 0.0375, step: 0.01 } }), 1e-14);
});

Deno.test("the registry lists plugins with their options, and refuses a taken name", async () => {
  const { options, description } = registered().find(({ name }) => name === "penalty")!;
  assertEquals(options.tau.fallback, 1);
  assert(registered().some(({ slot, name }) => slot === "flux" && name === "lax-friedrichs"));
  const create = () => ({ across: ({ inner }) => inner }) as Flux;
  assertThrows(() => register("flux", { name: "penalty", description, options: {}, create }), Error, "taken");
  await assertRejects(() => resolvePlugin("basis", "bernstein", {}), Error, 'needs "degree"');
  // @ts-expect-error: a name that is not registered has no type either.
  await assertRejects(() => value({ flux: "penality" }), Error, "Unknown flux");
});
