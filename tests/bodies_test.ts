// @ts-nocheck: specs are built from plain values here.
// Bodies against exact solutions, their energy, and their step.
import { assertAlmostEquals, assertEquals, assertGreater, assertLess } from "@std/assert";
import { runExperiment } from "../experiments/lib/mod.ts";
import { experiment as lightBody } from "../experiments/light_body.ts";
import ball from "../meshes/ball_tet3.msh" with { type: "bytes" };
import { simulate } from "../mod.ts";
import {
  alongX,
  DIMENSIONS,
  drivenCylinder,
  drivenTube,
  FAST,
  ring,
  standingWave,
  TINY,
  tube,
} from "./bodies_support.ts";
import { grid, withBoundaries } from "./follow_boundary_support.ts";
import { thorough } from "./support.ts";

const { sin, cos, abs, PI } = Math;
const slow = { ignore: !thorough };
const largestGap = (values, time, exact) => Math.max(...values.map((value, k) => abs(value - exact(time[k], k))));
/** The sound leaves the tube at its other end, so the piston feels the pressure `−ρc η′` at any amplitude. */
const openTube = (mode, end) => ({
  ...tube("line", 4, 3, mode, end),
  boundaries: { xmin: "absorbing", xmax: "rigid" },
});

for (const degree of [1, 2, 3, 4]) {
  Deno.test(`a piston on a spring and its tube converge at order N + ½: degree ${degree}`, async () => {
    const errors = [];
    for (const cells of [8, 16]) {
      const { spec, displacement, load } = standingWave("line", cells, degree);
      // Above degree 3, the default stepper's own order would be the limit.
      const time = degree > 3 ? { ...spec.time, stepper: "extrapolation" } : spec.time;
      const { error, bodies: { xmax }, steps, warnings } = await simulate({ ...spec, time });
      assertEquals(warnings, []);
      assertEquals([xmax.time.length, xmax.time[0], xmax.time.at(-1)], [steps + 1, 0, 3]);
      const gaps = [[xmax.displacement[0], displacement], [xmax.load[0], load]];
      errors.push([error.p, ...gaps.map(([values, exact]) => largestGap(values, xmax.time, exact))]);
    }
    errors[0].forEach((coarse, k) => {
      // At degree 4 the displacement is exact up to round-off already, which leaves no order to measure.
      if (coarse > 1e-9 * TINY) assertGreater(Math.log2(coarse / errors[1][k]), degree + 0.5);
    });
  });
}

for (const [shape, levels, options] of [["quadrilateral", [2, 4], {}], ["triangle", [4, 8], slow]]) {
  Deno.test(`a driven cylinder that radiates converges at order N + ½: ${shape}`, options, async () => {
    const errors = [];
    for (const layers of levels) {
      const { spec, displacement } = drivenCylinder(shape, layers, 3);
      const { error, bodies: { body } } = await simulate(spec);
      assertLess(largestGap(body.displacement[0], body.time, displacement), error.p);
      errors.push(error.p);
    }
    assertLess(errors[0], 1e-3 * TINY);
    assertGreater(Math.log2(errors[0] / errors[1]), 3.5);
  });
}

for (const [shape, axisymmetric] of [["triangle"], ["quadrilateral", true], ["hexahedron"], ["tetrahedron"]]) {
  const name = `a wall on a given path drives a body, and both feel the force: ${shape}${axisymmetric ? ", axis" : ""}`;
  Deno.test(name, async () => {
    const { spec, names: [given, free], axis, shift, force } = drivenTube(shape, 2, 3, axisymmetric);
    const { error, bodies, forces } = await simulate(spec);
    const { time, displacement } = bodies[free];
    assertEquals(Object.keys(bodies), [free]);
    assertLess(error.p, 5e-4 * TINY);
    assertLess(largestGap(displacement[0], time, (t) => shift(1, t)), 1e-4 * TINY);
    assertLess(largestGap(forces[free].force[axis], time, (t) => force(1, t)), 5e-3 * TINY);
    assertLess(largestGap(forces[given].force[axis], time, (t) => -force(0, t)), 5e-3 * TINY);
  });
}

