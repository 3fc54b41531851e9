// @ts-nocheck: specs are built from plain values here.
// Units, motions, sources, receivers, and meshes from Gmsh.
import { assertAlmostEquals, assertEquals, assertLess } from "@std/assert";
import ball from "../meshes/ball_tet3.msh" with { type: "bytes" };
import mixed from "../meshes/disk_mixed2.msh" with { type: "bytes" };
import disk from "../meshes/disk_tri3.msh" with { type: "bytes" };
import pipe from "../meshes/pipe_hex2.msh" with { type: "bytes" };
import { simulate } from "../mod.ts";
import {
  assertFieldsClose,
  box,
  constantState,
  largest,
  lumpyState,
  planeWave,
  polynomial,
  twisting,
} from "./problems.ts";

const { sin, cos, exp, hypot, PI } = Math;
const gmsh = (bytes) => ({ type: "gmsh", bytes });

Deno.test("a problem in water and its scaled twin agree, under mesh motion", async () => {
  const run = (c, ρ, L) => {
    const T = L / c;
    const P = ρ * c * c;
    return simulate({
      equation: { type: "acoustics", soundSpeed: c, density: ρ },
      mesh: box("triangle", 3, { min: [0, 0], max: [2 * L, L] }),
      basis: polynomial(3),
      motion: { position: ([x, y], t) => [x + 0.1 * x * sin(3 * t / T) * cos(y / L), y] },
      boundaries: { xmax: "rigid", xmin: { type: "impedance", impedance: 2 * ρ * c }, default: "pressure-release" },
      initial: ([x, y]) => ({ p: P * sin(x / L), v: c * cos(y / L) }),
      sources: [{ at: [0.7 * L, 0.4 * L], signal: (t) => c * L * sin(t / T) }],
      time: { end: 0.4 * T },
    }).then(({ sample, energy, steps }) => {
      const { p, u, v } = sample([0.9 * L, 0.55 * L]);
      return { p: p / P, u: u / c, v: v / c, energy: energy.final / (P * L * L), steps };
    });
  };
  assertFieldsClose(await run(1481, 998, 0.05), await run(1, 1, 1), 1e-10);
});

Deno.test("a derived velocity gives the result of the exact one", async () => {
  const position = ([x, y], t) => t < 0 || t > 0.5 ? undefined : [x + 0.1 * sin(5 * t) * sin(y), y * exp(0.2 * t)];
  const velocity = ([, y], t) => [0.5 * cos(5 * t) * sin(y), 0.2 * y * exp(0.2 * t)];
  const spec = {
    mesh: box("triangle", 2),
    basis: polynomial(3),
    boundaries: { default: "absorbing" },
    initial: lumpyState,
    time: { end: 0.5 },
  };
  const [given, derived] = await Promise.all(
    [{ velocity }, {}].map((more) => simulate({ ...spec, motion: { type: "custom", position, ...more } })),
  );
  assertFieldsClose(derived.sample([0.1, 0.2]), given.sample([0.1, 0.2]), 1e-11);
});

Deno.test("an affine motion scales, shears, rotates and translates, in that order", async () => {
  const { volume, snapshot, error } = await simulate({
    mesh: box("quadrilateral", 1),
    basis: polynomial(1),
    motion: {
      type: "affine",
      scaling: (t) => [1 + t, 1 + 2 * t],
      shear: (t) => t,
      rotation: (t) => PI / 2 * t,
      translation: (t) => [t, 0],
      center: [0, 1],
    },
    boundaries: { default: { type: "prescribed", state: constantState } },
    exact: constantState,
    time: { end: 1 },
  });
  assertAlmostEquals(volume, 24, 1e-12);
  assertLess(largest(error), 1e-12);
  // From the centre, the corner (1, −1) is (1, −2); then (2, −6), (−4, −6) and (6, −4).
  assertFieldsClose(snapshot.groups[0].at([[1, -1]])(0).position.map(([x]) => x), [7, -3], 1e-12);
});

Deno.test("the sinusoidal motion fits any box", async () => {
  const { snapshot } = await simulate({
    mesh: box("line", 1, { min: [2], max: [8] }),
    basis: polynomial(2),
    motion: { type: "sinusoidal", amplitude: 0.1, frequency: 2 },
    boundaries: { default: "rigid" },
    time: { end: 0.125 },
  });
  assertFieldsClose(snapshot.groups[0].at([[-1], [0], [1]])(0).position[0], [2, 5.3, 8], 1e-13);
});

Deno.test("a point source in 1D gives p = ½ ρc Q(t − r/c), with the mesh moving under it", async () => {
  const c = 340;
  const ρ = 1.2;
  const Q = (t) => exp(-(((c * t - 0.8) / 0.2) ** 2));
  for (const at of [0, 0.013]) {
    const { receivers, steps } = await simulate({
      equation: { type: "acoustics", soundSpeed: c, density: ρ },
      mesh: box("line", 40),
      basis: polynomial(4),
      motion: { type: "sinusoidal", amplitude: 0.1, frequency: c / 4 },
      boundaries: { default: "absorbing" },
      sources: [{ at: [at], signal: Q }],
      receivers: { left: [at - 0.5], right: [at + 0.5] },
      time: { end: 2 / c },
    });
    for (const { time, p } of Object.values(receivers)) {
      assertEquals([time.length, time[0], time.at(-1)], [steps + 1, 0, 2 / c]);
      assertLess(largest(p.map((value, n) => value / (ρ * c / 2) - Q(time[n] - 0.5 / c))), 0.01);
    }
  }
});

