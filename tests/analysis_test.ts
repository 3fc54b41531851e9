// Each analysis, on signals whose answer is known in closed form.
import { assert, assertAlmostEquals, assertEquals, assertLess, assertThrows } from "@std/assert";
import {
  convolve,
  gaussianPulse,
  impulseResponse,
  resample,
  reverberation,
  ricker,
  simulate,
  soundLevel,
  spectrum,
  transfer,
} from "../mod.ts";

const { PI, sin, cos, exp, sqrt, log10, hypot, abs } = Math;

/** Options under which a warning fails the test. */
const quiet = {
  onWarning(message: string) {
    throw new Error(`Unexpected warning: ${message}`);
  },
};

function warningsOf(action: (options: typeof quiet) => unknown): string {
  const warnings: string[] = [];
  action({ onWarning: (message) => warnings.push(message) } as typeof quiet);
  return warnings.join("\n");
}

/** Numbers between −1 and 1 from the generator of Park and Miller. */
function noise(seed: number): () => number {
  return () => 2 * (seed = seed * 16807 % 2147483647) / 2147483647 - 1;
}

function evenTimes(end: number, steps: number): number[] {
  return Array.from({ length: steps + 1 }, (_, k) => end * k / steps);
}

/** Steps that vary at random from 0.4 to 1.6 of their mean. */
function unevenTimes(end: number, steps: number): number[] {
  const random = noise(7);
  return evenTimes(end, steps).map((t, k) => k % steps === 0 ? t : t + 0.3 * random() * end / steps);
}

Deno.test("a spectrum converges at eighth order on uneven steps, ends included", () => {
  // The integral of exp(st) from 0 to 1 is (exp(s) − 1)/s, here with s = −9 − iω.
  const omega = 2 * PI * 2.3;
  const top = [exp(-9) * cos(omega) - 1, -exp(-9) * sin(omega)];
  const exact = [-9 * top[0] - omega * top[1], omega * top[0] - 9 * top[1]].map((x) => x / (81 + omega ** 2));
  const [coarse, fine] = [20, 80].map((steps) => {
    const time = unevenTimes(1, steps);
    const [[re, im]] = spectrum(time, time.map((t) => exp(-9 * t)), [2.3], quiet);
    return hypot(re - exact[0], im - exact[1]);
  });
  assertLess(fine, 1e-11);
  assertLess(fine, coarse / 4 ** 7);
});

Deno.test("a spectrum holds at three even samples a period, from any start, with a last step of almost nothing", () => {
  const time = [...evenTimes(4, 240), 4 + 1e-13].map((t) => t + 1);
  const values = time.map((t) => exp(-(((t - 3.0125) / 0.3) ** 2)) * cos(2 * PI * 20 * (t - 3.0125)));
  const [[re, im]] = spectrum(time, values, [20], quiet);
  assertAlmostEquals(re, 0, 1e-5);
  assertAlmostEquals(im, -0.15 * sqrt(PI), 1e-5);
});

Deno.test("a Hann window shows a weak tone beside a strong one", () => {
  const time = evenTimes(1, 2000);
  const values = time.map((t) => sin(2 * PI * 100.3 * t) + 1e-3 * sin(2 * PI * 140.7 * t));
  const [weak] = spectrum(time, values, [140.7], { window: "hann", ...quiet });
  assertAlmostEquals(2 * hypot(...weak), 1e-3, 1e-5);
});

Deno.test("a spectrum says when the record is too short or too coarse, and refuses a bad one", () => {
  const time = evenTimes(1, 100);
  assert(/too short.*0\.2/.test(warningsOf((options) => spectrum(time, time, [0.2], options))));
  assert(/up to 50, and not.*70/.test(warningsOf((options) => spectrum(time, time, [70], options))));
  assertThrows(() => spectrum([0, 1], [1], [1]), Error, '"time" has 2');
  assertThrows(() => spectrum([0, 1, 1], [1, 2, 3], [1]), Error, "time[2]");
  assertThrows(() => spectrum([0, 1], [1, NaN], [1]), Error, "values[1] is NaN");
  assertThrows(() => spectrum([0, 1], [1, 2], 5 as never), Error, '"frequencies"');
  assertThrows(() => spectrum([0], [1], [1]), Error, "too short");
});

