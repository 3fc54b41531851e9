// @ts-nocheck: specs are built from plain values here.
// Walls that move far let in the fluid's true tangential velocity.
import { assertAlmostEquals, assertEquals, assertGreater, assertLess } from "@std/assert";
import { sharpEdgeTest } from "../core/geometry/sharp_edges.ts";
import { Topology } from "../core/geometry/topology.ts";
import { resolvePlugin, simulate } from "../mod.ts";
import { checkpointOf, STEP, withoutInflow } from "./checkpoint_cases.ts";
import { needsCompiler } from "./native_support.ts";
import { box, bspline, polynomial } from "./problems.ts";
import { thorough } from "./support.ts";
import {
  aroundBlock,
  FAST,
  halfRing,
  obliquePiston,
  quarterShell,
  shakenBlock,
  swingError,
  turningOval,
} from "./swing_support.ts";

const { sin, cos, exp, log2, PI } = Math;
const slow = { ignore: !thorough };

/** Some of these meshes are coarse enough to warn. */
const run = (spec) => simulate(spec, { onWarning() {} });
const errorOf = async (spec) => (await run(await spec)).error.p;

/** The order of convergence between a number of cells and twice as many. */
async function orderOf(specFor, cells) {
  return log2(await errorOf(specFor(cells)) / await errorOf(specFor(2 * cells)));
}

Deno.test("a cylinder that swings by half its radius matches potential flow within 1%", async () => {
  assertLess(await swingError({ mesh: await halfRing("triangle", [3, 6]) }, 2, 0.05, 0.5), 0.01);
});

Deno.test("so do a sphere, about an axis and in space, and a cylinder in splines", slow, async () => {
  assertLess(await swingError({ mesh: await halfRing("triangle", [3, 6]), axisymmetric: true }, 3, 0.08, 0.5), 0.01);
  assertLess(await swingError({ mesh: await quarterShell("tetrahedron", 3, 1) }, 3, 0.08, 0.5), 0.01);
  assertLess(await swingError({ mesh: await halfRing("quadrilateral", [1, 4]), basis: bspline(3, 3) }, 2), 0.01);
});

Deno.test("the oblique piston converges, and does not without the inflow", { ignore: !thorough }, async () => {
  assertGreater(await orderOf((n) => obliquePiston("triangle", n), 3), 3.5);
  assertGreater(await orderOf((n) => obliquePiston("quadrilateral", n), 3), 3.5);
  assertGreater(await orderOf((n) => obliquePiston("quadrilateral", n, { basis: polynomial(1) }), 6), 1.5);
  assertGreater(await errorOf(withoutInflow(obliquePiston("triangle", 6))), 0.5);
});

Deno.test("the oblique piston converges in space", slow, async () => {
  assertGreater(await orderOf((n) => obliquePiston("hexahedron", n, { basis: polynomial(2) }), 2), 2.5);
  assertGreater(await orderOf((n) => obliquePiston("tetrahedron", n), 2), 3.5);
});

Deno.test("the turning oval converges", async () => {
  assertGreater(await orderOf((n) => turningOval("triangle", [2 * n, 12 * n]), 1), 3);
});

Deno.test("the oblique piston converges as a body that is too heavy to slow down", async () => {
  const modes = [{ shape: () => [1, 0], mass: 1e12, stiffness: 0, velocity: 0.25 }];
  const motion = { type: "follow-boundary", boundaries: { xmax: { modes } } };
  assertGreater(await orderOf((n) => obliquePiston("quadrilateral", n, { motion }), 3), 3.5);
});

/** The side `x = 1` of a box swings through a known field, whose normal velocity it is given. */
function throughField(shape, cells, exact, more = {}) {
  const speed = (t) => 0.3 * cos(t);
  const velocity = (x, t) => exact(x, t).u - speed(t);
  return {
    mesh: box(shape, cells, { min: [0, 0], max: [1, 1] }),
    basis: polynomial(3),
    motion: { shapes: ([X]) => [X], directions: (t) => [[0.3 * sin(t), 0]], rates: (t) => [[speed(t), 0]] },
    boundaries: { xmax: { type: "velocity", velocity }, default: { type: "prescribed", state: exact } },
    exact,
    time: { end: 3 },
    ...FAST,
    ...more,
  };
}

Deno.test("where the density varies, what flows in has no curl of momentum", async () => {
  const exact = ([x, y], t) => ({
    p: exp(x) * cos(3 * y) * cos(3 * t),
    u: -cos(3 * y) * sin(3 * t) / 3,
    v: sin(3 * y) * sin(3 * t),
  });
  const equation = { type: "acoustics", density: ([x]) => exp(x) };
  assertGreater(await orderOf((n) => throughField("triangle", n, exact, { equation }), 2), 3);
});

