// @ts-nocheck: specs are built from plain values here.
// Regions, their media, and the interfaces between them.
import { assertAlmostEquals, assertEquals, assertGreater, assertLess, assertRejects } from "@std/assert";
import { option, register, resolvePlugin, simulate, Vector } from "../mod.ts";
import { conductor, maxwell } from "../examples/maxwell.ts";
import { checkpointAt, refracting, right, run, sliding, WATER } from "./media_support.ts";
import { assertFieldsClose, box, bspline, lumpyState, polynomial } from "./problems.ts";
import { thorough } from "./support.ts";

const { sin, cos, exp, sqrt, PI } = Math;
const OIL = { density: 3, soundSpeed: 1.5 };

const closed = (shape, cells, more = {}) => ({
  mesh: box(shape, cells),
  basis: polynomial(3),
  regions: right,
  media: { right: WATER },
  boundaries: { default: "rigid" },
  time: { end: 0.1 },
  ...more,
});

async function orderOf(specOf, cells, field = "p") {
  const coarse = await run(specOf(cells));
  const fine = await run(specOf(2 * cells));
  return Math.log2(coarse.error[field] / fine.error[field]);
}

Deno.test(
  "a wave from air into water converges at order N + ½, at rest and on a sliding mesh",
  { ignore: !thorough },
  async () => {
    assertGreater(await orderOf((cells) => refracting("line", cells), 8), 3.5);
    assertGreater(await orderOf((cells) => refracting("triangle", cells, OIL, { flux: "upwind" }), 6), 3.5);
    assertGreater(await orderOf((cells) => refracting("triangle", cells, WATER, { motion: sliding }), 6), 3.5);
  },
);

Deno.test("so it does on splines and in 3D", { ignore: !thorough }, async () => {
  const splines = (cells) => refracting("quadrilateral", 2, OIL, { basis: bspline(3, cells), motion: sliding });
  assertGreater(await orderOf(splines, 6), 3.5);
  const column = (shape) => (cells) =>
    refracting(shape, cells, OIL, {
      mesh: box(shape, [cells, 1, 1], { min: [-1, 0, 0], max: [1, 2 / cells, 2 / cells] }),
      motion: shape === "hexahedron" ? { type: "custom", position: ([x, y, z], t) => [x, y + t / 4, z] } : "static",
    });
  // The column's cross-section shrinks too, which by itself would give one order.
  for (const shape of ["tetrahedron", "hexahedron"]) assertGreater(await orderOf(column(shape), 8), 4.5);
});

Deno.test("a constant pressure holds across an interface", async () => {
  for (const [shape, motion] of [["triangle", sliding], ["quadrilateral", sliding], ["tetrahedron", "static"]]) {
    const boundaries = { default: { type: "pressure", pressure: () => 1 } };
    const { error, integral, volume } = await run(closed(shape, 2, { motion, boundaries, exact: () => ({ p: 1 }) }));
    assertLess(Math.max(...Object.values(error)), 1e-12, shape);
    assertAlmostEquals(integral.final.p, volume, 1e-12);
  }
});

Deno.test("the central flux conserves energy, and water against air takes water's step", async () => {
  const spec = closed("triangle", 2, { flux: "central", initial: lumpyState, time: { end: 0.05, step: 2e-4 } });
  const { energy } = await run(spec);
  assertLess(Math.abs(energy.change / energy.initial), 1e-11);

  const long = closed("triangle", 4, { initial: lumpyState, time: { end: 4 } });
  const water = await run({ ...long, equation: { type: "acoustics", ...WATER }, media: {} });
  const both = await run({ ...long, time: { end: 4, step: 4 / water.steps } });
  assertLess(both.energy.change, 0);
  assertLess((await run(long)).steps, 1.05 * water.steps);
});

