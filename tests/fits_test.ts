// The fits for reacting walls and for power-law attenuation, judged by formulas that are written out again here.
import { assert, assertAlmostEquals, assertEquals, assertLess, assertThrows } from "@std/assert";
import { type Admittance, admittanceAt, diffuseAbsorptionOf, reflectionAt } from "../plugins/fits/admittance.ts";
import { fitAdmittance } from "../plugins/fits/fit_admittance.ts";
import { fitRelaxation } from "../plugins/fits/fit_relaxation.ts";

const { PI, hypot, abs } = Math;
const air = { soundSpeed: 343, density: 1.2 };

const times = ([a, b]: number[], [c, d]: number[]) => [a * c - b * d, a * d + b * c];
const over = (z: number[], [c, d]: number[]) => times(z, [c, -d]).map((part) => part / (c * c + d * d));
const distance = ([a, b]: number[], [c, d]: number[]) => hypot(a - c, b - d);
const across = ([low, high]: readonly number[]) =>
  Array.from({ length: 700 }, (_, k) => low * (high / low) ** (k / 699));

/** Paris's integral, by the midpoint rule in the cosine of the angle. */
function diffuse([re, im]: number[]): number {
  let sum = 0;
  for (let m = 0.00025; m < 1; m += 0.0005) sum += (1 - hypot(...over([m - re, -im], [m + re, im])) ** 2) * m / 1000;
  return sum;
}

function assertPassiveAndSlow({ constant, branches }: Admittance, top: number) {
  assert(constant >= 0 && branches.length <= 6);
  for (const { gain, width, frequency } of branches) {
    assert(gain >= 0 && width > 0 && frequency >= 0 && Math.max(width, frequency) <= 2 * top);
  }
  assertLess(branches.reduce((sum, { gain, width }) => sum + gain * width, 0) / (1 + constant), 2.2 * top);
}

Deno.test("a branch is g b s / (s² + b s + ω²) with s = iω, and the closed form is Paris's integral", () => {
  const wall = { constant: 0.1, branches: [{ gain: 0.8, width: 3, frequency: 5 }] };
  const [re, im] = over([0, 0.8 * 3 * 2], [25 - 4, 3 * 2]);
  assertLess(distance(admittanceAt(wall, 2), [0.1 + re, im]), 1e-15);
  assertEquals(admittanceAt(wall, 0), [0.1, 0]);
  assertLess(distance(reflectionAt(wall, 5), [0.1 / 1.9, 0]), 1e-15);
  for (const y of [[0.64, 0], [0.05, 0.3], [3, -2]] as [number, number][]) {
    assertAlmostEquals(diffuseAbsorptionOf(y), diffuse(y), 1e-6);
  }
});

Deno.test("a porous layer is fitted within 0.03 of Miki's, and the misfit is the true one", () => {
  const band = [50, 4000] as const;
  for (const [depth, resistivity] of [[0.05, 1e4], [0.2, 5e3]]) {
    const fit = fitAdmittance({ porous: { depth, resistivity }, band }, air);
    assertPassiveAndSlow(fit, 4000);
    const misses = across(band).map((f) => {
      const x = f / resistivity;
      const [a, b] = [1 + 0.109 * x ** -0.618, -0.160 * x ** -0.618].map((part) => part * 2 * PI * f * depth / 343);
      const cotangent = over([Math.sin(2 * a), -Math.sinh(2 * b)], [Math.cosh(2 * b) - Math.cos(2 * a), 0]);
      const [re, im] = times([0, -1], times([1 + 0.070 * x ** -0.632, -0.107 * x ** -0.632], cotangent));
      return distance(reflectionAt(fit, f), over([re - 1, im], [re + 1, im]));
    });
    assertLess(fit.misfit, 0.03);
    assertAlmostEquals(Math.max(...misses), fit.misfit, 1e-3);
  }
});

