// @ts-nocheck: specs are built from plain values here.
// The motion "adaptive". Expected values are exact solutions, or follow from a mesh at rest of a much higher degree.
import { assert, assertEquals, assertGreater, assertLess, assertRejects, assertStringIncludes } from "@std/assert";
import { noise } from "../core/basics/lists.ts";
import { experiment, PULSES, specOf } from "../experiments/adaptive.ts";
import { runExperiment } from "../experiments/lib/mod.ts";
import { ringPulse } from "../experiments/lib/ring_pulse.ts";
import ball from "../meshes/ball_tet3.msh" with { type: "bytes" };
import mixedDisk from "../meshes/disk_mixed2.msh" with { type: "bytes" };
import quadDisk from "../meshes/disk_quad3.msh" with { type: "bytes" };
import disk from "../meshes/disk_tri3.msh" with { type: "bytes" };
import { checkMotion, referenceCells, resolvePlugin, semidiscretize, simulate } from "../mod.ts";
import { latticeOf } from "../plugins/motion/adaptive/gauges.ts";
import { Guard } from "../plugins/motion/adaptive/guard.ts";
import { placerOf } from "../plugins/motion/adaptive/placement.ts";
import { Vertices } from "../plugins/motion/adaptive/vertices.ts";
import { grid, SHAPES, withBoundaries } from "./follow_boundary_support.ts";
import { needsCompiler } from "./native_support.ts";
import { DISK, extruded } from "./nurbs_support.ts";
import { dimensionOf, polynomial } from "./problems.ts";
import { thorough } from "./support.ts";

const { abs, exp, hypot, max, sin, PI } = Math;
const slow = { ignore: !thorough };
const bell = (s) => exp(-s * s);
const distance = (x, centre) => hypot(...x.map((c, axis) => c - centre[axis]));
const blob = (centre, width) => (x) => ({ p: bell(distance(x, centre) / width) });
const gmsh = (bytes) => ({ type: "gmsh", bytes });
const BASE = {
  basis: polynomial(3),
  motion: "adaptive",
  flux: "upwind",
  boundaries: { default: "rigid" },
  engine: "simd",
  threads: 1,
};
const run = (spec) => simulate({ ...BASE, ...spec }, { onWarning() {} });

/** Where a lattice of points in each cell is, with the cell's shape and the points' reference coordinates. */
function pointsOf({ groups }) {
  return groups.flatMap((group) => {
    const lattice = latticeOf({ shape: group.shape, nodes: { length: Infinity }, count: 1 }, 3);
    const valuesIn = group.at(lattice);
    return Array.from({ length: group.count }, (_, cell) => {
      const { position } = valuesIn(cell);
      return lattice.map((_, i) => position.map((coordinate) => coordinate[i]));
    }).flat();
  });
}

/** Pairs of where each such point is at rest, and where a run has taken it. */
async function pathsOf(spec) {
  const moved = await run(spec);
  const resting = await run({ ...spec, motion: "static", time: { end: 0 } });
  const now = pointsOf(moved.snapshot);
  return { moved, resting, paths: pointsOf(resting.snapshot).map((X, i) => ({ X, x: now[i] })) };
}

const farthest = (paths) => paths.reduce((most, { X, x }) => max(most, distance(x, X)), 0);

async function gainOf(spec) {
  const adapted = await run(spec);
  assertEquals(adapted.warnings, []);
  return (await run({ ...spec, motion: "static" })).error.p / adapted.error.p;
}

Deno.test("the exact ring starts as a Gaussian, and its centre follows Dawson's integral", () => {
  const initial = ringPulse(0.25, 0);
  for (const r of [0, 0.11, 0.31, 0.9]) assertLess(abs(initial(r) - bell(r / 0.25)), 2e-8);
  // The centre is 1 − 2τ D(τ) at τ = t/b, and D(1) = exp(−1) Σ 1/(n! (2n + 1)) = 0.5380795069.
  assertLess(abs(ringPulse(0.25, 0.25)(0) - (1 - 2 * 0.5380795069)), 1e-9);
});

