// @ts-nocheck: specs are built from plain values here.
// The boundary "open": free space, by a layer that the solver adds.
import { assert, assertAlmostEquals, assertEquals, assertLess, assertRejects } from "@std/assert";
import { EigenvalueDecomposition } from "ml-matrix";
import mixedDisk from "../meshes/disk_mixed2.msh" with { type: "bytes" };
import polygon from "../meshes/disk_tri1.msh" with { type: "bytes" };
import disk from "../meshes/disk_tri3.msh" with { type: "bytes" };
import eighthBall from "../meshes/eighth_ball.msh" with { type: "bytes" };
import quarterDisk from "../meshes/quarter_disk.msh" with { type: "bytes" };
import ring from "../meshes/ring_tri3.msh" with { type: "bytes" };
import { simulate } from "../mod.ts";
import { halfDisk, mapped } from "./axis_support.ts";
import { checkpointAt, run } from "./media_support.ts";
import { needsCompiler } from "./native_support.ts";
import { bassError, echoOf, pulse } from "./open_support.ts";
import { box, bspline, largest, polynomial } from "./problems.ts";
import { thorough } from "./support.ts";

const { sin, cos, exp, hypot, PI } = Math;
const gmsh = (bytes) => ({ type: "gmsh", bytes });
const slow = (name, test) => Deno.test(name, { ignore: !thorough }, test);

/** The part of a box in which all coordinates are positive, between planes of symmetry. */
function corner(shape, cells, dimension) {
  const mirrors = ["xmin", "ymin", "zmin"].slice(0, dimension).map((name) => [name, "rigid"]);
  const mesh = box(shape, cells, { min: new Array(dimension).fill(0) });
  return { mesh, boundaries: { ...Object.fromEntries(mirrors), default: "open" } };
}

const small = {
  mesh: box("triangle", 4),
  basis: polynomial(2),
  boundaries: { default: "open" },
  initial: pulse,
  time: { end: 1 },
};

async function assertEchoes(bound, specs) {
  for (const [name, spec] of Object.entries(specs)) assertLess(await echoOf(spec), bound, name);
}

Deno.test("a pulse leaves through flat sides and their corners, and through circles", async () => {
  await assertEchoes(1e-4, {
    line: { mesh: box("line", 10) },
    triangles: { mesh: box("triangle", 10) },
    quadrilaterals: corner("quadrilateral", 5, 2),
    circle: { mesh: gmsh(mixedDisk) },
  });
  // The measure would see an echo: this is the one that the condition of first order leaves.
  assert(await echoOf({ mesh: box("triangle", 10), boundaries: { default: "absorbing" } }) > 0.05);
});

slow(
  "so it does about an axis, on splines, on a moving mesh, with the central flux, and through a polygon",
  async () => {
    await assertEchoes(1e-4, {
      cylinder: { ...corner("triangle", 5, 2), axisymmetric: true },
      sphere: { mesh: halfDisk("quadrilateral", 4), axisymmetric: true },
      splines: { mesh: box("quadrilateral", 3), basis: bspline(4, 4) },
      moving: { mesh: box("triangle", 10), motion: "sinusoidal" },
      central: { mesh: box("triangle", 10), flux: "central" },
      polygon: { mesh: gmsh(polygon), basis: polynomial(5) },
    });
  },
);

slow("and in 3D, through edges, corners and a sphere", async () => {
  const cubic = { basis: polynomial(3), engine: needsCompiler.ignore ? "simd" : "native" };
  await assertEchoes(2e-3, {
    tetrahedra: { ...corner("tetrahedron", 4, 3), ...cubic },
    hexahedra: { ...corner("hexahedron", 3, 3), ...cubic },
    sphere: { mesh: gmsh(eighthBall), ...cubic, boundaries: { far: "open", default: "rigid" } },
  });
});