Deno.test("energy, sources, receivers, walls and forcing use the local medium", async () => {
  const { density, soundSpeed: c } = OIL;
  const Z = density * c;
  const line = closed("line", 40, { media: { right: OIL }, basis: polynomial(5) });
  const still = await run({ ...line, initial: () => ({ p: 2, u: 1 }), time: { end: 0 } });
  assertAlmostEquals(still.energy.initial, 4 + 1 + 4 / (Z * c) + density, 1e-12);

  // A volume flow Q makes the pressure Z Q / 2 each way, and a wall of impedance Z sends nothing back.
  const signal = (t) => exp(-(((t - 0.2) / 0.05) ** 2));
  const driven = await run({
    ...line,
    boundaries: { default: { type: "impedance", impedance: Z } },
    sources: [{ at: [0.81], signal }],
    receivers: { near: [0.51], air: [-0.2] },
    time: { end: 0.95 },
  });
  const { near, air } = driven.receivers;
  near.time.forEach((t, k) => t < 0.8 && assertAlmostEquals(near.p[k], Z / 2 * signal(t - 0.3 / c), 2e-3));
  air.time.forEach((t, k) => assertAlmostEquals(air.p[k], Z / (1 + Z) * signal(t - 0.81 / c - 0.2), 4e-3));

  const forced = await run({ ...line, forcing: () => ({ p: 2 }), exact: (_, t) => ({ p: 2 * t }) });
  assertLess(forced.error.p, 1e-12);
});

Deno.test("a dielectric reflects as Fresnel says", async () => {
  // An s-polarised wave at 40°, from vacuum into glass.
  const n = 1.5;
  const omega = 2;
  const ky = omega * sin(40 * PI / 180);
  const [k1, k2] = [1, n].map((index) => sqrt((index * omega) ** 2 - ky ** 2));
  const r = (k1 - k2) / (k1 + k2);
  function exact([x, y], t) {
    const waves = x < 0 ? [[1, k1], [r, -k1]] : [[1 + r, k2]];
    const total = (factor) => waves.reduce((sum, [E, k]) => sum + E * factor(k) * cos(k * x + ky * y - omega * t), 0);
    return { Ez: total(() => 1), Hx: total(() => ky / omega), Hy: total((k) => -k / omega) };
  }
  const glass = { equation: maxwell(), media: { right: { permittivity: n * n } } };
  const boundaries = { default: { type: "prescribed", state: exact } };
  const specOf = (cells) => closed("quadrilateral", cells, { ...glass, boundaries, exact, time: { end: 1 } });
  assertGreater(await orderOf(specOf, 4, "Ez"), 3.5);
  const cavity = { ...glass, boundaries: { default: conductor() }, flux: "central", initial: (x) => exact(x, 0) };
  const { energy } = await run(closed("triangle", 2, { ...cavity, time: { end: 0.1, step: 5e-4 } }));
  assertLess(Math.abs(energy.change / energy.initial), 1e-11);
});

const layered = register("equation", {
  name: "layered fluid",
  description: "Sound in a fluid whose density differs along x and y",
  options: { along: option.number("along x").default(1), across: option.number("along y").default(1) },
  create({ along, across }) {
    const [a, b] = [along, across].map((density) => 1 / sqrt(density));
    return {
      fields: ["p", "u", "v"],
      scales: [1, a, b],
      matrices: [[[0, a, 0], [a, 0, 0], [0, 0, 0]], [[0, 0, b], [0, 0, 0], [b, 0, 0]]],
    };
  },
});

Deno.test("media whose waves differ in more than their speed join too", async () => {
  const along = 2;
  const across = 0.5;
  const omega = 4;
  const k1 = sqrt(omega ** 2 - 1);
  const k2 = sqrt(along * (omega ** 2 - 1 / across));
  const R = (k1 - k2 / along) / (k1 + k2 / along);
  function exact([x, y], t) {
    const waves = x < 0 ? [[1, k1, k1, 1], [R, -k1, -k1, 1]] : [[1 + R, k2, k2 / along, 1 / across]];
    const total = (n) =>
      waves.reduce((sum, w) => sum + w[0] * (n ? w[n] / omega : 1) * cos(w[1] * x + y - omega * t), 0);
    return { p: total(0), u: total(2), v: total(3) };
  }
  const outside = register("boundary", {
    name: "given outside",
    description: "The run's flux against the exact solution",
    options: {},
    create: (_, { toState }) => ({
      data: { count: 3, at: (x, t) => toState(exact(x, t)) },
      close: ({ flux, data }) => flux(new Vector(data)),
    }),
  });
  const more = { equation: layered(), media: { right: { along, across } }, boundaries: { default: outside() }, exact };
  assertGreater(await orderOf((cells) => closed("quadrilateral", cells, { ...more, time: { end: 1 } }), 4), 3.5);
});