Deno.test("a point source in 3D gives p = ρ Q′(t − r/c) / (4πr)", async () => {
  // The source is at the corner of three rigid walls, so its images make it eight times as strong.
  const rate = (t) => -2 * (t - 0.6) / 0.2 ** 2 * exp(-(((t - 0.6) / 0.2) ** 2));
  const places = { near: [0.4, 0.3, 0.2], far: [0.55, 0.5, 0.3] };
  const { receivers } = await simulate({
    mesh: box("hexahedron", 6, { min: [0, 0, 0], max: [1.3, 1.3, 1.3] }),
    basis: polynomial(4, { gaussPoints: 5 }),
    boundaries: { xmin: "rigid", ymin: "rigid", zmin: "rigid", default: "absorbing" },
    sources: [{ at: [0, 0, 0], signal: (t) => exp(-(((t - 0.6) / 0.2) ** 2)) / 8 }],
    receivers: places,
    time: { end: 1.7 },
  });
  for (const [name, { time, p }] of Object.entries(receivers)) {
    const r = hypot(...places[name]);
    const exact = time.map((t) => rate(t - r) / (4 * PI * r));
    assertLess(largest(p.map((value, n) => value - exact[n])), 0.02 * largest(exact), name);
  }
});

const besselJ0 = (x) => Array.from({ length: 30 }, (_, k) => cos(x * sin(PI * k / 30))).reduce((a, b) => a + b) / 30;

Deno.test("a disk keeps its first modes, on triangles and on a mixed mesh", async () => {
  for (const [bytes, volume] of [[disk, 3.1416154689], [mixed, 3.1414377167]]) {
    for (const [wall, k] of [["pressure-release", 2.404825557696], ["rigid", 3.831705970208]]) {
      const initial = (x) => ({ p: besselJ0(k * hypot(...x)) });
      const result = await simulate({
        mesh: gmsh(bytes),
        basis: polynomial(4),
        boundaries: { wall },
        initial,
        time: { end: PI / k },
      });
      assertAlmostEquals(result.volume, volume, 1e-9);
      assertAlmostEquals(result.sample([0.2, 0.1]).p, -initial([0.2, 0.1]).p, 1e-3);
    }
  }
});

Deno.test("a ball keeps its first mode", async () => {
  const initial = (x) => ({ p: sin(PI * hypot(...x) + 1e-30) / (PI * hypot(...x) + 1e-30) });
  const spec = {
    mesh: gmsh(ball),
    basis: polynomial(3),
    boundaries: { wall: "pressure-release" },
    initial,
    time: { end: 1 },
  };
  const { volume, sample } = await simulate(spec);
  assertAlmostEquals(volume, 4.1898047191, 1e-8);
  assertAlmostEquals(sample([0.2, 0.1, 0.3]).p, -initial([0.2, 0.1, 0.3]).p, 3e-3);
});

Deno.test("faces match in every orientation, on unstructured meshes that twist", async () => {
  // A field that is linear in x and t is in the space of curved cells, so any mismatch of face points shows.
  const exact = (x, t) => ({ p: x[0] + 2 * x[1] - 0.5 * t, u: 0.5 * x[0] - t, v: -2 * t });
  for (const [bytes, d] of [[mixed, 2], [ball, 3], [pipe, 3]]) {
    const spec = {
      mesh: gmsh(bytes),
      basis: polynomial(3),
      motion: twisting(d, 0.02),
      time: { end: 0.002, step: 0.001 },
    };
    const run = (exact) => simulate({ ...spec, boundaries: { default: { type: "prescribed", state: exact } }, exact });
    assertLess(largest((await run(constantState)).error), 1e-12);
    assertLess(largest((await run(exact)).error), 2e-3);
  }
});

Deno.test("sample gives the solution anywhere: inside a cell, on a face and at a corner", async () => {
  const { sample } = await simulate({
    mesh: box("triangle", 6, { periodic: true }),
    basis: polynomial(6),
    motion: "sinusoidal",
    exact: planeWave,
    time: { end: 0.05 },
  });
  for (const x of [[0.31, -0.77], [0, 0.4], [0, 0], [1, -1]]) assertFieldsClose(sample(x), planeWave(x, 0.05), 1e-3);
});

Deno.test("sample finds points on a curved wall, and in a mesh that is far from the origin", async () => {
  const rest = { basis: polynomial(3), boundaries: { default: "rigid" }, time: { end: 0 } };
  const far = 5e6;
  // On cubic cells x J has degree 7, so this basis holds the field exactly.
  const curved = { mesh: { ...gmsh(disk), scale: 2 }, basis: polynomial(7) };
  const round = await simulate({ ...rest, ...curved, initial: ([x]) => ({ p: x / 2 }) });
  const mesh = box("triangle", 4, { min: [far, far], max: [far + 0.4, far + 0.4] });
  const remote = await simulate({ ...rest, mesh, initial: ([x]) => ({ p: x - far }) });
  for (let k = 0; k <= 40; k++) {
    assertAlmostEquals(round.sample([2 * cos(k), 2 * sin(k)]).p, cos(k), 1e-9);
    assertAlmostEquals(remote.sample([far + k / 100, far + k / 100]).p, k / 100, 1e-6);
  }
});