Deno.test("a floor is endless: the pulse has its mirror image", async () => {
  const mesh = box("quadrilateral", [10, 7], { min: [-1, -0.4] });
  assertLess(await echoOf({ mesh, boundaries: { ymin: "rigid", default: "open" } }, [[0, 0], [0, -0.8]]), 1e-4);
});

Deno.test("a baffle is endless: on the axis, a piston sends its velocity less the wave from its edge", async () => {
  const velocity = (t) => exp(-4 * (t - 2) ** 2) * sin(2 * PI * t);
  const { receivers: { front: { time, p } } } = await run({
    mesh: box("triangle", 6, { min: [0, 0] }),
    axisymmetric: true,
    basis: polynomial(4),
    boundaries: { ymin: { type: "velocity", velocity: ([r], t) => r < 0.5 ? -velocity(t) : 0 }, default: "open" },
    receivers: { front: [0, 0.8] },
    time: { end: 6 },
  });
  assertLess(largest(time.map((t, k) => p[k] - velocity(t - 0.8) + velocity(t - hypot(0.8, 0.5)))), 3e-3);
});

/** In a channel this long, nothing comes back from the ends in time, so the short one must give the same. */
async function assertContinues(name, keys, bound) {
  const [short, long] = await Promise.all([[1, "open"], [3, "rigid"]].map(([half, end]) =>
    run({
      mesh: box("quadrilateral", [8 * half, 4], { min: [-half, -0.5], max: [half, 0.5] }),
      basis: polynomial(4),
      initial: pulse,
      receivers: { near: [0.9, 0.3] },
      time: { end: 3, step: 0.0125 },
      ...keys,
      boundaries: { xmin: end, xmax: end, default: "rigid", ...keys.boundaries },
    })
  ));
  const { p } = long.receivers.near;
  assertLess(largest(short.receivers.near.p.map((value, k) => value - p[k])) / largest(p), bound, name);
}

Deno.test("a second fluid continues through the layer", () =>
  assertContinues(
    "fluid",
    { regions: { bed: ([, y]) => y < 0 }, media: { bed: { density: 3, soundSpeed: 1.3 } } },
    1e-3,
  ));

slow("so do a soft or a reacting wall, attenuation, and a sound speed that varies", async () => {
  const admittance = { constant: 0.1, branches: [{ gain: 0.8, width: 0.5, frequency: 0.8 }] };
  const fluid = (options) => ({ equation: { type: "acoustics", ...options } });
  const cases = {
    soft: { boundaries: { ymax: "pressure-release" } },
    reacting: { boundaries: { ymax: { type: "reacting", admittance } } },
    plain: fluid({ attenuation: 0.3 }),
    powerLaw: fluid({ attenuation: { nepers: 0.2, frequency: 1, exponent: 1.2 } }),
    varying: fluid({ soundSpeed: ([, y]) => 1 + 0.4 * y }),
  };
  for (const [name, keys] of Object.entries(cases)) await assertContinues(name, keys, 1e-3);
});

Deno.test("in a box a tenth of a wavelength across, a source is within 0.1 dB of free space", async () => {
  const places = [[0.95, 0.1], [0.95, 0.95], [0, -1]];
  const basis = polynomial(3);
  assertLess(await bassError({ mesh: box("triangle", 4), basis }, [0.07, 0.11], places), 0.1);
  const cylinder = { mesh: box("triangle", [2, 4], { min: [0, -1] }), basis: polynomial(4), axisymmetric: true };
  assertLess(await bassError(cylinder, [0, 0.11], places), 0.1);
});

slow("so it is in a circle and in a sphere", async () => {
  const places = [[0.95, 0.1], [0.68, 0.68]];
  const basis = polynomial(3);
  assertLess(await bassError({ mesh: gmsh(polygon), basis }, [0.07, 0.11], places), 0.1);
  assertLess(await bassError({ mesh: halfDisk("triangle", 3), basis, axisymmetric: true }, [0, 0.11], places), 0.1);
});