for (const pulse of PULSES) {
  Deno.test(`adapting cuts the error of the pulse "${pulse.name}" ${pulse.required} times`, async () => {
    assertGreater(await gainOf(specOf(pulse, "adaptive")), pulse.required);
  });
}

Deno.test("adapting follows a pulse off a wall, across a periodic side, into another medium, and in any units", async () => {
  const at = (x, t) => bell((x - 0.5 - t) / 0.02);
  const line = { mesh: grid("line", 32), initial: ([x]) => ({ p: at(x, 0), u: at(x, 0) }), time: { end: 0.9 } };
  const cases = [
    { exact: ([x], t) => ({ p: at(2 - x, t) }) },
    { mesh: grid("line", 32, true), boundaries: {}, exact: ([x], t) => ({ p: at(x + 2, t) }) },
    {
      // An impedance of 3 sends back ½ of the pulse, and lets 1½ through.
      regions: { dense: ([x]) => x < 0 },
      media: { dense: { density: 3 } },
      initial: ([x]) => ({ p: at(x, 0), u: -at(x, 0) }),
      exact: ([x], t) => ({ p: x < 0 ? 1.5 * at(x, -t) : 0.5 * at(-x, -t) }),
    },
    {
      mesh: { type: "box", shape: "line", cells: 32, min: [-1e-3], max: [1e-3] },
      equation: { type: "acoustics", soundSpeed: 1500, density: 1000 },
      initial: ([x]) => ({ p: 1e-9 * at(1e3 * x, 0), u: 1e-9 * at(1e3 * x, 0) / 1.5e6 }),
      exact: ([x], t) => ({ p: 1e-9 * at(2 - 1e3 * x, 1.5e6 * t) }),
      time: { end: 6e-7 },
    },
  ];
  for (const [k, own] of cases.entries()) assertGreater(await gainOf({ ...line, ...own }), 20, `case ${k}`);
});

/** A Gaussian that is released from rest in the free plane, or in free space. */
function released(dimension, centre, width, end) {
  const wave = (s) => s * bell(s / width);
  const final = dimension === 2 ? ringPulse(width, end) : (r) => (wave(r - end) + wave(r + end)) / (2 * r);
  return { initial: blob(centre, width), exact: (x) => ({ p: final(distance(x, centre)) }), time: { end } };
}

Deno.test("adapting cuts the error 4 times on triangles, on a curved mesh, and about an axis", slow, async () => {
  const halfPlane = { type: "box", shape: "quadrilateral", cells: 12, min: [0, -1] };
  const cases = [
    { mesh: grid("triangle", 12), ...released(2, [-1, -1], 0.1, 0.8) },
    { mesh: gmsh(quadDisk), ...released(2, [0.1, 0], 0.06, 0.2) },
    { mesh: halfPlane, axisymmetric: true, ...released(3, [0, -1], 0.06, 0.5) },
  ];
  for (const [k, spec] of cases.entries()) assertGreater(await gainOf(spec), 4, `case ${k}`);
});

Deno.test("adapting halves the error on coarse meshes in 3D", slow, async () => {
  assertGreater(await gainOf({ mesh: grid("hexahedron", 6), ...released(3, [-1, -1, -1], 0.16, 0.6) }), 2);
  assertGreater(await gainOf({ mesh: grid("tetrahedron", 4), ...released(3, [-1, -1, -1], 0.2, 0.4) }), 2);
});

Deno.test("a mesh that adapts keeps the order N + ½", slow, async () => {
  const coarse = await run(specOf(PULSES[1], "adaptive", 12));
  const fine = await run(specOf(PULSES[1], "adaptive", 24));
  assertGreater(Math.log2(coarse.error.p / fine.error.p), 3.5);
});

const ALL_SHAPES = ["line", ...SHAPES];

