// @ts-nocheck: specs are built from plain values here.
// Sources and receivers that follow a path.
import { assertAlmostEquals, assertEquals, assertLess, assertRejects, assertStringIncludes } from "@std/assert";
import { simulate } from "../mod.ts";
import { checkpointAt, run } from "./media_support.ts";
import { box, planeWave, polynomial, twisted } from "./problems.ts";
import { thorough } from "./support.ts";

const { sin, exp, PI } = Math;
const signal = (t) => exp(-(((t - 0.5) / 0.15) ** 2)) * sin(12 * t);

const pipe = (more = {}) => ({
  mesh: box("line", 40),
  basis: polynomial(5),
  boundaries: { default: "absorbing" },
  sources: [{ at: (t) => [0.3 * t - 0.2], signal }],
  time: { end: 1.6 },
  ...more,
});

function largestMiss({ time, p }, exact) {
  return Math.max(...time.map((t, k) => Math.abs(p[k] - exact(t))));
}

Deno.test("a moving source is heard with the Doppler shift, by fixed and by moving receivers", async () => {
  // A volume flow Q at Mach number M makes the pressure ρc Q(τ) / (2 (1 ∓ M)), where τ is when the sound left.
  const ahead = (x, t) => signal((t - x - 0.2) / 0.7) / (2 * 0.7);
  const behind = (x, t) => signal((t + x + 0.2) / 1.3) / (2 * 1.3);
  const path = (t) => [-0.9 + 0.1 * t * t];
  const wavy = { type: "custom", position: ([x], t) => [x + 0.02 * sin(3 * t) * sin(PI * x)] };
  for (const motion of thorough ? ["static", wavy] : ["static"]) {
    const { receivers } = await run(pipe({ motion, receivers: { ahead: [0.8], behind: path } }));
    assertLess(largestMiss(receivers.ahead, (t) => ahead(0.8, t)), 2e-3);
    assertLess(largestMiss(receivers.behind, (t) => behind(path(t)[0], t)), 2e-3);
  }
});

Deno.test("in space it gives the field of a moving monopole", async () => {
  // The potential is Q(τ) / (4π R (1 − M cos θ)), and the pressure is its rate of change.
  const M = 0.3;
  const flow = (t) => exp(-(((t - 0.6) / 0.2) ** 2));
  const at = (t) => [0, M * t - 0.2];
  const x = [0.5, 0.45];
  function potential(t) {
    const distance = (sent) => Math.hypot(...at(sent).map((c, a) => x[a] - c));
    let sent = t;
    for (let k = 0; k < 40; k++) sent = t - distance(sent);
    return flow(sent) / (4 * PI * (distance(sent) - M * (x[1] - at(sent)[1])));
  }
  const exact = (t) => (potential(t + 1e-5) - potential(t - 1e-5)) / 2e-5;
  const mesh = box("quadrilateral", [6, 12], { min: [0, -1.4], max: [1.4, 1.4] });
  const space = { mesh, axisymmetric: true, basis: polynomial(4), sources: [{ at, signal: flow }], receivers: { x } };
  const { receivers } = await run(pipe(space));
  assertLess(largestMiss(receivers.x, exact), 0.01 * Math.max(...receivers.x.time.map(exact)));
});

Deno.test("a source may cross from one medium into another", async () => {
  // Until it crosses, its own sound and the echo are heard. After that, the interface passes on half of a sound thrice as loud.
  const flow = (t) => exp(-(((t - 1) / 0.3) ** 2)) * sin(8 * t);
  const { receivers: { behind: { time, p } } } = await run(pipe({
    regions: { heavy: ([x]) => x > 0 },
    media: { heavy: { density: 3 } },
    sources: [{ at: (t) => [0.3 * (t - 1)], signal: flow }],
    receivers: { behind: [-0.9] },
    time: { end: 2.6 },
  }));
  time.forEach((t, k) => {
    const direct = flow((t - 0.6) / 1.3) / (2 * 1.3);
    const echo = 0.5 * flow((t - 1.2) / 0.7) / (2 * 0.7);
    // The exact pressure jumps when the crossing is heard.
    if (Math.abs(t - 1.9) > 0.15) assertAlmostEquals(p[k], t < 1.9 ? direct + echo : 1.5 * direct, 2e-3);
  });
});

Deno.test("a receiver on a circle follows a wave through a moving mesh", async () => {
  const path = (t) => [0.5 * Math.cos(9 * t), 0.5 * sin(9 * t)];
  const more = { exact: planeWave, receivers: { path }, time: { end: 0.4 } };
  const { path: { time, p } } = (await run(twisted("triangle", 5, polynomial(5), more))).receivers;
  time.forEach((t, k) => assertAlmostEquals(p[k], planeWave(path(t), t).p, 3e-3));
});

Deno.test("a faulty path is refused before the first step", async () => {
  let steps = 0;
  const counter = { open: () => ({ write() {}, observe: () => void steps++ }) };
  const cases = [
    [{ sources: [{ at: (t) => [0.8 * t], signal, name: "car" }] }, 'The source "car" at (1.00'],
    [{ receivers: { ear: (t) => [Math.abs(t - 1) < 0.01 ? 2 : 0.9] } }, 'receiver "ear" at (2) is outside the domain'],
    [{ receivers: { ear: (t) => t } }, 'The place of the receiver "ear" failed at t = 0: it must return a list of 1'],
    [{ receivers: { ear: (t) => [t > 1 ? NaN : 0.9] } }, 'The place of the receiver "ear" failed at t = 1.00'],
    [{ receivers: { ear: "here" } }, "or (t) => such a list"],
  ];
  for (const [change, message] of cases) {
    await assertRejects(() => simulate(pipe({ ...change, outputs: [counter] })), Error, message);
  }
  assertEquals(steps, 0);
});

Deno.test("a source that outruns its sound, or passes a receiver, gets a warning", async () => {
  const warningOf = async (more) => (await simulate(pipe(more), { onWarning() {} })).warnings.join();
  const fast = { sources: [{ at: (t) => [1.2 * t - 0.9], signal }], time: { end: 1 } };
  assertStringIncludes(await warningOf(fast), "at least as fast as the speed of sound");
  assertStringIncludes(await warningOf({ receivers: { ear: [0.11] } }), "within a cell of the point source");
});

Deno.test("a checkpoint goes on with the same paths, and with no others", async () => {
  const spec = pipe({ receivers: { ear: (t) => [0.9 - 0.1 * t] }, time: { end: 0.8, step: 0.002 } });
  const { whole, resume } = await checkpointAt(0.4, spec);
  assertEquals((await run({ ...spec, resume })).receivers, whole.receivers);
  const changes = {
    sources: [[{ at: (t) => [0.31 * t - 0.2], signal }], [{ at: [-0.2], signal }]],
    receivers: [{ ear: (t) => [0.9 - 0.11 * t] }, { ear: [0.9] }],
  };
  for (const [key, values] of Object.entries(changes)) {
    for (const value of values) await assertRejects(() => run({ ...spec, [key]: value, resume }), Error, `${key} (`);
  }
});