Deno.test("a spherical shell breathes with the fluid in it", slow, async () => {
  // The pressure is j(r) cos ωt, and the fluid's displacement is j′(r) cos ωt / ω². The spring suits that.
  const ω = 2;
  const j = (r) => r < 1e-9 ? 1 : sin(ω * r) / (ω * r);
  const displacement = TINY * (cos(ω) - j(1)) / ω ** 2;
  const mode = {
    shape: (X) => X,
    mass: 30,
    stiffness: 30 * ω ** 2 + 4 * PI * TINY * j(1) / displacement,
    displacement,
  };
  const { bodies: { wall } } = await simulate({
    mesh: { type: "gmsh", bytes: ball },
    basis: { type: "polynomial", degree: 3 },
    motion: { type: "follow-boundary", boundaries: { wall: { modes: [mode] } } },
    boundaries: { wall: "rigid" },
    initial: (x) => ({ p: TINY * j(Math.hypot(...x)) }),
    time: { end: 1 },
    ...FAST,
  });
  assertLess(largestGap(wall.displacement[0], wall.time, (t) => displacement * cos(ω * t)), 1e-3 * abs(displacement));
});

Deno.test("a non-linear force moves a piston through a third of its tube", async () => {
  // The force is made so that η = path(t) solves 2η″ + (0.5 + ρc) η′ + 3η = force.
  const path = (t) => sin(t) ** 2 / 3;
  const speed = (t) => sin(2 * t) / 3;
  const nonlinear = (x, v) => -40 * x ** 3 - 5 * v * abs(v);
  const drive = (t) => 4 * cos(2 * t) / 3 + 1.5 * speed(t) + 3 * path(t) - nonlinear(path(t), speed(t));
  const mode = { mass: 2, damping: 0.5, stiffness: 3, force: (t, x, v) => drive(t) + nonlinear(x, v) };
  const { bodies: { xmax }, volume } = await simulate(openTube(mode, 4));
  assertLess(largestGap(xmax.displacement[0], xmax.time, path), 1e-4);
  assertLess(largestGap(xmax.velocity[0], xmax.time, speed), 1e-4);
  assertAlmostEquals(volume, 1 + path(4), 1e-4);
});

Deno.test("a body bounces off an end stop of any stiffness with the speed that it had", async () => {
  for (const stiffness of [1e5, 1e9]) {
    const mode = { mass: 100, stiffness: 0, velocity: 0.01, force: (_, x) => -stiffness * Math.max(0, x - 0.01) };
    const { bodies, steps, warnings } = await simulate(openTube(mode, 2));
    assertAlmostEquals(bodies.xmax.velocity[0].at(-1), -0.01 * Math.exp(-2 / 100), 1e-4);
    assertLess(steps, 100);
    assertEquals(warnings, []);
  }
});

for (const [shape, reach] of [["line"], ["triangle"], ["hexahedron", 0.6]]) {
  Deno.test(`an inner wall feels the fluids on both its sides: ${shape}`, async () => {
    // Per area, η″ + (1 + 1.5) η′ = force, where 1 and 1.5 are the fluids' impedances. So η′ = TINY t².
    const dimension = DIMENSIONS[shape];
    const area = 2 ** (dimension - 1);
    const mode = { shape: alongX, mass: area, stiffness: 0, force: (t) => TINY * area * (2 * t + 2.5 * t * t) };
    const { bodies: { sheet }, forces, sample } = await simulate({
      mesh: withBoundaries(grid(shape, [8, 1, 1].slice(0, dimension)), { sheet: ([x]) => x === 0 }),
      basis: { type: "polynomial", degree: 3 },
      regions: { right: ([x]) => x > 0 },
      media: { right: { density: 3, soundSpeed: 0.5 } },
      motion: { type: "follow-boundary", reach, boundaries: { sheet: { modes: [mode] } } },
      boundaries: { xmin: "absorbing", xmax: "absorbing", sheet: "rigid", default: "rigid" },
      forces: ["sheet"],
      time: { end: 1 },
      ...FAST,
    });
    assertLess(largestGap(sheet.velocity[0], sheet.time, (t) => TINY * t * t), 1e-4 * TINY);
    assertAlmostEquals(forces.sheet.force[0].at(-1), -2.5 * area * TINY, 1e-3 * TINY);
    const pressureAt = (x) => sample([x, 0.1, 0.2].slice(0, dimension)).p / TINY;
    assertAlmostEquals(pressureAt(-0.4), -(0.6 ** 2), 1e-3);
    assertAlmostEquals(pressureAt(0.2), 1.5 * 0.6 ** 2, 1e-3);
  });
}