for (const shape of ALL_SHAPES) {
  const d = dimensionOf(shape);
  Deno.test(`a constant field stays so while the mesh follows another: ${shape}`, async () => {
    const equation = { fields: ["p", "k"], matrices: [0.8, 0.5, -0.3].slice(0, d).map((a) => [[a, 0], [0, -a]]) };
    const exact = (x) => ({ ...blob([-0.3, -0.2, 0.2], 0.15)(x), k: 2 });
    const { moved, paths } = await pathsOf({
      equation,
      flux: "penalty",
      mesh: grid(shape, [12, 6, 4][d - 1], true),
      basis: polynomial(2),
      boundaries: {},
      exact,
      time: { end: 0.3 },
    });
    assertGreater(farthest(paths), 0.03);
    assertLess(moved.error.k, 1e-12);
    assertLess(abs(moved.integral.final.p - moved.integral.initial.p), 1e-13);
    // Periodic sides only slide, so the domain stays where receivers and users' functions expect it.
    for (const { X, x } of paths) X.forEach((c, axis) => abs(c) > 1 - 1e-12 && assertLess(abs(x[axis] - c), 1e-13));
  });
}

Deno.test("a constant state, silence and a broad wave leave the mesh at rest", async () => {
  for (const initial of [() => ({ p: 1e5 }), () => ({}), ([x]) => ({ p: sin(PI * x), u: sin(PI * x) })]) {
    const { paths } = await pathsOf({
      mesh: grid("quadrilateral", 6, true),
      boundaries: {},
      initial,
      time: { end: 0.5 },
    });
    assertLess(farthest(paths), 1e-14);
  }
});

const CURVED = {
  "triangles": { mesh: gmsh(disk) },
  "mixed cells": { mesh: gmsh(mixedDisk) },
  ...thorough && { "tetrahedra": { mesh: gmsh(ball), time: { end: 0.3 } } },
};

for (const [name, own] of Object.entries(CURVED)) {
  Deno.test(`a round wall stays where it is: ${name}`, async () => {
    const { moved, resting, paths } = await pathsOf({ initial: blob([0.6, 0.2, 0], 0.15), time: { end: 0.5 }, ...own });
    const onWall = paths.filter(({ X }) => hypot(...X) > 0.995);
    assertGreater(onWall.length, 8);
    assertLess(farthest(onWall), 1e-13);
    assertGreater(farthest(paths), 0.03);
    assertLess(abs(moved.volume / resting.volume - 1), 1e-13);
    assertLess(moved.energy.change, 0);
  });
}

Deno.test("a pipe's wall slides along its axis", async () => {
  const raised = (patch, height) => ({
    ...patch,
    points: patch.points.map(([x, y, z]) => [x, y, z + height]),
    sides: undefined,
  });
  const { paths } = await pathsOf({
    mesh: {
      type: "nurbs",
      patches: [0, 1, 2].flatMap((height) => DISK.map((patch) => raised(extruded(patch), height))),
    },
    basis: { type: "bspline", degree: 2 },
    initial: ([, , z]) => ({ p: bell(z / 0.3) }),
    time: { end: 0.05 },
  });
  const onWall = paths.filter(({ X }) => hypot(X[0], X[1]) > 0.95);
  assertGreater(farthest(onWall), 0.03);
  for (const { X, x } of onWall) assertLess(hypot(x[0] - X[0], x[1] - X[1]), 1e-12);
});

/** Asserts that the points which pass a test at rest still pass it, and that some of them have slid. */
function assertSlides(paths, isOn, name) {
  const own = paths.filter(({ X }) => isOn(X));
  assert(own.every(({ x }) => isOn(x)), `${name} has moved`);
  assertGreater(farthest(own), 0.01, `${name} does not slide`);
}

const near = (a, b) => abs(a - b) < 1e-12;

Deno.test("inner walls, interfaces and patches of a wall slide, but keep their places and their ends", async () => {
  const isScreen = ([x, y]) => near(x, 0) && y < 1e-12;
  const isPatch = ([x, y]) => near(y, -1) && x < -0.5 + 1e-12;
  const isInterface = ([, y]) => near(y, 0.5);
  const { paths } = await pathsOf({
    mesh: withBoundaries(grid("triangle", 8), { screen: isScreen, patch: isPatch }),
    basis: polynomial(2),
    regions: { top: ([, y]) => y > 0.5 },
    media: { top: { density: 2 } },
    boundaries: { default: "rigid", screen: "rigid", patch: "absorbing" },
    initial: blob([-0.3, -0.6], 0.15),
    time: { end: 0.2 },
  });
  for (const isOn of [isScreen, isPatch, isInterface]) assertSlides(paths, isOn, isOn.name);
  assertLess(farthest(paths.filter(({ X }) => distance(X, [0, 0]) < 1e-12 || distance(X, [-0.5, -1]) < 1e-12)), 1e-14);
});

