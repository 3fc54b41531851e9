// @ts-nocheck: specs are built from plain values here.
// Bodies with the other features, on every engine, resumed, and with bad input.
import { assert, assertAlmostEquals, assertEquals, assertLess, assertRejects, assertStringIncludes } from "@std/assert";
import { simulate } from "../mod.ts";
import { alongX, FAST, ring, standingWave, TINY, tube } from "./bodies_support.ts";
import { grid, withBoundaries } from "./follow_boundary_support.ts";
import { needsCompiler } from "./native_support.ts";
import { allowed, inTempDirectory, thorough } from "./support.ts";

const quiet = { onWarning() {} };
const slow = { ignore: !thorough };

const mode = { shape: alongX, mass: 0.05, stiffness: 1, force: (t, x) => 0.05 * Math.sin(t) ** 4 - 30 * x ** 3 };
const following = (mode) => ({ type: "follow-boundary", boundaries: { body: { modes: [mode] } } });
const cylinder = {
  mesh: ring("triangle", 2),
  basis: { type: "polynomial", degree: 2 },
  motion: following(mode),
  boundaries: { default: "rigid" },
  forces: ["body", "far"],
  time: { end: 2 },
  ...FAST,
};

/** Runs a spec, and checks that it has the same bits when it is resumed halfway. */
async function runAndResume(spec) {
  const saved = [];
  const write = async (frame) => void saved.push(await frame.checkpoint());
  const outputs = [{ every: 0.53 * spec.time.end, restartable: true, open: () => ({ write }) }];
  const whole = await simulate({ ...spec, outputs }, quiet);
  const resumed = await simulate({ ...spec, resume: saved[1] }, quiet);
  for (const key of ["bodies", "forces", "energy", "steps"]) assertEquals(resumed[key], whole[key]);
  return { ...whole, checkpoint: saved[1] };
}

for (const [engine, options] of [["reference", {}], ["native", needsCompiler]]) {
  Deno.test(`a body does the same on every engine, and resumes bit for bit: ${engine}`, options, async () => {
    const spec = { ...tube("triangle", 2, 2, mode), forces: ["xmax"] };
    const own = await runAndResume({ ...spec, engine });
    const simd = await simulate(spec);
    assertEquals(own.engine, engine);
    assertAlmostEquals(own.bodies.xmax.displacement[0].at(-1) / simd.bodies.xmax.displacement[0].at(-1), 1, 1e-10);
  });
}

Deno.test("a body has the same bits on two threads", slow, async () => {
  const spec = { ...cylinder, mesh: ring("triangle", 4), time: { end: 0.5 } };
  const two = await simulate({ ...spec, threads: 2 });
  assertEquals(two.threads, 2);
  assertEquals(two.bodies, (await simulate(spec)).bodies);
});

Deno.test("a checkpoint of another body is refused", async () => {
  const { checkpoint } = await runAndResume(tube("line", 2, 2, mode));
  for (const change of [{ mass: 0.06 }, { force: (t) => 0.05 * Math.sin(t) ** 4 }, { shape: () => [2] }]) {
    await assertRejects(
      () => simulate({ ...tube("line", 2, 2, { ...mode, ...change }), resume: checkpoint }),
      Error,
      "motion",
    );
  }
});

const reacting = { type: "reacting", admittance: { branches: [{ gain: 0.5, width: 0.3, frequency: 0.3 }] } };
const FEATURES = [
  ["an open layer", { boundaries: { body: "rigid", far: "open" } }, {}],
  ["a reacting wall", { boundaries: { body: "rigid", far: reacting } }, {}],
  ["a medium that varies", { equation: { type: "acoustics", density: ([x]) => 2 + x / 2 } }, {}],
  ["attenuation", { equation: { type: "acoustics", attenuation: 0.1 } }, slow],
  ["the exact mass inverse", { massInverse: "exact" }, slow],
  ["relaxation", { time: { end: 2, stepper: "relaxation" } }, slow],
];