/** A box whose own data name its right half, as Gmsh's physical groups do. */
async function boxWithRegions(regions) {
  const mesh = await resolvePlugin("mesh", box("line", 4), {});
  return { ...mesh, build: () => ({ ...mesh.build(), regions: new Map(Object.entries(regions)) }) };
}

Deno.test("the mesh's own regions take media, and a medium like the rest needs no interface", async () => {
  const spec = closed("line", 4, { initial: lumpyState });
  const named = await run({ ...spec, mesh: await boxWithRegions({ right: [2, 3] }), regions: undefined });
  assertEquals(named.sample([0.3]), (await run(spec)).sample([0.3]));

  const motion = { type: "custom", position: ([x], t) => [x + 0.1 * t * (1 - x * x)] };
  const alike = await run({ ...spec, motion, media: { right: { density: 1 } } });
  assertEquals(alike.sample([0.3]), (await run({ ...spec, motion, media: undefined })).sample([0.3]));
});

Deno.test("faulty regions, media and motions are refused with the place", async () => {
  const late = { type: "custom", position: ([x], t) => [x + Math.max(0, t - 0.05) ** 3 * (1 - x * x)] };
  const cases = [
    [{ media: { rigth: WATER } }, 'Unknown region "rigth" in "media". Valid names: "right"'],
    [{ regions: { right: ([x]) => x > 5 } }, 'Region "right" is empty'],
    [{ regions: { right: ([x]) => x > 5 }, media: undefined }, 'Region "right" is empty'],
    [{ regions: { right: ([x]) => x } }, 'region "right" failed for cell 0 at (-0.75): it must return true or false'],
    [{ regions: { ...right, all: () => true }, media: { right: WATER, all: OIL } }, "both claim cell 2 at (0.25)"],
    [{ mesh: await boxWithRegions({ right: [3] }) }, 'Region "right" is defined twice'],
    [{ mesh: await boxWithRegions({ none: [] }), media: { none: OIL } }, 'Region "none" of the mesh is empty'],
    ...[0, -1, NaN, Infinity].map((density) => [{ media: { right: { density } } }, 'region "right": "density"']),
    [{ media: { right: { densty: 2 } } }, "densty"],
    [{ media: { right: { type: "transport" } } }, 'must keep the equation "acoustics"'],
    [{ media: { right: 2 } }, '"media"'],
    [{ motion: late }, 'the rest of the domain and region "right" moves along its normal'],
    [{ motion: late }, "at x = ("],
  ];
  for (const [change, message] of cases) {
    await assertRejects(() => simulate(closed("line", 4, change)), Error, message);
  }
});

Deno.test("engines and threads agree, and a checkpoint knows its media", async () => {
  const spec = closed("triangle", 6, { motion: sliding, initial: lumpyState, time: { end: 0.004, step: 0.001 } });
  const x = [0.05, 0.3];
  const { whole, resume } = await checkpointAt(0.002, spec);
  assertEquals((await run({ ...spec, resume, threads: 2 })).sample(x), whole.sample(x));
  assertFieldsClose((await run({ ...spec, engine: "reference" })).sample(x), whole.sample(x), 1e-10);
  for (
    const change of [{ media: { right: OIL } }, { media: {} }, { regions: { right: ([x]) => x > 0 && x < 2 / 3 } }]
  ) {
    await assertRejects(() => run({ ...spec, ...change, resume }), Error, 'the medium of region "right"');
  }
});
