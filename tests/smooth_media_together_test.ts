// @ts-nocheck: specs are built from plain values here.
// Media that vary inside cells, together with the other features.
import { assertAlmostEquals, assertEquals, assertLess, assertRejects, assertStringIncludes } from "@std/assert";
import { simulate, spectrum } from "../mod.ts";
import { standingWave } from "./bodies_support.ts";
import { checkpointAt, run } from "./media_support.ts";
import { assertAgreesWithReference } from "./native_specs.ts";
import { slow } from "./native_support.ts";
import { box, polynomial } from "./problems.ts";
import { thorough } from "./support.ts";

const { abs, exp, hypot, log, max, sin, PI } = Math;
const acoustics = (options) => ({ type: "acoustics", ...options });
const largestOf = (values) => max(...values.map(abs));
const gapBetween = (a, b) => largestOf(a.map((value, k) => value - b[k]));

/** It is 1, but for a bump at the origin. */
const lens = (x) => 1 + 0.5 * exp(-16 * hypot(...x) ** 2);

/** With `ρc = 1` nothing is reflected, and a pulse takes `ln((2 + b)/(2 + a))` from `a` to `b`. */
function ramp(attenuation, signal, end) {
  return {
    equation: acoustics({ soundSpeed: ([x]) => 2 + x, density: ([x]) => 1 / (2 + x), attenuation }),
    mesh: box("line", 24),
    basis: polynomial(5),
    boundaries: { xmin: { type: "pressure", pressure: (_, t) => signal(t) }, xmax: "open" },
    receivers: { a: [-0.9], b: [-0.3], c: [0.3], d: [0.9] },
    time: { end },
  };
}

Deno.test("attenuation takes its nepers from each length, whatever the speed is there", async () => {
  const signal = (t) => exp(-(((t - 0.4) / 0.1) ** 2));
  for (const motion of thorough ? ["static", { type: "sinusoidal", amplitude: 0.05 }] : ["static"]) {
    const { time, p } = (await run({ ...ramp(0.7, signal, 2), motion })).receivers.d;
    assertLess(gapBetween(p, time.map((t) => exp(-0.7 * 1.9) * signal(t - log(2.9)))), 1e-4);
  }
});

Deno.test("so does a power law, and the phase speed at its frequency is the local one", async () => {
  const signal = (t) => exp(-(((t - 0.8) / 0.2) ** 2)) * sin(6 * PI * t);
  const { receivers } = await run(ramp({ nepers: 0.1, frequency: 3, exponent: 1 }, signal, 4));
  for (const [from, to, start] of [["a", "b", -0.9], ["c", "d", 0.3]]) {
    const [[a, b], [c, d]] = [from, to].map((name) => spectrum(receivers[name].time, receivers[name].p, [3])[0]);
    assertAlmostEquals(log(hypot(a, b) / hypot(c, d)) / 0.6, 0.1, 0.005);
    const lag = Math.atan2(b, a) - Math.atan2(d, c) - 6 * PI * log((2.6 + start) / (2 + start));
    assertAlmostEquals(sin(lag / 2), 0, 1e-3);
  }
});

Deno.test("an open boundary continues the medium that meets it, and never asks beyond", async () => {
  const within = (x) => max(-1, Math.min(1, x));
  const soundSpeed = ([x, y]) => 1 + 0.1 * x + 0.2 * y;
  const density = ([x, y]) => abs(x) > 1 || abs(y) > 1 ? NaN : exp(x - y / 2);
  const spec = (size, equation, boundary) => ({
    equation,
    mesh: box("quadrilateral", 6 * size, { min: [-size, -size], max: [size, size] }),
    basis: polynomial(4),
    boundaries: { default: boundary },
    initial: (x) => ({ p: exp(-10 * hypot(...x) ** 2) }),
    receivers: { corner: [0.8, 0.75] },
    time: { end: 2, step: 0.01 },
  });
  const continued = acoustics({ soundSpeed: (x) => soundSpeed(x.map(within)), density: (x) => density(x.map(within)) });
  const open = (await run(spec(1, acoustics({ soundSpeed, density }), "open"))).receivers.corner.p;
  const wide = (await run(spec(2, continued, "absorbing"))).receivers.corner.p;
  assertLess(gapBetween(open, wide), 1e-3 * largestOf(wide));
});