Deno.test("octave bands are fitted within 0.02, and a hard wall within a tenth of its absorption", () => {
  for (
    const values of [[0.08, 0.24, 0.57, 0.69, 0.71, 0.73], [0.2, 0.65, 1, 1.05, 0.95, 0.9], [0.02, 0.02, 0.03, 0.05]]
  ) {
    const fit = fitAdmittance({ absorption: Object.fromEntries(values.map((value, k) => [125 * 2 ** k, value])) }, air);
    assertPassiveAndSlow(fit, fit.band[1]);
    assertLess(fit.misfit, 0.02);
    values.forEach((value, k) => {
      assertAlmostEquals(diffuse(admittanceAt(fit, 125 * 2 ** k)), Math.min(value, 0.95), Math.min(0.02, value / 10));
    });
  }
  assertLess(fitAdmittance({ absorption: { 500: 0 } }, air).constant, 1e-4);
});

Deno.test("a mass on a spring is one branch, from a function or from a table", () => {
  const impedance = (f: number) => [200, 0.5 * 2 * PI * f - 2e6 / (2 * PI * f)];
  const table = Object.fromEntries([63, 125, 250, 500, 1000].map((f) => [f, impedance(f)]));
  for (const wall of [{ impedance, band: [50, 2000] as const }, { impedance: table }]) {
    const fit = fitAdmittance(wall, air);
    const [{ gain, width, frequency }, ...others] = fit.branches;
    assertEquals(others, []);
    assertAlmostEquals(gain / (1.2 * 343 / 200), 1, 0.03);
    assertAlmostEquals(width / (200 / PI), 1, 0.03);
    assertAlmostEquals(frequency / (1000 / PI), 1, 0.01);
    assertEquals(fitAdmittance(wall, air), fit);
  }
  assertEquals(fitAdmittance({ impedance: table, band: [20, 600] }, air).band, [63, 600]);
});

Deno.test("a wall that gives out energy gets a passive fit and a large misfit, and a bad one is refused", () => {
  const active = fitAdmittance({ impedance: () => [-100, 0], band: [100, 200] }, air);
  assertPassiveAndSlow(active, 200);
  assertLess(0.6, active.misfit);
  assertThrows(() => fitAdmittance({}, air), Error, "exactly one");
  assertThrows(() => fitAdmittance({ absorption: { 125: 30 } }, air), Error, "from 0 to 1.5");
  assertThrows(() => fitAdmittance({ porous: { depth: 0.1, resistivity: 1e4 } }, air), Error, 'needs "band"');
  assertThrows(() => fitAdmittance({ porous: { depth: 0, resistivity: 1 }, band: [1, 2] }, air), Error, '"depth"');
  assertThrows(() => fitAdmittance({ impedance: () => [NaN, 0], band: [1, 2] }, air), Error, "frequency 1 ");
  assertThrows(() => fitAdmittance({ impedance: { 5: [1, 0] }, band: [1, 2] }, air), Error, "no row");
});

Deno.test("a power law is fitted within 5% over a decade by three terms, at the stated speed", () => {
  const band = [3e5, 3e6] as const;
  for (const exponent of [0, 0.5, 1, 1.1, 1.5, 2]) {
    const { rates, strengths, soundSpeed, misfit } = fitRelaxation({ nepers: 6, frequency: 1e6, exponent, band }, 1540);
    assertLess(rates.length, 4);
    assert(strengths.every((strength) => strength >= 0) && rates.every((rate) => rate > 0 && rate <= 8 * PI * 3e6));
    /** The wavenumber of a wave that goes as exp(ikx − iωt). */
    const wavenumber = (f: number) => {
      const terms = rates.map((rate, m) => over([strengths[m] * rate, 0], [rate, -2 * PI * f]));
      const [re, im] = terms.reduce((sum, term) => [sum[0] + term[0], sum[1] + term[1]], [1, 0]);
      const size = 2 * PI * f / soundSpeed * Math.sqrt(hypot(re, im));
      return [size * Math.cos(Math.atan2(im, re) / 2), size * Math.sin(Math.atan2(im, re) / 2)];
    };
    assertAlmostEquals(2 * PI * 1e6 / wavenumber(1e6)[0], 1540, 1e-9);
    const errors = across(band).map((f) => abs(wavenumber(f)[1] / (6 * (f / 1e6) ** exponent) - 1));
    assertLess(misfit, 0.05);
    assertAlmostEquals(Math.max(...errors), misfit, 1e-4);
  }
  assertEquals(fitRelaxation({ nepers: 0, frequency: 1, exponent: 1 }, 3).rates, []);
  assertThrows(() => fitRelaxation({ nepers: 1, frequency: 1, exponent: 2.5 }, 1), Error, "at most 2");
});
