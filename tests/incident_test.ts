// @ts-nocheck: specs are built from plain values here.
// The key "incident": a plane wave from outside, and what obstacles make of it.
import { assertAlmostEquals, assertEquals, assertLess, assertRejects } from "@std/assert";
import bessel from "bessel";
import { Cylinder, SURFACES } from "../experiments/lib/cylinder.ts";
import { runExperiment } from "../experiments/lib/mod.ts";
import { experiment as scattering } from "../experiments/scattering.ts";
import disk from "../meshes/disk_mixed2.msh" with { type: "bytes" };
import { aroundCylinder, ARRIVAL, echoOfPulse, pulse, RADIUS } from "./incident_support.ts";
import { checkpointAt, run, WATER } from "./media_support.ts";
import { needsCompiler } from "./native_support.ts";
import { box, largest, polynomial } from "./problems.ts";
import { thorough } from "./support.ts";

const { sin, hypot, sqrt, PI } = Math;
const tryNative = thorough && !needsCompiler.ignore;
const slow = (name, test) => Deno.test(name, { ignore: !thorough }, test);

/** A tone that fills an empty mesh from the start. */
function emptySpace(direction, keys = {}, soundSpeed = 1) {
  const signal = (t) => sin(3 * soundSpeed * t + 0.4);
  const delay = (x) => x.reduce((sum, c, axis) => sum + c * direction[axis], 0) / hypot(...direction) / soundSpeed;
  return {
    mesh: box("triangle", 5),
    basis: polynomial(4),
    boundaries: { default: "open" },
    incident: { direction, signal },
    // With these the start is the wave alone, and owes nothing to `exact`.
    initial: () => ({}),
    exact: (x, t) => ({ p: signal(t - delay(x)) }),
    time: { end: 2 / soundSpeed },
    ...keys,
  };
}

async function assertPasses(bound, specs) {
  for (const [name, spec] of Object.entries(specs)) assertLess((await run(spec)).error.p, bound, name);
}

Deno.test("the wave is part of the start, and crosses empty space unchanged", () =>
  assertPasses(2e-4, {
    line: emptySpace([-1], { mesh: box("line", 6) }),
    air: emptySpace([1, 2], { equation: { type: "acoustics", soundSpeed: 343, density: 1.2 } }, 343),
    absorbing: emptySpace([1, 2], { boundaries: { default: "absorbing" } }),
    floor: emptySpace([1, 0], { boundaries: { ymin: "rigid", default: "open" } }),
  }));

slow("so it does in a circle, about an axis, on a moving or a periodic mesh, and in 3D", () =>
  assertPasses(2e-4, {
    circle: emptySpace([1, 2], { mesh: { type: "gmsh", bytes: disk } }),
    axis: emptySpace([0, 1], { mesh: box("triangle", [3, 6], { min: [0, -1] }), axisymmetric: true }),
    moving: emptySpace([1, 2], { mesh: box("quadrilateral", 5), motion: { type: "sinusoidal", amplitude: 0.1 } }),
    periodic: emptySpace([1, 0], { mesh: box("triangle", 5, { periodic: [false, true] }) }),
    cube: emptySpace([1, 2, -1], {
      mesh: box("hexahedron", 1, { min: [0.6, 0.6, 0.6] }),
      boundaries: { default: { type: "open", cells: 1 } },
    }),
  }));

const PLACES = [[-1, 0], [0, 0.9], [1.2, 0.1], [-0.5, -0.5], [0.8, 0.8]];

/** The largest error at some places, once the pulse has passed the cylinder. Its own peak is 0.8. */
async function errorBehind(exact, keys, end = ARRIVAL + 1) {
  const { sample } = await run({
    mesh: aroundCylinder("quadrilateral", 8),
    basis: polynomial(4),
    incident: { direction: [1, 0], signal: pulse },
    time: { end },
    ...keys,
  });
  return largest(PLACES.map((x) => sample(x).p - exact(x, end)));
}

function totalField(surface) {
  const echo = echoOfPulse(new Cylinder(RADIUS, surface));
  return (x, t) => pulse(t - x[0]) + echo(x, t);
}

Deno.test("a hard and a soft cylinder scatter as their series say", async () => {
  for (const [body, surface] of Object.entries(SURFACES)) {
    assertLess(await errorBehind(totalField(surface), { boundaries: { body, default: "open" } }), 1e-3, body);
  }
});

slow("so does a cylinder of another fluid", async () => {
  const fluid = { density: 2, soundSpeed: 1.5 };
  // Inside, order m goes as J_m(kr/c). The pressure and its slope over the density are continuous.
  function surface(m, k) {
    const inner = k / fluid.soundSpeed;
    const [own, next] = [m, m + 1].map((order) => bessel.besselj(inner * RADIUS, order));
    return { value: (inner * next - m / RADIUS * own) / fluid.density, slope: own };
  }
  const error = await errorBehind(totalField(surface), {
    mesh: aroundCylinder("quadrilateral", 4, { filled: true }),
    basis: polynomial(6),
    regions: { cylinder: (X) => hypot(...X) < RADIUS },
    media: { cylinder: fluid },
    boundaries: { default: "open" },
  });
  assertLess(error, 1e-3);
});

