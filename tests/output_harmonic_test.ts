// @ts-nocheck: specs are built from plain values here.
import { assertAlmostEquals, assertEquals, assertRejects, assertStringIncludes } from "@std/assert";
import { simulate } from "../mod.ts";
import { namesIn, vtuArrays } from "./output_support.ts";
import { allowed, inTempDirectory } from "./support.ts";

function test(name, action) {
  Deno.test(name, { ignore: !allowed("read", "write") }, () => inTempDirectory(action));
}

/** A constant, a wave of frequency ½ to the right and one of frequency 1 to the left. */
function waves([x], t) {
  const right = 3 * Math.cos(Math.PI * (t - x) + 0.7);
  const left = 0.5 * Math.cos(2 * Math.PI * (t + x));
  return { p: 2 + right + left, u: right - left };
}

const ring = {
  mesh: { type: "box", shape: "line", cells: 6, periodic: true },
  basis: { type: "polynomial", degree: 7 },
  exact: waves,
  time: { end: 4.7 },
};

function run(spec, options, ...others) {
  const outputs = [{ type: "harmonic", pictures: false, ...options }, ...others];
  return simulate({ ...spec, outputs }, { onWarning() {} });
}

/** `expected` gives the amplitude and the phase at a point. */
function assertHolds(path, field, expected, tolerance) {
  const arrays = vtuArrays(path);
  arrays[`${field}_real`].forEach((real, k) => {
    const [amplitude, phase] = expected(arrays.Points.subarray(3 * k, 3 * k + 3));
    const turn = arrays[`${field}_phase`][k] - phase;
    assertAlmostEquals(real, amplitude * Math.cos(phase), tolerance);
    assertAlmostEquals(arrays[`${field}_imaginary`][k], amplitude * Math.sin(phase), tolerance);
    assertAlmostEquals(arrays[`${field}_amplitude`][k], Math.abs(amplitude), tolerance);
    assertAlmostEquals(amplitude * Math.sin(turn), 0, tolerance);
  });
}

test("each tone's amplitude and phase go with exp(+iωt), over any time", async (directory) => {
  for (const basis of [ring.basis, { type: "bspline", degree: 6, spans: 3 }]) {
    const { warnings } = await run({ ...ring, basis }, { directory, frequencies: [0.5, 1] });
    assertEquals(warnings, []);
    assertHolds(`${directory}/harmonic_0000.vtu`, "p", ([x]) => [3, 0.7 - Math.PI * x], 1e-4);
    assertHolds(`${directory}/harmonic_0001.vtu`, "u", ([x]) => [-0.5, 2 * Math.PI * x], 1e-4);
  }
});

test("a tone that is not listed stays out", async (directory) => {
  const { warnings } = await run({ ...ring, time: { end: 21 } }, { directory, frequencies: [0.5], start: 0 });
  assertEquals(warnings, []);
  assertHolds(`${directory}/harmonic_0000.vtu`, "p", ([x]) => [3, 0.7 - Math.PI * x], 1e-3);
});

test("a room's mode has its shape, and a rerun leaves no other frequency's files", async (directory) => {
  const shape = ([x, y]) => Math.cos(Math.PI * x) * Math.cos(Math.PI * y);
  const room = {
    mesh: { type: "box", shape: "triangle", cells: 3 },
    basis: { type: "polynomial", degree: 6 },
    boundaries: { default: "rigid" },
    initial: (x) => ({ p: shape(x) }),
    time: { end: 1.5 },
  };
  const options = { directory, start: 0, pictures: true, width: 120, height: 100 };
  await run(ring, { ...options, frequencies: [0.5, 1] });
  await run(room, { ...options, frequencies: [Math.SQRT1_2] });
  assertHolds(`${directory}/harmonic_0000.vtu`, "p", (x) => [shape(x), 0], 3e-3);
  const names = [".pvd", "_0000.vtu", "_amplitude_0000.png", "_phase_0000.png"];
  assertEquals(namesIn(directory), names.map((name) => `harmonic${name}`));
});

test("a pulse's transform is the Gaussian's, delayed", async (directory) => {
  const width = 0.2;
  const pulse = (_, t) => Math.exp(-(((t - 1.2) / width) ** 2));
  const duct = {
    mesh: { type: "box", shape: "line", cells: 12 },
    basis: ring.basis,
    boundaries: { xmin: { type: "pressure", pressure: pulse }, default: "absorbing" },
    time: { end: 4.5 },
  };
  assertEquals((await run(duct, { directory, frequencies: [0.1], transient: true })).warnings, []);
  const size = width * Math.sqrt(Math.PI) * Math.exp(-((0.1 * Math.PI * width) ** 2));
  assertHolds(`${directory}/harmonic_0000.vtu`, "p", ([x]) => [size, -0.2 * Math.PI * (2.2 + x)], 1e-5);
});

test("a resumed run writes the same bytes, and one that lacks the sums is refused", async (directory) => {
  const options = { directory, frequencies: [0.5, 1] };
  const checkpoint = { type: "checkpoint", path: `${directory}/run.checkpoint` };
  const file = `${directory}/harmonic_0001.vtu`;
  await run(ring, options);
  const unbroken = Deno.readTextFileSync(file);
  const resumed = { ...ring, resume: checkpoint.path };
  for (const stop of [1, 3.3]) {
    Deno.removeSync(file);
    const stopper = { open: ({ interrupt }) => ({ write() {}, observe: (t) => t > stop && interrupt("Stopped") }) };
    await assertRejects(() => run(ring, options, checkpoint, stopper), Error, "Stopped");
    await run(resumed, options);
    assertEquals(Deno.readTextFileSync(file), unbroken);
  }
  await assertRejects(() => run(resumed, { ...options, frequencies: [0.5] }), Error, 'give it a "start" of 3.3');
});

test("amplitudes that may be wrong get a warning", async (directory) => {
  const ramped = { type: "custom", position: ([X], t) => [X + 0.05 * Math.sin(Math.PI * X) * Math.sin(t)] };
  const cases = [
    [{}, { frequencies: [0.55, 1] }, "not steady"],
    [{}, { frequencies: [0.5], transient: true }, "cut short"],
    [{}, { frequencies: [0.5, 1, 500] }, "steps are too long"],
    [{ motion: ramped }, { frequencies: [0.5, 1] }, "not those of a fixed place"],
  ];
  for (const [change, options, message] of cases) {
    assertStringIncludes((await run({ ...ring, ...change }, { directory, ...options })).warnings.join(), message);
  }
  const slight = { type: "custom", position: ([X], t) => [X + 1e-5 * Math.sin(Math.PI * X) * Math.sin(t)] };
  assertEquals((await run({ ...ring, motion: slight }, { directory, frequencies: [0.5, 1] })).warnings, []);
  assertHolds(`${directory}/harmonic_0000.vtu`, "p", ([x]) => [3, 0.7 - Math.PI * x], 3e-4);
});

Deno.test("the harmonic output refuses what it cannot do", async () => {
  const refusals = [
    [{ frequencies: [] }, "1 to 200 different numbers"],
    [{ frequencies: [1, 1] }, "different numbers"],
    [{ frequencies: [1, 1.1] }, "needs a time of 10"],
    [{ frequencies: [1], start: 5 }, 'an earlier "start"'],
    [{ frequencies: [1], start: 1, transient: true }, "not both"],
    [{ frequencies: [1], fields: ["u"], field: "p" }, 'Valid fields: "u"'],
  ];
  for (const [options, message] of refusals) {
    await assertRejects(() => run(ring, { directory: "a", ...options }), Error, message);
  }
});
