/**
 * The Doppler shift, in air and SI units. A tone burst runs down a pipe to a mirror (p = 0) that moves away at Mach
 * number m. The echo's frequency and amplitude are the burst's times (1 − m)/(1 + m), and its sign is flipped.
 *
 *     deno run experiments/doppler.ts
 *     deno run experiments/doppler.ts --speed -100
 *     deno run --allow-read --allow-write experiments/doppler.ts --out out --output wav:path=out/echo.wav
 */
import { type Fields, type Point, type Spec, toneBurst } from "../mod.ts";
import { chart, defineExperiment, describe, flag, main, out } from "./lib/mod.ts";

const SOUND_SPEED = 343;
const DENSITY = 1.2;
const LENGTH = 3;
const MICROPHONE = 0.5;
const FREQUENCY = 1000;
const CYCLES = 6;
const burst = toneBurst({ frequency: FREQUENCY, cycles: CYCLES });

const shift = (speed: number) => (SOUND_SPEED - speed) / (SOUND_SPEED + speed);

/** When the echo of what entered the pipe at `sent` reaches the microphone. */
function echoTime(speed: number, sent: number): number {
  const reflected = (LENGTH + SOUND_SPEED * sent) / (SOUND_SPEED - speed);
  return reflected + (LENGTH + speed * reflected - MICROPHONE) / SOUND_SPEED;
}

function waves(forward: number, backward: number): Fields {
  return { p: forward + backward, u: (forward - backward) / (DENSITY * SOUND_SPEED) };
}

function exact(speed: number, [x]: Point, t: number): Fields {
  const sent = shift(speed) * (t + (x - LENGTH) / SOUND_SPEED) - LENGTH / SOUND_SPEED;
  return waves(burst(t - x / SOUND_SPEED), -shift(speed) * burst(sent));
}

export function doppler(speed: number): Spec {
  return {
    equation: { type: "acoustics", soundSpeed: SOUND_SPEED, density: DENSITY },
    mesh: { type: "box", shape: "line", cells: 50, min: [0], max: [LENGTH] },
    basis: { type: "polynomial", degree: 5 },
    motion: {
      type: "custom",
      position: ([X], t) => [X * (1 + speed * t / LENGTH)],
      velocity: ([X]) => [X * speed / LENGTH],
    },
    flux: "upwind",
    boundaries: { xmin: { type: "prescribed", state: (_, t) => waves(burst(t), 0) }, xmax: "pressure-release" },
    receivers: { microphone: [MICROPHONE] },
    time: { end: echoTime(speed, (CYCLES + 1) / FREQUENCY) },
  };
}

/** A burst's frequency, from its zeros, and its amplitude, from ∫p² dt = (3/16) amplitude² · duration. */
function measure(time: number[], p: number[]): { frequency: number; amplitude: number } {
  const peak = p.reduce((most, value) => Math.max(most, Math.abs(value)), 0);
  const loud = (value: number) => Math.abs(value) > peak / 3;
  const zeros: number[] = [];
  let exposure = 0;
  for (let k = 1, first = p.findIndex(loud), last = p.findLastIndex(loud); k < p.length; k++) {
    const step = time[k] - time[k - 1];
    exposure += step * (p[k] ** 2 + p[k - 1] ** 2) / 2;
    if (k > first && k <= last && p[k] < 0 !== p[k - 1] < 0) zeros.push(time[k] - step * p[k] / (p[k] - p[k - 1]));
  }
  const frequency = (zeros.length - 1) / (2 * (zeros.at(-1)! - zeros[0]));
  return { frequency, amplitude: Math.sqrt(16 / 3 * exposure * frequency / CYCLES) };
}

export const experiment = defineExperiment({
  title: "The Doppler shift off a moving mirror",
  flags: { speed: flag.number("the mirror's speed away from the microphone, in m/s"), out },
  defaults: { speed: 34.3 },
  without: ["equation", "shape", "motion", "boundary", "end"],
  async run({ flags, configure, simulate, save }) {
    const speed = flags.speed!;
    if (Math.abs(speed) > 170) throw new Error(`--speed takes -170 to 170 m/s, which suits the pipe; got ${speed}`);
    const spec = configure(doppler(speed));
    const { time, p } = (await simulate(spec)).receivers.microphone;
    const start = time.findIndex((t) => t > echoTime(speed, -1 / FREQUENCY));
    const echo = measure(time.slice(start), p.slice(start));
    const theory = time.map((t) => exact(speed, [MICROPHONE], t).p);
    const x = time.map((t) => 1000 * t);
    await save("doppler.svg", () =>
      chart({
        title: `A burst and its echo from a mirror at ${speed} m/s`,
        x: { title: "time (ms)" },
        y: { title: "pressure (Pa)" },
        series: [{ name: "microphone", x, y: p }, { name: "theory", x, y: theory, style: "dashed" }],
      }));
    return {
      ...describe(spec),
      largestPressureError: p.reduce((most, value, k) => Math.max(most, Math.abs(value - theory[k])), 0),
      echo: [
        { quantity: "frequency (Hz)", measured: echo.frequency, theory: FREQUENCY * shift(speed) },
        { quantity: "amplitude (Pa)", measured: echo.amplitude, theory: shift(speed) },
      ],
    };
  },
});

if (import.meta.main) await main(experiment);
