import { assertAlmostEquals, assertEquals, assertLess, assertThrows } from "@std/assert";
import { gaussianPulse, ricker, type Signal, sweep, tone, toneBurst } from "../mod.ts";

/** The midpoint rule from 0 to `end`. */
function integral(signal: Signal, end: number): number {
  const n = 4000;
  return Array.from({ length: n }, (_, k) => signal((k + 0.5) * end / n)).reduce((a, b) => a + b) * end / n;
}

Deno.test("a tone is silent, then a sine", () => {
  const signal = tone({ frequency: 50, amplitude: 3, delay: 0.1 });
  assertEquals(signal(0.099), 0);
  assertAlmostEquals(signal(0.105), 3, 1e-12);
  assertAlmostEquals(signal(10.115), -3, 1e-12);
});

Deno.test("a ramped tone has half its size midway, and then all of it", () => {
  const signal = tone({ frequency: 1, ramp: 2.5 });
  assertAlmostEquals(signal(1.25), 0.5, 1e-14);
  assertAlmostEquals(signal(3.25), 1, 1e-14);
});

Deno.test("a tone burst has a Hann window's energy, and is zero outside it", () => {
  const signal = toneBurst({ frequency: 2, cycles: 6, amplitude: 2, delay: 1 });
  assertEquals([signal(0.9), signal(4), signal(4.1)].map(Math.abs), [0, 0, 0]);
  // The mean of sin⁴ is 3/8, and that of the carrier's square ½.
  assertAlmostEquals(integral((t) => signal(t) ** 2, 5), 4 * 3 * 3 / 16, 1e-9);
});

Deno.test("a Gaussian pulse starts from silence and has the area width · √π", () => {
  const signal = gaussianPulse({ width: 0.2, amplitude: -2 });
  assertLess(Math.abs(signal(0)), 1e-10);
  assertEquals(signal(1), -2);
  assertAlmostEquals(integral(signal, 2), -0.4 * Math.sqrt(Math.PI), 1e-10);
});

Deno.test("a Ricker wavelet has no area, and its spectrum peaks at its frequency", () => {
  const signal = ricker({ frequency: 3 });
  const spectrum = (f: number) => integral((t) => signal(t) * Math.cos(2 * Math.PI * f * (t - 0.5)), 1);
  assertEquals(signal(0.5), 1);
  assertAlmostEquals(spectrum(0), 0, 1e-8);
  for (const f of [2.97, 3.03]) assertLess(spectrum(f), spectrum(3));
});

Deno.test("a sweep has the cycles of its law, and fades at both ends", () => {
  const options = { from: 10, to: 40, duration: 2, amplitude: 3, delay: 1 };
  // Halfway, the integral of 10 · 2^t is 10 / ln 2, and that of 10 + 15t is 17.5.
  assertAlmostEquals(sweep(options)(2), 3 * Math.sin(2 * Math.PI * 10 / Math.LN2), 1e-12);
  assertAlmostEquals(sweep({ ...options, law: "linear" })(2.01), 3 * Math.sin(2 * Math.PI * 17.75075), 1e-12);
  for (const t of [0.5, 1.0001, 2.9999, 3.5]) assertLess(Math.abs(sweep(options)(t)), 1e-5);
});

Deno.test("signals refuse bad options", () => {
  assertThrows(() => tone({ frequency: 0 }), Error, "above 0");
  assertThrows(() => tone(440 as never), Error, "must be an object");
  assertThrows(() => toneBurst({ frequency: 1, cycles: -1 }), Error, '"cycles"');
  assertThrows(() => gaussianPulse({} as never), Error, 'needs "width"');
  assertThrows(() => ricker({ frequency: 1, amplitude: NaN }), Error, '"amplitude"');
  assertThrows(() => ricker({ frequency: 1, width: 1 } as never), Error, 'Unknown option "width"');
});