Deno.test("resampling keeps what the rate can hold, and removes the rest", () => {
  const time = unevenTimes(1, 8000).map((t) => t + 2);
  const kept = (t: number) => sin(2 * PI * 150 * t + 1);
  const down = resample(time, time.map((t) => kept(t) + sin(2 * PI * 260 * t)), 500);
  assertEquals([down.time.length, down.time[0], down.time[500]], [501, 2, 3]);
  for (let k = 40; k < 460; k++) assertAlmostEquals(down.values[k], kept(down.time[k]), 2e-5);
  const up = resample(time, time.map(kept), 20000);
  up.values.forEach((value, k) => assertAlmostEquals(value, kept(up.time[k]), 1e-8));
  const line = resample(time, time, 3);
  line.values.forEach((value, k) => assertAlmostEquals(value, 2 + k / 3, 1e-10));
  assertThrows(() => resample(time, time, 0.5), Error, "too short");
  assertThrows(() => resample(time, time, 1e12), Error, "too long");
});

const source = ricker({ frequency: 200 });
const twoEchoes = (t: number) => 2 * source(t - 0.01) - 0.5 * source(t - 0.033);

function echoError([re, im]: number[], frequency: number): number {
  const omega = 2 * PI * frequency;
  return hypot(
    re - 2 * cos(omega * 0.01) + 0.5 * cos(omega * 0.033),
    im + 2 * sin(omega * 0.01) - 0.5 * sin(omega * 0.033),
  );
}

Deno.test("the transfer function of two echoes is the sum of their delays", () => {
  const time = unevenTimes(0.06, 900);
  const frequencies = [30, 111, 250, 480];
  for (const drive of [source, time.map(source)]) {
    const response = transfer(time, time.map(twoEchoes), drive, frequencies, quiet);
    frequencies.forEach((frequency, k) => assertLess(echoError(response[k], frequency), 1e-6));
  }
  const short = unevenTimes(0.041, 900);
  assert(warningsOf((options) => transfer(short, short.map(twoEchoes), source, [200], options)).includes("too short"));
  const weak = warningsOf((options) => transfer(time, time.map(twoEchoes), source, [200, 900], options));
  assert(weak.includes("did not excite the frequency 900"));
  assertThrows(() => transfer(time, time, () => 0, [1]), Error, "zero throughout");
});

Deno.test("an impulse response has the echoes' spectrum in its band, and plays another signal", () => {
  const time = unevenTimes(0.06, 900);
  const response = impulseResponse(time, time.map(twoEchoes), source, { rate: 4000, ...quiet });
  // The Ricker spectrum x² exp(1 − x²) is 30 dB down at x = 0.1085 and 2.51.
  assertAlmostEquals(response.band[0], 21.7, 4);
  assertAlmostEquals(response.band[1], 502, 4);
  for (const frequency of [40, 111, 250, 480]) {
    assertLess(echoError(spectrum(response.time, response.values, [frequency], quiet)[0], frequency), 2e-3);
  }
  const played = (t: number) => exp(-(((t - 0.05) / 0.01) ** 2)) * sin(2 * PI * 260 * t);
  const dry = evenTimes(3, 24000);
  const heard = convolve(response.time, response.values, { time: dry, values: dry.map((t) => played(t % 1)) });
  heard.time.forEach((t, k) => {
    const local = t < 3 ? t % 1 : 1;
    assertAlmostEquals(heard.values[k], 2 * played(local - 0.01) - 0.5 * played(local - 0.033), 1e-3);
  });
  const wide = warningsOf((options) =>
    impulseResponse(time, time.map(twoEchoes), source, { band: [50, 900], ...options })
  );
  assert(wide.includes("did not excite"));
  assertThrows(() => impulseResponse(time, time, source, { band: [0, 1e5] }), Error, "up to");
});

Deno.test("levels: one pascal is 93.98 dB, and each tone is in its own band", () => {
  const time = unevenTimes(0.5, 12000);
  const values = time.map((t) => Math.SQRT2 * (sin(2 * PI * 1000 * t) + 0.1 * sin(2 * PI * 250 * t)));
  const onePascal = 20 * log10(1 / 20e-6);
  for (const width of ["octave", "third"] as const) {
    const { overall, bands } = soundLevel(time, values, { bands: width, ...quiet });
    const levels = Object.fromEntries(bands.map(({ frequency, level }) => [frequency, level]));
    assertAlmostEquals(overall, onePascal + 10 * log10(1.01), 1e-4);
    assertAlmostEquals(levels[1000], onePascal, 0.02);
    assertAlmostEquals(levels[250], onePascal - 20, 0.05);
    assertLess(levels[63], onePascal - 40);
    assertEquals(315 in levels, width === "third");
  }
  assert(warningsOf((options) => soundLevel(time, values, { frequencies: [4], ...options })).includes("too short"));
  assert(warningsOf((options) => soundLevel([0, 1, 2], [0, 1, 2], options)).includes("too short"));
  const pulse = time.map(gaussianPulse({ width: 0.01 }));
  assert(warningsOf((options) => soundLevel(time, pulse, { frequencies: [2000], ...options })).includes("not excited"));
});