Deno.test("the layer is in no result, and no function of the user's is asked about it", async () => {
  let farthest = 0;
  const noting = (answer) => (x, t) => (farthest = Math.max(farthest, largest(x)), answer(x, t));
  const spec = {
    ...small,
    motion: { type: "custom", position: noting(([x, y], t) => [x + 0.1 * sin(t) * (1 - x * x) * (1 - y * y), y]) },
    equation: { type: "acoustics", density: noting(() => 1) },
    initial: noting(() => ({})),
    forcing: noting(() => ({})),
    exact: noting(() => ({ p: 1 })),
    time: { end: 0.02, step: 0.01 },
  };
  const floor = { type: "velocity", velocity: noting(() => 0) };
  const open = await run({ ...spec, boundaries: { ymin: floor, default: "open" } });
  assertLess(farthest, 1 + 1e-9);
  assertAlmostEquals(open.volume, 4, 1e-12);
  assertEquals(open.unknowns, 32 * 6 * 3);
  assertEquals(open.snapshot.groups.map(({ count }) => count), [32]);
  assertAlmostEquals(open.error.p, 2, 1e-12);
  assertEquals(open.snapshot.find([1.1, 0]), undefined);
  await assertRejects(() => run({ ...small, receivers: { out: [1.1, 0] } }), Error, "outside the domain");
});

Deno.test("the layer hardly shortens the step", async () => {
  const spec = { ...small, mesh: box("triangle", 10), basis: polynomial(4) };
  const absorbing = await run({ ...spec, boundaries: { default: "absorbing" } });
  assertLess((await run(spec)).steps, 1.15 * absorbing.steps);
});

Deno.test("built-in motions hold a curved open boundary still, and move a body in full", async () => {
  const spec = { ...small, basis: polynomial(3), initial: undefined, time: { end: 0.1 } };
  for (const motion of ["sinusoidal", { type: "affine", scaling: (t) => 1 + t }]) {
    // This is the measure that Gmsh gives the file.
    assertAlmostEquals((await run({ ...spec, mesh: gmsh(disk), motion })).volume, 3.1416154689, 1e-9);
  }
  const body = (X, t) => X.map((x) => (1 + t) * x);
  for (const motion of [{ type: "affine", scaling: (t) => 1 + t }, { type: "follow-boundary", boundaries: { body } }]) {
    const { volume } = await run({
      ...spec,
      mesh: gmsh(ring),
      motion,
      boundaries: { body: "pressure-release", far: "open" },
    });
    assertAlmostEquals(volume, PI * (4 - 0.55 ** 2), 1e-4);
  }
});

Deno.test("what cannot be open is refused, with what would work", async () => {
  const patch = (map, names) => ({ mesh: mapped("quadrilateral", [4, 4], [map], names) });
  const moving = (position) => ({ motion: { type: "custom", position } });
  const slanted = (a, b) => [a, b + 0.5 * a];
  const notched = [[0, 0], [1, 0], [0, 1]].map(([x, y]) => (a, b) => [x + a, y + b]);
  const cases = [
    [patch(slanted), "flat sides along the axes, or all on one circle"],
    [patch((a, b) => [(1 + a) * cos(b), 0.8 * (1 + a) * sin(b)]), "flat sides along the axes"],
    [{ mesh: gmsh(ring) }, "with the mesh inside it"],
    [{ mesh: mapped("triangle", [1, 1], notched) }, "Fill the notch"],
    [{ ...patch(slanted, { end: ([x]) => x > 0.999 }), boundaries: { end: "open", default: "rigid" } }, "right angle"],
    [{ mesh: box("triangle", 2, { min: [0.5, 0] }), axisymmetric: true }, "Extend the mesh to the axis"],
    [{ equation: { type: "acoustics", flow: [0.3, 0] } }, 'cannot take a "flow"'],
    [moving(([x, y], t) => [x + 0.1 * t, y]), "Let the motion fade out"],
    [moving(([x, y], t) => [x, y + 0.1 * t * (1 - y * y)]), "even along itself"],
    [moving(([x, y], t) => [x + Math.max(0, t - 0.9) ** 3, y]), "must stay at rest"],
    [{ boundaries: { default: { type: "open", cells: 0 } } }, "at least 1"],
    [{ initial: () => ({ p: 1 }) }, "The initial data reach"],
  ];
  for (const [keys, message] of cases) await assertRejects(() => run({ ...small, ...keys }), Error, message);
});