Deno.test("a patch of a wall in 3D keeps its outline", async () => {
  const isPatch = ([x, y, z]) => near(z, -1) && max(x, y) < 1e-12;
  const { paths } = await pathsOf({
    mesh: withBoundaries(grid("hexahedron", 4), { patch: isPatch }),
    basis: polynomial(2),
    boundaries: { default: "rigid", patch: "absorbing" },
    initial: blob([-0.1, -0.2, -0.8], 0.25),
    time: { end: 0.1 },
  });
  assertSlides(paths, (x) => isPatch(x) && near(x[0], 0), "the outline");
});

const sound = (t) => (t - 0.5) * bell((t - 0.5) / 0.15);
const TOGETHER = {
  "an open boundary": { boundaries: { default: "rigid", xmin: "open" } },
  "a reacting wall": {
    boundaries: {
      default: "rigid",
      ymin: { type: "reacting", porous: { depth: 0.1, resistivity: 15 }, band: [0.2, 6] },
    },
  },
  "a point source": { initial: undefined, sources: [{ at: [-0.7, -0.65], signal: sound }], time: { end: 1.4 } },
  ...thorough && {
    "a source that moves": {
      initial: undefined,
      sources: [{ at: (t) => [-0.7 + 0.1 * t, -0.65], signal: sound }],
      time: { end: 1.4 },
    },
    "an incident wave": {
      initial: undefined,
      boundaries: { default: "rigid", xmin: "open" },
      incident: { direction: [1, 0], signal: (t) => bell((t + 0.6) / 0.1) },
      time: { end: 1.5 },
    },
    "a flow": { equation: { type: "acoustics", flow: [0.3, 0] }, mesh: grid("quadrilateral", 10, [true, false]) },
    "a smooth medium": { equation: { type: "acoustics", soundSpeed: ([x]) => 1.2 + 0.3 * x } },
  },
};

for (const [name, own] of Object.entries(TOGETHER)) {
  Deno.test(`with ${name}, a mesh that adapts is nearer to the converged result`, slow, async () => {
    const receivers = { inside: [-0.1, -0.3], onWall: [-0.2, -1] };
    const spec = {
      mesh: grid("quadrilateral", 10),
      initial: blob([-0.6, -0.6], 0.13),
      time: { end: 0.8 },
      receivers,
      ...own,
    };
    const converged = await run({ ...spec, motion: "static", basis: polynomial(6) });
    const places = latticeOf({ shape: "quadrilateral" }, 17).map((r) => r.map((c) => 0.99 * c))
      .filter((x) => !own.sources || distance(x, [-0.65, -0.65]) > 0.4);
    const errorOf = ({ sample }) => hypot(...places.map((x) => sample(x).p - converged.sample(x).p));
    const adapted = await run(spec);
    assertLess(errorOf(adapted), errorOf(await run({ ...spec, motion: "static" })));
    for (const [name, x] of Object.entries(receivers)) {
      assertLess(abs(adapted.receivers[name].p.at(-1) - adapted.sample(x).p), 1e-12);
    }
  });
}

Deno.test("no sequence of moves takes a cell near to inverting", async () => {
  const random = noise();
  const meshes = [...ALL_SHAPES.map((shape) => grid(shape, 2)), await resolvePlugin("mesh", gmsh(mixedDisk), {})];
  for (const { dimension, build } of meshes) {
    const vertices = new Vertices(build(), dimension);
    const guard = new Guard(vertices);
    const u = new Float64Array(vertices.size);
    const push = u.map(random);
    for (let round = 0; round < 200; round++) {
      const move = push.map((x) => 3 * x + random());
      guard.restrain(u, move);
      move.forEach((x, i) => u[i] += x);
    }
    assertGreater(max(...u.map(abs)), 0.05);
    // The solver's own check of the Jacobian, at its nodes and quadrature points, judges the result.
    const place = (nodes) => (_, position, velocity) =>
      placerOf(vertices, nodes)(u, u.map(() => 0), position, velocity);
    const { snapshot } = await run({
      mesh: meshes.find((mesh) => mesh.build === build),
      motion: { bind: place },
      time: { end: 0 },
    });
    for (const group of snapshot.groups) {
      const jacobianIn = group.jacobianAt(referenceCells[group.shape].corners);
      for (let cell = 0; cell < group.count; cell++) assertGreater(Math.min(...jacobianIn(cell)), 0);
    }
  }
});