/** A tone in each of three octaves, with its reverberation time. */
const MODES = [[125, 1.2], [500, 0.8], [2000, 0.5]];
const ringing = (t: number) =>
  t < 0 ? 0 : MODES.reduce((sum, [frequency, time]) => sum + 10 ** (-3 * t / time) * sin(2 * PI * frequency * t), 0);

Deno.test("exponential decays give their own times and clarity, band by band", () => {
  const time = unevenTimes(1.2, 24000);
  const { bands } = reverberation(time, time.map((t) => ringing(t - 0.02)), {
    frequencies: [125, 500, 2000],
    ...quiet,
  });
  bands.forEach(({ edt, t20, t30, c80 }, k) => {
    const expected = MODES[k][1];
    assertAlmostEquals(edt / expected, 1, 0.01);
    assertAlmostEquals(t20 / expected, 1, 0.003);
    assertAlmostEquals(t30 / expected, 1, 0.003);
    assertAlmostEquals(c80, 10 * log10(10 ** (6 * 0.08 / expected) - 1), 0.15);
  });
});

Deno.test("decaying noise gives its time above a floor of noise", () => {
  const random = noise(3);
  const time = evenTimes(2, 32000);
  const values = time.map((t) => random() * 10 ** (-3 * t / 0.7) + 2e-3 * random());
  const { overall, bands } = reverberation(time, values, quiet);
  assertEquals(bands.map(({ frequency }) => frequency), [63, 125, 250, 500, 1000, 2000, 4000]);
  for (const { t30 } of [overall, ...bands.slice(4)]) assertAlmostEquals(t30, 0.7, 0.03);
});

Deno.test("reverberation gives no figure that the record cannot support", () => {
  const time = evenTimes(1.5, 12000);
  const mode = (t: number) => 10 ** (-3 * t / 1.2) * sin(2 * PI * 125 * t);
  const options = { frequencies: [125, 2000, 8000], onWarning() {} };
  const { bands, warnings } = reverberation(time, time.map((t) => t < 0.85 ? mode(t) : 0), options);
  assertAlmostEquals(bands[0].t20, 1.2, 0.01);
  assertEquals(bands.map(({ t30 }) => t30), [NaN, NaN, NaN]);
  for (const cause of [/too short.*T30 in the band at 125/, /2000 was not excited/, /8000 is too high/]) {
    assert(cause.test(warnings.join("\n")), String(cause));
  }
  const steady = reverberation(time, time.map((t) => sin(2 * PI * 125 * t)), options);
  assertEquals([steady.bands[0].edt, steady.overall.c80], [NaN, NaN]);
});

Deno.test("a recording that is cut off still gives its reverberation time through the impulse response", () => {
  const time = evenTimes(0.7, 2800);
  const random = noise(11);
  const values = time.map(() => 0);
  const pulse = time.slice(0, 80).map(source);
  time.forEach((delay, first) => {
    const echo = random() * 10 ** (-3 * delay / 0.75);
    pulse.forEach((value, k) => first + k < values.length && (values[first + k] += echo * value));
  });
  const response = impulseResponse(time, values, source, quiet);
  const { bands } = reverberation(response.time, response.values, { frequencies: [250], ...quiet });
  assertLess(abs(bands[0].t30 - 0.75), 0.06);
});

Deno.test("a simulated tube decays as the reflection of its ends says, in the octaves that its source fills", async () => {
  const reflection = 0.8;
  const { receivers } = await simulate({
    equation: { type: "acoustics", soundSpeed: 343, density: 1.2 },
    mesh: { type: "box", shape: "line", cells: 10 },
    basis: { type: "polynomial", degree: 4 },
    boundaries: { default: { type: "impedance", impedance: 343 * 1.2 * (1 + reflection) / (1 - reflection) } },
    sources: [{ at: [0.31], signal: source }],
    receivers: { microphone: [-0.77] },
    time: { end: 0.2 },
  });
  const response = impulseResponse(receivers.microphone.time, receivers.microphone.p, source, quiet);
  const { bands } = reverberation(response.time, response.values, { onWarning() {} });
  assertEquals(bands.at(-1)!.frequency, 500);
  // The tube is 2 long, and the sound loses −20 log₁₀ R decibels each time that it has run that far.
  for (const { t30 } of bands.slice(-2)) assertAlmostEquals(t30 / (-3 * 2 / 343 / log10(reflection)), 1, 0.02);
});