Deno.test("a wall swings through an incident wave in a region of its own medium", async () => {
  const signal = (t) => sin(6 * t);
  const exact = ([, y], t) => ({ p: signal(t - y / 2), u: 0, v: signal(t - y / 2) / 6 });
  const specFor = (n) => {
    const spec = throughField("quadrilateral", n, exact, { incident: { direction: [0, 1], signal } });
    const fluid = { regions: { all: () => true }, media: { all: { soundSpeed: 2, density: 3 } } };
    return { ...spec, ...fluid, boundaries: { xmax: spec.boundaries.xmax, xmin: "rigid", default: "absorbing" } };
  };
  assertGreater(await orderOf(specFor, 3), 3.5);
});

Deno.test("a flow brings its tangential velocity in through a wall at rest", async () => {
  const exact = ([x, y], t) => {
    const p = sin(3 * (0.6 * (x + 0.3 * t) + 0.8 * y - t));
    return { p, u: 0.6 * p, v: 0.8 * p };
  };
  const boundaries = {
    xmax: { type: "velocity", velocity: (x, t) => exact(x, t).u - 0.3 },
    default: { type: "prescribed", state: exact },
  };
  const equation = { type: "acoustics", flow: [-0.3, 0] };
  const more = { equation, motion: undefined, boundaries, time: { end: 1 } };
  assertGreater(await orderOf((n) => throughField("triangle", n, exact, more), 3), 3);
});

const brief = (shape, more) =>
  obliquePiston(shape, 2, { basis: polynomial(2), time: { end: 8 * STEP, step: STEP }, ...more });
const fieldsOf = ({ sample, snapshot }) => Object.values(sample([0.99, 0.3, 0.6].slice(0, snapshot.dimension)));

async function checkEngine(engine) {
  for (const shape of ["quadrilateral", "tetrahedron"]) {
    const spec = brief(shape, { engine, threads: engine === "reference" ? 1 : 2 });
    const fields = fieldsOf(await run(spec));
    assertEquals(fieldsOf(await run({ ...spec, threads: 1, resume: await checkpointOf(run, spec) })), fields);
    fieldsOf(await run(brief(shape))).forEach((value, k) => assertAlmostEquals(fields[k], value, 1e-12));
  }
}

Deno.test("the inflow is the same on each engine, and resumes bit for bit", async () => {
  if (thorough) await checkEngine("reference");
  await checkEngine("simd");
});

Deno.test("so it is on the native engine", { ignore: !thorough || needsCompiler.ignore }, () => checkEngine("native"));

Deno.test("a wall at rest beside a moving mesh has the same bits as without the inflow", async () => {
  const spec = brief("triangle", { motion: "sinusoidal", boundaries: { default: "rigid" } });
  assertEquals(fieldsOf(await run(spec)), fieldsOf(await run(withoutInflow(spec))));
});

Deno.test("sharp edges are those of a block and the tips of a plate, not a room's corners or a curve", async () => {
  function countSharp(mesh, change = () => {}) {
    const topology = new Topology(mesh.build(), mesh.dimension);
    change(topology);
    return topology.outerFaces().filter(sharpEdgeTest(topology, PI / 4)).length;
  }
  assertEquals(countSharp(await aroundBlock("triangle", 8, 1)), 8);
  // Each side of the cube has 4 × 4 squares, of which the middle 2 × 2 touch no edge.
  assertEquals(countSharp(await aroundBlock("hexahedron", 6, 0.75)), 6 * 12);
  assertEquals(countSharp(await halfRing("quadrilateral", [1, 2])), 0);
  assertEquals(countSharp(await quarterShell("tetrahedron", 1, 1)), 0);

  // The plate is four faces long, and has two sides.
  function cutPlate(topology) {
    const onPlate = (node) => {
      const [x, y] = topology.mesh.coordinates.subarray(2 * node);
      return Math.abs(x) < 0.6 && Math.abs(y) < 1e-9;
    };
    topology.partner.forEach((other, id) => other > id && topology.corners(id).every(onPlate) && topology.cut(id));
  }
  assertEquals(countSharp(await resolvePlugin("mesh", box("quadrilateral", 8), {}), cutPlate), 4);
});

Deno.test("a square in the open sounds the same after 200 periods as after 20", slow, async () => {
  const omega = 3;
  const { receivers: { far: { time, p } } } = await run({
    mesh: await aroundBlock("quadrilateral", 8, 1),
    basis: polynomial(2),
    motion: shakenBlock(0.1, omega, 1),
    boundaries: { body: "rigid", default: "open" },
    receivers: { far: [0.95, 0.3] },
    time: { end: 200 * 2 * PI / omega },
    ...FAST,
  });
  const peakIn = (period) => Math.max(...p.filter((_, n) => Math.ceil(time[n] * omega / (2 * PI)) === period));
  assertAlmostEquals(peakIn(200) / peakIn(20), 1, 0.02);
});