Deno.test("jumps that bounce for a long time tangle no mesh", slow, async () => {
  const initial = (x) => ({ p: +(distance(x, [0.7, 0.1, 0.6]) < 0.25) });
  for (const mesh of [grid("line", 9), grid("quadrilateral", 7), grid("hexahedron", 3), gmsh(mixedDisk)]) {
    for (const degree of [1, 3]) {
      const { energy, steps } = await run({ mesh, basis: polynomial(degree), initial, time: { end: 6 } });
      assertLess(energy.change, 0);
      assertGreater(steps, 20);
    }
  }
});

const SMALL = {
  mesh: gmsh(mixedDisk),
  basis: polynomial(2),
  initial: blob([0.4, 0.1], 0.2),
  sources: [{ at: [-0.5, 0.1], signal: (t) => 1e-3 * t }],
  receivers: { here: [0.1, 0.3] },
  time: { end: 0.4 },
};

for (const engine of ["reference", "simd", "native"]) {
  const options = engine === "native" ? needsCompiler : {};
  Deno.test(`a mesh that adapts resumes bit for bit, and agrees with other engines: ${engine}`, options, async () => {
    const saved = [];
    const write = async (frame) => void saved.push(await frame.checkpoint());
    const outputs = [{ every: 0.13, restartable: true, open: () => ({ write }) }, {
      every: 0.071,
      open: () => ({ write() {} }),
    }];
    const plain = await run({ ...SMALL, engine });
    const watched = await run({ ...SMALL, engine, outputs });
    for (
      const other of [
        watched,
        await run({ ...SMALL, engine, resume: saved[1] }),
        await run({ ...SMALL, engine, resume: saved[2] }),
      ]
    ) {
      assertEquals(other.receivers, plain.receivers);
      assertEquals(pointsOf(other.snapshot), pointsOf(plain.snapshot));
    }
    assertLess(abs((await run(SMALL)).energy.final / plain.energy.final - 1), 1e-9);
    await assertRejects(() => run({ ...SMALL, engine, motion: "static", resume: saved[1] }), Error, "motion");
  });
}

Deno.test("the motion keeps the contract, and one that claims to keep its walls must do so", async () => {
  await checkMotion("adaptive");
  const start = ({ coordinates }) => ({
    initial: [0],
    place(_, [shift], position, velocity) {
      position.set(coordinates.map((X) => X + shift));
      velocity.fill(0.1);
    },
    rate: (_, rate) => void (rate[0] = 0.1),
  });
  await assertRejects(() => checkMotion({ keepsWalls: true, stateSize: () => 1, start }), Error, "keepsWalls");
});

Deno.test("what the motion cannot serve gets a warning or an error with its name", async () => {
  const spec = { mesh: grid("quadrilateral", 1), initial: blob([0, 0], 1), time: { end: 0.1 } };
  assertStringIncludes((await run(spec)).warnings[0], "hold every corner");
  await assertRejects(() => run({ ...spec, motion: { type: "adaptive", ratio: 3 } }), Error, "ratio");
  await assertRejects(() => semidiscretize({ ...BASE, mesh: grid("line", 4) }), Error, 'the motion "adaptive"');
  const tooLong = { ...specOf(PULSES[0], "adaptive"), time: { end: 0.6, step: 0.005 } };
  await assertRejects(() => run(tooLong), Error, 'The motion "adaptive" has squeezed');
});

Deno.test("the experiment finds that adapting saves cells × steps on a line", slow, async () => {
  const { timesLessError: [line] } = await runExperiment(experiment, ["--dimension", "1", "--engine", "simd"]);
  assertEquals(line.check, "pass");
  assertGreater(line["same cells × steps"], 1);
});
