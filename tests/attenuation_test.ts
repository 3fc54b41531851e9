// @ts-nocheck: specs are built from plain values here.
// Attenuation, plain and by a power law.
import { assertAlmostEquals, assertEquals, assertGreater, assertLess, assertRejects } from "@std/assert";
import { simulate, spectrum } from "../mod.ts";
import { fitRelaxation } from "../plugins/fits/fit_relaxation.ts";
import { checkpointAt, right, run, sliding } from "./media_support.ts";
import { assertFieldsClose, box, bspline, lumpyState, planeWave, polynomial, twisted } from "./problems.ts";
import { thorough } from "./support.ts";

const { sin, exp, log, hypot, PI } = Math;
const LAW = { nepers: 0.4, frequency: 1, exponent: 1.3 };
const lossy = (attenuation, more = {}) => ({ type: "acoustics", attenuation, ...more });

Deno.test("plain attenuation takes its nepers from each length that a wave travels", async () => {
  function exact(x, t) {
    const { p, u, v } = planeWave(x, 2 * t);
    return { p: p * exp(-0.6 * t), u: u / 2 * exp(-0.6 * t), v: v / 2 * exp(-0.6 * t) };
  }
  const more = { equation: lossy(0.3, { soundSpeed: 2 }), exact, time: { end: 0.3 } };
  assertLess((await run(twisted("quadrilateral", 5, polynomial(5), more))).error.p, 2e-4);
});

Deno.test("a power law holds over its band in its own region, with the sound speed at its frequency", {
  ignore: !thorough,
}, async () => {
  const law = { nepers: 1, frequency: 6, exponent: 1.5, band: [3, 12] };
  const pulse = (t) => exp(-(((t - 0.25) / 0.05) ** 2)) * sin(12 * PI * (t - 0.25));
  const wavy = { type: "custom", position: ([x], t) => [x + 0.05 * sin(5 * t) * sin(PI * x)] };
  for (const motion of ["static", wavy]) {
    const { receivers, sample } = await run({
      mesh: box("line", 81, { min: [-1], max: [2] }),
      basis: polynomial(5),
      motion,
      regions: right,
      media: { right: { attenuation: law } },
      boundaries: { xmin: { type: "prescribed", state: (_, t) => ({ p: pulse(t), u: pulse(t) }) }, xmax: "absorbing" },
      receivers: { before: [-0.9], near: [0.2], far: [0.7] },
      time: { end: 2.6 },
    });
    const { before } = receivers;
    before.time.forEach((t, k) => t < 1.5 && assertAlmostEquals(before.p[k], pulse(t - 0.1), 1e-3));
    for (const frequency of [3, 6, 12]) {
      const [[[a, b]], [[c, d]]] = [receivers.near, receivers.far].map(({ time, p }) => spectrum(time, p, [frequency]));
      assertAlmostEquals(log(hypot(a, b) / hypot(c, d)) / 0.5 / (frequency / 6) ** 1.5, 1, 0.03);
      // The receivers are three wavelengths apart at the law's frequency.
      if (frequency === 6) assertAlmostEquals(Math.atan2(a * d - b * c, a * c + b * d), 0, 2e-3);
    }
    assertEquals(Object.keys(sample([0.5])), ["p", "u"]);
    assertEquals(Object.keys(before), ["time", "p", "u"]);
  }
});

/** A standing wave from equilibrium, by integrating the amplitudes of p, u and each term with small steps. */
function standing(k, end) {
  const { rates, strengths, soundSpeed: c } = fitRelaxation(LAW, 1);
  function rate([p, u, ...terms]) {
    const lags = terms.map((term, m) => rates[m] * (p - term));
    return [-c * c * k * u - lags.reduce((sum, lag, m) => sum + strengths[m] * lag, 0), k * p, ...lags];
  }
  const moved = (y, slope, h) => y.map((x, i) => x + h * slope[i]);
  let y = [1, 0, ...rates.map(() => 1)];
  for (let n = 0, h = end / 1e5; n < 1e5; n++) y = moved(y, rate(moved(y, rate(y), h / 2)), h);
  return y[0];
}

async function assertConverges(shape, specOf, cells, dimension, flow) {
  const end = 0.3;
  const amplitude = standing(PI * Math.sqrt(dimension), end);
  const mode = (x, t) => Math.cos(PI * x.reduce((sum, c, a) => sum + c - (flow?.[a] ?? 0) * t, 0));
  const more = {
    equation: lossy(LAW, { flow }),
    initial: (x) => ({ p: mode(x, 0) }),
    exact: (x, t) => ({ p: amplitude * mode(x, t) }),
    time: { end },
  };
  const errorOf = async (count) => (await run({ ...specOf(count), ...more })).error.p;
  assertGreater(Math.log2(await errorOf(cells) / await errorOf(2 * cells)), 3.5, shape);
}

Deno.test("a power law keeps the order on a moving mesh and in a flow", async () => {
  await assertConverges("triangle", (cells) => twisted("triangle", cells, polynomial(3)), 6, 2);
  const resting = (cells) => twisted("triangle", cells, polynomial(3), { motion: "static" });
  await assertConverges("flow", resting, 6, 2, [0.4, -0.2]);
});

Deno.test("so it does on splines and hexahedra", { ignore: !thorough }, async () => {
  await assertConverges("splines", (spans) => twisted("quadrilateral", 2, bspline(3, spans)), 6, 2);
  await assertConverges("hexahedron", (cells) => twisted("hexahedron", cells, polynomial(3)), 4, 3);
});

Deno.test("a power law keeps a constant pressure, even where a wall moves outward", async () => {
  const { error } = await run({
    equation: lossy(LAW),
    mesh: box("triangle", 2),
    basis: polynomial(3),
    motion: { type: "custom", position: ([x, y], t) => [x * (1 + 0.3 * t), y + 0.1 * t * sin(x)] },
    boundaries: { default: { type: "prescribed", state: () => ({ p: 1 }) } },
    exact: () => ({ p: 1 }),
    time: { end: 0.5 },
  });
  assertLess(error.p, 1e-12);
});

Deno.test("attenuation is the same on each engine, and across a checkpoint that knows it", async () => {
  const spec = {
    equation: lossy({ ...LAW, band: [0.9, 1.1] }),
    mesh: box("quadrilateral", 2),
    basis: polynomial(2),
    motion: sliding,
    regions: right,
    media: { right: { attenuation: LAW } },
    boundaries: { default: "rigid" },
    initial: lumpyState,
    time: { end: 0.04, step: 0.01 },
  };
  const x = [0.05, 0.3];
  const { whole, resume } = await checkpointAt(0.02, spec);
  assertEquals((await run({ ...spec, resume })).sample(x), whole.sample(x));
  assertFieldsClose((await run({ ...spec, engine: "reference" })).sample(x), whole.sample(x), 1e-12);
  const plain = { ...spec, equation: lossy(0.1), media: undefined };
  const stored = await checkpointAt(0.02, plain);
  await assertRejects(() => run({ ...plain, equation: lossy(0.11), resume: stored.resume }), Error, '"attenuation"');
});

Deno.test("a faulty attenuation is refused", async () => {
  for (const attenuation of [-1, NaN, "much", { ...LAW, exponent: 3 }, { nepers: 1 }, { ...LAW, bnd: [1, 2] }]) {
    const spec = twisted("line", 2, polynomial(1), { equation: lossy(attenuation) });
    await assertRejects(() => simulate(spec), Error, '"attenuation"');
  }
});