for (const [name, keys, options] of FEATURES) {
  Deno.test(`a body works with ${name}, and resumes bit for bit`, options, async () => {
    // A force that would take the body along a path, if it were free of the fluid, is corrected by the load that the
    // same wall feels on that path. So the path must come out, whatever the fluid does.
    const path = (t) => 1e-3 * Math.sin(t) ** 4;
    const acceleration = (t) => 1e-3 * (12 * (Math.sin(t) * Math.cos(t)) ** 2 - 4 * Math.sin(t) ** 4);
    const spec = { ...cylinder, ...keys };
    const motion = { type: "follow-boundary", boundaries: { body: { displacement: (_, t) => [path(t), 0] } } };
    const { time, force: [loads] } = (await simulate({ ...spec, motion }, quiet)).forces.body;
    const load = (t) => {
      const k = Math.max(1, time.findLastIndex((earlier, k) => earlier < t && k < time.length - 1) + 1);
      return loads[k - 1] + (loads[k] - loads[k - 1]) * (t - time[k - 1]) / (time[k] - time[k - 1]);
    };
    const force = (t) => 0.5 * acceleration(t) + path(t) - load(t);
    const { body } = (await runAndResume({ ...spec, motion: following({ ...mode, mass: 0.5, force }) })).bodies;
    body.time.forEach((t, k) => assertAlmostEquals(body.displacement[0][k], path(t), 2e-5));
  });
}

Deno.test("a body that would crush a cell stops the run, and the records are written", {
  ignore: !allowed("read", "write"),
}, () =>
  inTempDirectory(async (directory) => {
    // The heavy piston keeps its speed, so 1% of the tube is left at t = 3.3.
    const path = `${directory}/ear.csv`;
    const spec = tube("triangle", 2, 2, { mass: 1e7, stiffness: 0, velocity: -0.3 }, 5);
    const run = simulate({ ...spec, receivers: { ear: [0, 0.5] }, outputs: [{ type: "csv", path }] }, quiet);
    const { message } = await assertRejects(() => run, Error, 'Body "xmax" would crush cell');
    assertAlmostEquals(Number(message.match(/t = ([\d.]+)/)[1]), 3.3, 0.01);
    assertAlmostEquals(parseFloat(Deno.readTextFileSync(path).trim().split("\n").at(-1)), 3.3, 0.01);
  }));

Deno.test("the body is named if a given step fails first, or if it starts inside out", async () => {
  const spec = tube("triangle", 2, 2, { mass: 1e7, stiffness: 0, velocity: -0.6 });
  await assertRejects(() => simulate({ ...spec, time: { end: 2, step: 0.01 } }, quiet), Error, 'Body "xmax"');
  const insideOut = tube("line", 2, 2, { mass: 1, stiffness: 0, displacement: -2 });
  await assertRejects(() => simulate(insideOut), Error, 'Body "xmax" would crush');
});

Deno.test("a given step that misses a body's force gets a warning", async () => {
  const stop = { mass: 100, stiffness: 0, velocity: 0.01, force: (_, x) => -1e7 * Math.max(0, x - 0.01) };
  const { warnings } = await simulate({ ...tube("line", 4, 3, stop), time: { end: 1.2, step: 0.03 } }, quiet);
  assertStringIncludes(warnings.join(), 'The energy balance of body "xmax" is off');
});

Deno.test("a body across a flow gets a warning", async () => {
  const equation = { type: "acoustics", flow: [0.01] };
  const spec = { ...tube("line", 2, 2, mode, 0.1), equation, boundaries: { xmin: "absorbing", xmax: "rigid" } };
  assertStringIncludes((await simulate(spec, quiet)).warnings.join(), 'The "flow" meets the wall on boundary "xmax"');
});

Deno.test("bad bodies are refused at the start", async () => {
  const good = tube("triangle", 2, 1, mode);
  const withMode = (change) => tube("triangle", 2, 1, { ...mode, ...change });
  const sheet = {
    ...good,
    mesh: withBoundaries(grid("triangle", 2), { body: ([x]) => x === 0 }),
    motion: following(mode),
  };
  const faults = [
    ...[0, -1, NaN].map((
      mass,
    ) => [withMode({ mass }), '"mass" in mode 0 of body "xmax" must be a finite number above 0']),
    [withMode({ stiffness: -1 }), '"stiffness" in mode 0 of body "xmax"'],
    [withMode({ shape: () => [0, 1] }), 'The shape of mode 0 of body "xmax" tears the wall'],
    [withMode({ shape: () => [0, 0] }), "is zero at every node"],
    [withMode({ shape: () => [1] }), "must give a list of 2 finite"],
    [withMode({ force: () => NaN }), 'The force of mode 0 of body "xmax" must be a finite number'],
    [{ ...good, boundaries: { default: "absorbing" } }, 'use "rigid"'],
    [{ ...good, boundaries: { xmax: reacting, default: "rigid" } }, 'use "rigid"'],
    [{ ...good, boundaries: { xmax: reacting, default: "rigid" } }, '"reacting" condition'],
    [sheet, 'Give it a condition in "boundaries"'],
  ];
  for (const [spec, message] of faults) await assertRejects(() => simulate(spec), Error, message);
});