slow("a soft cylinder in uniform motion has the series for its potential, after a Lorentz boost", async () => {
  const speed = 0.15;
  const gamma = 1 / sqrt(1 - speed ** 2);
  const atRest = totalField(SURFACES["pressure-release"]);
  const rate = (f, t) => (f(t + 1e-4) - f(t - 1e-4)) / 2e-4 / (2 * PI);
  const exact = ([x, y], t) => rate((t) => atRest([gamma * (x - speed * t), y], gamma * (t - speed * x)), t);
  const error = await errorBehind(exact, {
    mesh: aroundCylinder("quadrilateral", 6, { half: 1.5, narrowed: 1 / gamma }),
    basis: polynomial(7),
    motion: { type: "follow-boundary", boundaries: { body: ([x, y], t) => [x + speed * t, y] } },
    boundaries: { body: "pressure-release", default: "open" },
    incident: { direction: [1, 0], signal: (t) => rate((t) => pulse(gamma * (1 + speed) * t), t) },
  }, 2.8);
  assertLess(error, 1e-3);
});

Deno.test("a hard or a soft mirror that recedes sends the wave back with its Doppler shift", async () => {
  const speed = 0.1;
  const shift = (1 - speed) / (1 + speed);
  const echo = (x, t) => pulse(shift * (t + x));
  // The hard one is a piston too, whose own wave has p = −u = −speed.
  const walls = {
    "pressure-release": { p: (x, t) => -shift * echo(x, t), start: {} },
    "rigid": { p: (x, t) => echo(x, t) - speed, start: { p: -speed, u: speed } },
  };
  for (const [xmax, { p, start }] of Object.entries(walls)) {
    const { error } = await run({
      mesh: box("line", 10, { max: [0] }),
      basis: polynomial(5),
      motion: { type: "follow-boundary", boundaries: { xmax: ([x], t) => [x + speed * t] } },
      boundaries: { xmin: "absorbing", xmax },
      incident: { direction: [1], signal: pulse },
      initial: () => start,
      exact: ([x], t) => ({ p: pulse(t - x) + p(x, t) }),
      time: { end: 3.3 },
    });
    assertLess(error.p, 1e-4, xmax);
  }
});

Deno.test("a vibrating cylinder has the sidebands of first-order theory", { ignore: !tryNative }, async () => {
  const { largestRelativeError } = await runExperiment(scattering, ["--threads", "1", "--engine", "native"]);
  assertLess(largestRelativeError, 0.02);
});

Deno.test("the engines agree on a moving obstacle, and a checkpoint resumes bit for bit with the same wave", async () => {
  const spec = {
    mesh: aroundCylinder("quadrilateral", 2),
    basis: polynomial(3),
    motion: { type: "affine", translation: (t) => [0.05 * sin(t), 0] },
    boundaries: { body: "rigid", default: { type: "open", cells: 2 } },
    incident: { direction: [1, 1], signal: sin },
    time: { end: 0.2, step: 0.02 },
  };
  const { whole, resume } = await checkpointAt(0.1, spec);
  assertEquals((await run({ ...spec, resume })).energy.final, whole.energy.final);
  for (const engine of ["reference", ...tryNative ? ["native"] : []]) {
    assertAlmostEquals((await run({ ...spec, engine })).energy.final, whole.energy.final, 1e-12);
  }
  await assertRejects(
    () => run({ ...spec, resume, incident: { direction: [1, 1], signal: Math.cos } }),
    Error,
    "incident",
  );
});

Deno.test("a wave that is no solution of its surroundings is refused", async () => {
  const levelled = { type: "acoustics", soundSpeed: () => 1 };
  const cases = [
    [[1, -1], { boundaries: { ymin: "rigid", default: "open" } }, "must be rigid and run along the wave"],
    [[1, 0], { boundaries: { default: "rigid" } }, "needs a way in"],
    [[1, 0], { regions: { sea: ([x]) => x > 0 }, media: { sea: WATER } }, "one uniform fluid"],
    [[1, 0], { equation: levelled, regions: { sea: ([x]) => x > 0 }, media: { sea: WATER } }, 'the "media" differ'],
    [[1, 0], { equation: { type: "acoustics", attenuation: 0.1 } }, "without losses"],
    [[1, 1], { mesh: box("triangle", 2, { periodic: [false, true] }) }, "would not repeat"],
    [[1, 1], { mesh: box("triangle", 2, { min: [0, 0] }), axisymmetric: true }, "along the axis"],
    [[0, 0], {}, "must not be zero"],
    [[1, 0], { incident: { direction: [1, 0], signal: sqrt } }, "also before t = 0"],
  ];
  for (const [direction, keys, message] of cases) {
    await assertRejects(() => run(emptySpace(direction, { basis: polynomial(1), ...keys })), Error, message);
  }
});