Deno.test("an incident wave comes in through a fluid that levels off", async () => {
  // The lens has the impedance of the fluid around it, so it only brings the pulse forward.
  const signal = (t) => exp(-(((t - 2) / 0.25) ** 2));
  const delay = Array.from({ length: 190 }, (_, k) => 0.01 / lens([0.01 * k - 0.995])).reduce((a, b) => a + b) - 1;
  for (const boundary of ["open", "absorbing"]) {
    const { receivers: { behind: { time, p } } } = await run({
      equation: acoustics({ soundSpeed: lens, density: (x) => 5 / lens(x) }),
      mesh: box("line", 16),
      basis: polynomial(5),
      boundaries: { default: boundary },
      incident: { direction: [1], signal },
      receivers: { behind: [0.9] },
      time: { end: 3.5 },
    });
    assertLess(gapBetween(p, time.map((t) => signal(t - delay))), 1e-4);
  }
});

const lensInFreeSpace = (more) => ({
  mesh: box("quadrilateral", 8),
  basis: polynomial(4),
  boundaries: { default: "open" },
  ...more,
});

Deno.test("a far field has the fluid on the boundary, not the mean one", { ignore: !thorough }, async () => {
  const scattering = {
    incident: { direction: [1, 0], signal: (t) => exp(-(((t - 2.4) / 0.4) ** 2)) * sin(4 * (t - 2.4)) },
    farField: { frequencies: [0.6], directions: [[1, 0], [-1, 1]] },
    time: { end: 9 },
  };
  const fluid = { soundSpeed: lens, density: lens };
  const inside = { regions: { inside: (x) => largestOf(x) < 0.75 }, media: { inside: fluid } };
  const everywhere = (await run(lensInFreeSpace({ ...scattering, equation: acoustics(fluid) }))).farField.flat(2);
  const enclosed = (await run(lensInFreeSpace({ ...scattering, ...inside }))).farField.flat(2);
  assertLess(gapBetween(everywhere, enclosed), 1e-3 * largestOf(enclosed));
});

Deno.test("a fluid that varies along the outer boundary is refused with an incident wave or a far field", async () => {
  const keys = {
    incident: { direction: [1, 0], signal: () => 0 },
    farField: { frequencies: [1], directions: [[1, 0]] },
  };
  for (const [key, value] of Object.entries(keys)) {
    const spec = lensInFreeSpace({ equation: acoustics({ density: ([x]) => 2 + x }), [key]: value, time: { end: 1 } });
    const { message } = await assertRejects(() => run(spec), Error, `"${key}" needs`);
    assertStringIncludes(message, '"density" differs at (');
  }
});

Deno.test("a body feels the fluid at its own wall", async () => {
  // In the coordinate `s = (x + x²)/2` of the travel time, a fluid with `ρc = 1` is the uniform one.
  const { spec, displacement } = standingWave("line", 8, 5);
  const { bodies: { xmax } } = await run({
    ...spec,
    equation: acoustics({ soundSpeed: ([x]) => 1 / (0.5 + x), density: ([x]) => 0.5 + x }),
    exact: ([x], t) => spec.exact([(x + x * x) / 2], t),
  });
  const exact = xmax.time.map(displacement);
  assertLess(gapBetween(xmax.displacement[0], exact), 1e-4 * largestOf(exact));
});

Deno.test("smooth water against smooth air takes water's step", async () => {
  const water = { density: ([, y]) => 1000 + 20 * y, soundSpeed: ([x]) => 1482 + 30 * x };
  const air = { density: ([, y]) => 1.2 - 0.1 * y, soundSpeed: ([, y]) => 343 + 20 * y };
  const spec = {
    mesh: box("triangle", 4),
    basis: polynomial(3),
    boundaries: { default: "rigid" },
    initial: (x) => ({ p: exp(-2 * hypot(...x) ** 2) }),
  };
  const { steps } = await run({ ...spec, equation: acoustics(water), time: { end: 0.02 } });
  const both = { equation: acoustics(air), regions: { water: ([x]) => x > 0 }, media: { water } };
  assertLess((await run({ ...spec, ...both, time: { end: 0.02, step: 0.02 / steps } })).energy.change, 0);
});