Deno.test("a body at rest that would move what must stay is refused before the first step", async () => {
  const resting = tube("triangle", 2, 1, { ...mode, displacement: 0, velocity: 0 }, 0);
  const faults = [
    [{ regions: { half: ([x]) => x > 0.5 }, media: { half: { density: 2 } } }, '"media" are fixed in space'],
    [{ boundaries: { ymax: "open", default: "rigid" } }, 'moves the "open" boundary'],
  ];
  for (const [keys, message] of faults) {
    const error = await assertRejects(() => simulate({ ...resting, ...keys }, quiet), Error, message);
    assertStringIncludes(error.message, 'mode 0 of body "xmax"');
  }
});

Deno.test("the force on walls at rest is the integral of the pressure, whatever their condition", async () => {
  const { spec, load } = standingWave("line", 8, 4);
  const { forces: { xmin, xmax } } = await simulate({ ...spec, forces: ["xmin", "xmax"] });
  xmax.time.forEach((t, k) => assertAlmostEquals(xmax.force[0][k], load(t), 1e-5 * TINY));
  assertAlmostEquals(xmin.force[0][0], -TINY, 1e-5 * TINY);

  // A uniform gradient of the pressure gives Archimedes' force: minus the volume times the gradient.
  const equation = { type: "acoustics", density: 3, soundSpeed: 2 };
  const { forces: { body, far } } = await simulate({
    ...cylinder,
    equation,
    basis: { type: "polynomial", degree: 4 },
    motion: "static",
    boundaries: { body: "rigid", far: "absorbing" },
    initial: ([x, y]) => ({ p: 5 + x - 2 * y }),
    time: { end: 0 },
  });
  [1, -2].forEach((slope, axis) => {
    assertAlmostEquals(body.force[axis][0], -slope * Math.PI * 0.5 ** 2, 1e-5);
    assertAlmostEquals(far.force[axis][0], slope * Math.PI * 1.5 ** 2, 1e-4);
  });
});

Deno.test("the force on a wall that turns follows its normal", async () => {
  const { forces: { xmax: { time, force: [x, y] } } } = await simulate({
    mesh: { type: "box", shape: "quadrilateral", cells: 1 },
    basis: { type: "polynomial", degree: 2 },
    motion: { type: "affine", rotation: (t) => t / 2 },
    boundaries: { default: { type: "prescribed", state: () => ({ p: 3 }) } },
    initial: () => ({ p: 3 }),
    forces: ["xmax"],
    time: { end: 2 },
    ...FAST,
  });
  time.forEach((t, k) => assertLess(Math.hypot(x[k] - 6 * Math.cos(t / 2), y[k] - 6 * Math.sin(t / 2)), 1e-9));
  assert(time.length > 2);
});

Deno.test("bad forces are refused", async () => {
  const mesh = withBoundaries(grid("triangle", 2), { line: ([x]) => x === 0 });
  const spec = { mesh, basis: cylinder.basis, boundaries: { default: "rigid" }, time: { end: 0 } };
  await assertRejects(
    () => simulate({ ...spec, forces: ["hull"] }, quiet),
    Error,
    'Unknown boundary "hull" in "forces"',
  );
  await assertRejects(() => simulate({ ...spec, forces: ["line"] }, quiet), Error, "waves pass through it");
  await assertRejects(() => simulate({ ...spec, forces: "xmin" }, quiet), Error, "a list of boundary names");
  const transport = { ...spec, equation: "transport", boundaries: { default: "absorbing" }, forces: ["xmin"] };
  await assertRejects(() => simulate(transport, quiet), Error, 'needs a pressure "p"');
});