async function assertPortable(keys, engines) {
  const spec = { ...small, ...keys, time: { end: 0.8, step: 0.04 } };
  const energies = [];
  for (const engine of engines) {
    const { whole, resume } = await checkpointAt(0.6, { ...spec, engine });
    assertEquals((await run({ ...spec, engine, resume })).energy.final, whole.energy.final, engine);
    energies.push(whole.energy.final);
    const thinner = { ...spec.boundaries, default: { type: "open", cells: 3 } };
    if (engine === "simd") await assertRejects(() => run({ ...spec, resume, boundaries: thinner }), Error, "differs");
  }
  for (const energy of energies) assertAlmostEquals(energy, energies[0], 1e-12);
}

const LAYERS = [
  corner("triangle", 2, 2),
  { ...corner("quadrilateral", 2, 2), axisymmetric: true, motion: { type: "sinusoidal", amplitude: 0.05 } },
  { mesh: gmsh(quarterDisk), boundaries: { floor: "rigid", default: "open" } },
  { mesh: gmsh(quarterDisk), boundaries: { floor: "rigid", default: "open" }, axisymmetric: true },
];

Deno.test("the engines agree, and a checkpoint resumes bit for bit", async () => {
  for (const keys of LAYERS) await assertPortable(keys, ["reference", "simd"]);
});

Deno.test("so does native code", { ignore: !thorough || needsCompiler.ignore }, async () => {
  for (const keys of [LAYERS[0], LAYERS.at(-1)]) await assertPortable(keys, ["simd", "native"]);
});

/** The largest real part among the eigenvalues of all that a stepper advances, the layer's memory included. */
async function fastestGrowth(spec) {
  let columns;
  function bind({ state, residual, stage }) {
    columns ??= Array.from(state, (_, k) => {
      state.fill(0)[k] = 1;
      stage(0, 0, 1, 0);
      return [...residual];
    });
    state.fill(0);
    return () => {};
  }
  await simulate({
    ...spec,
    engine: "reference",
    time: { end: 1e-3, step: 1e-3, stepper: { stabilityRadius: 1, bind } },
  });
  const moving = [...columns.keys()].filter((k) => columns[k].some(Boolean) && columns.some((column) => column[k]));
  return Math.max(...new EigenvalueDecomposition(moving.map((j) => moving.map((k) => columns[j][k]))).realEigenvalues);
}

slow("no mode grows in a round layer, or about an axis", async () => {
  const sector = mapped("triangle", [1, 2], [(a, b) => [cos(b), sin(b)].map((x) => (0.5 + 0.5 * a) * x)], {
    far: (X) => hypot(...X) > 0.99,
  });
  const boundaries = { far: { type: "open", cells: 3 }, default: "rigid" };
  const basis = polynomial(1);
  assertLess(await fastestGrowth({ mesh: sector, basis, boundaries }), 1e-10);
  // About a sphere, zero is a double eigenvalue of the memory, which round-off splits by its square root.
  assertLess(await fastestGrowth({ mesh: sector, basis, boundaries, axisymmetric: true }), 1e-6);
  const { mesh } = corner("triangle", 1, 2);
  const side = { xmax: "open", default: "rigid" };
  assertLess(await fastestGrowth({ mesh, basis, boundaries: side, axisymmetric: true }), 1e-10);
});