Deno.test("the mesh resolves lower frequencies where the fluid is slow, and a source outruns it there", async () => {
  const spec = { mesh: box("line", 20), basis: polynomial(3), boundaries: { default: "rigid" }, time: { end: 0.5 } };
  const equation = acoustics({ soundSpeed: ([x]) => x < 0 ? 1 : 9 });
  const regions = { regions: { fast: ([x]) => x > 0 }, media: { fast: { soundSpeed: 9 } } };
  const asFunction = await run({ ...spec, equation });
  const asRegions = await run({ ...spec, ...regions });
  assertAlmostEquals(asFunction.resolvedFrequency / asRegions.resolvedFrequency, 1, 1e-6);
  const sources = [{ at: (t) => [1.5 * t - 0.9], signal: (t) => t ** 4 }];
  const { warnings } = await simulate({ ...spec, equation, sources }, { onWarning() {} });
  assertStringIncludes(warnings.join(), "at least as fast as the speed of sound");
});

Deno.test("engines and threads agree, and a checkpoint notices a change of the medium in a single cell", async () => {
  const spec = {
    equation: acoustics({ soundSpeed: lens, attenuation: 0.1 }),
    mesh: box("line", 2500),
    basis: polynomial(1),
    boundaries: { xmin: "rigid", xmax: "open" },
    initial: (x) => ({ p: lens(x) - 1 }),
    time: { end: 2e-5, step: 1e-5 },
  };
  const { whole, resume } = await checkpointAt(1e-5, spec);
  assertEquals((await run({ ...spec, resume, threads: 2 })).sample([0.1]), whole.sample([0.1]));
  const small = {
    ...spec,
    motion: "sinusoidal",
    mesh: box("line", 30),
    basis: polynomial(3),
    time: { end: 0.02, step: 0.002 },
  };
  assertAlmostEquals(
    (await run({ ...small, engine: "reference" })).sample([0.1]).p,
    (await run(small)).sample([0.1]).p,
    1e-13,
  );
  for (const start of [0.2024, 0.7008]) {
    const soundSpeed = (x) => lens(x) + (x[0] > start && x[0] < start + 8e-4 ? 0.01 : 0);
    await assertRejects(() => run({ ...spec, equation: { ...spec.equation, soundSpeed }, resume }), Error, "medium");
  }
});

Deno.test("what flows in at a wall that moves outward takes the local medium", async () => {
  // The medium differs only at the far end, which the sound does not reach.
  const far = ([x]) => 1 + 30 * max(0, -x) ** 3;
  const sampleIn = async (equation) =>
    (await run({
      equation,
      mesh: box("triangle", [8, 2], { min: [-1, 0], max: [1, 0.5] }),
      basis: polynomial(3),
      motion: { position: ([x, y], t) => [x + 0.5 * t * max(0, x), y] },
      boundaries: {
        default: {
          close: ({ upwind, inner }) => upwind(inner.scale(0)),
          inflow: ({ inner }) => inner.scale(0.5),
          anyMedium: true,
        },
      },
      initial: ([x]) => ({ v: max(0, x) ** 3 }),
      time: { end: 0.05, step: 0.005 },
    })).sample([1.02, 0.2]).v;
  assertAlmostEquals(await sampleIn(acoustics({ density: far })), await sampleIn("acoustics"), 1e-8);
});

Deno.test("the native engine agrees too, beside a region and about an axis", slow, async () => {
  const spec = {
    mesh: box("triangle", 3),
    basis: polynomial(3),
    boundaries: { default: "rigid" },
    initial: (x) => ({ p: 1 + x[1], v: 1 }),
    time: { end: 0.01, step: 0.005 },
  };
  const motion = { position: ([x, y], t) => [x, y + t * (1 - y * y)] };
  const media = { right: { density: ([, y]) => 9 + y, soundSpeed: 2 } };
  await assertAgreesWithReference({ ...spec, motion, regions: { right: ([x]) => x > 1 / 3 }, media });
  const body = { ...spec, mesh: box("triangle", 3, { min: [0, -1], max: [1, 1] }), axisymmetric: true };
  const pressureOn = async (engine) => (await run({ ...body, engine })).sample([0.8, 0.3]).p;
  assertAlmostEquals(await pressureOn("native"), await pressureOn("reference"), 1e-12);
});