Deno.test("the energy balances of two bodies and of the sound close as the mesh is refined", async () => {
  const piston = {
    shape: alongX,
    mass: 1,
    stiffness: 2,
    damping: 0.3,
    force: (t, x) => 0.8 * sin(t) ** 4 - 20 * x ** 3,
  };
  const bending = { shape: ([, y]) => [cos(PI * y), 0], mass: 0.5, stiffness: 5, force: (t) => 0.2 * sin(t) ** 4 };
  const passive = { shape: alongX, mass: 0.2, stiffness: 1 };
  const gaps = [];
  for (const cells of [4, 8]) {
    const { bodies, energy } = await simulate({
      ...tube("quadrilateral", cells, 3, piston, 2),
      equation: { type: "acoustics", density: 2, soundSpeed: 1.5 },
      motion: {
        type: "follow-boundary",
        boundaries: { xmax: { modes: [piston, bending] }, xmin: { modes: [passive] } },
      },
    });
    const scale = bodies.xmax.energy.supplied.at(-1);
    let given = 0;
    for (const { time, energy: { stored, supplied, damped, radiated, swept } } of Object.values(bodies)) {
      assertGreater(stored.at(-1), 1e-3 * scale);
      assertLess(largestGap(stored, time, (_, k) => supplied[k] - damped[k] - radiated[k]), 1e-6 * scale);
      given += radiated.at(-1) + swept.at(-1);
    }
    gaps.push(abs(energy.change / 2 / given - 1));
  }
  assertLess(gaps[1], 2e-4);
  assertLess(gaps[1], gaps[0] / 4);
});

const noise = ([x, y = 0, z = 0]) => ({ p: TINY * sin(1e3 * x * x + 77 * y + 31 * z) });

/** Runs noise against a heavy body and a light one. The light one must gain no energy, in at most 15 times the steps. */
async function checkLight(specWith, name) {
  const [heavy, light] = [1e3, 1e-3].map((share) => ({ ...specWith(share), initial: noise }));
  const { steps } = await simulate(heavy, { onWarning() {} });
  const result = await simulate(light, { onWarning() {} });
  assertLess(result.steps, 15 * steps);
  assertLess(result.energy.final + 2 * result.bodies[name].energy.stored.at(-1), result.energy.initial);
}

for (
  const [shape, cells, degree, options] of [
    ["line", 8, 1, {}],
    ["line", 8, 4, {}],
    ["triangle", 3, 2, {}],
    ["quadrilateral", 4, 3, slow],
    ["hexahedron", 2, 1, slow],
    ["tetrahedron", 2, 2, slow],
  ]
) {
  Deno.test(`a wall with 1e-3 of a cell's mass is stable: ${shape}, degree ${degree}`, options, () => {
    const depth = 1 / (cells * (shape === "triangle" ? 2 : shape === "tetrahedron" ? 3 : 1));
    return checkLight((share) => tube(shape, cells, degree, { mass: share * depth, stiffness: 0 }, 5), "xmax");
  });
}

Deno.test("a light body with several modes is stable on a curved wall in water", () =>
  checkLight((share) => {
    const modes = [alongX, () => [0, 1], ([x, y]) => [x, y]].map((shape) => ({
      shape,
      mass: 400 * share,
      stiffness: 0,
    }));
    return {
      equation: { type: "acoustics", density: 1000, soundSpeed: 1500 },
      mesh: ring("triangle", 2),
      basis: { type: "polynomial", degree: 2 },
      motion: { type: "follow-boundary", boundaries: { body: { modes } } },
      boundaries: { default: "rigid" },
      time: { end: 0.003 },
      ...FAST,
    };
  }, "body"));

Deno.test("a light piston keeps the order", async () => {
  const errors = [];
  for (const cells of [8, 16]) errors.push((await simulate(standingWave("line", cells, 3, 1e-4, 2, 1).spec)).error.p);
  assertGreater(Math.log2(errors[0] / errors[1]), 3.5);
});

Deno.test("the step shrinks as a body compresses the mesh, and grows again", async () => {
  // The spring takes the heavy piston to a fifth of the tube, and back.
  const mode = { mass: 1e4, stiffness: 25, velocity: -0.04 };
  const { time, displacement: [shift] } = (await simulate(openTube(mode, 20 * PI))).bodies.xmax;
  const stepsPerLength = time.slice(1, -1).map((t, k) => (t - time[k]) / (1 + shift[k]));
  assertLess(Math.min(...shift), -0.79);
  assertLess(Math.max(...stepsPerLength), 1.5 * Math.min(...stepsPerLength));
});

Deno.test("a light ball in water follows a pulse as the exact solution does", async () => {
  const args = thorough ? [] : ["--density", "80", "--degree", "3"];
  for (const { largestError } of (await runExperiment(lightBody, [...args, "--threads", "1"])).balls) {
    assertLess(largestError, 1e-3);
  }
});
