/**
 * An ultrasound pulse through layers of tissue, in SI units. Each interface sends back an echo. At the pulse's
 * frequency, its size is the interface's reflection, times what the layers before it pass and absorb there and back.
 *
 *     deno run experiments/tissue_layers.ts
 *     deno run --allow-write experiments/tissue_layers.ts --out out
 */
import { type Point, type Spec, spectrum, toneBurst } from "../mod.ts";
import { chart, defineExperiment, describe, main, out } from "./lib/mod.ts";

const FREQUENCY = 2e6;
const CYCLES = 4;
const DURATION = CYCLES / FREQUENCY;
const burst = toneBurst({ frequency: FREQUENCY, cycles: CYCLES });

/** Round figures that are typical of each tissue. A layer ends at `to`, and loses `nepers` a metre at `FREQUENCY`. */
const LAYERS = [
  { name: "water", to: 0.005, density: 1000, soundSpeed: 1480, nepers: 0 },
  { name: "fat", to: 0.015, density: 950, soundSpeed: 1450, nepers: 12 },
  { name: "muscle", to: 0.025, density: 1050, soundSpeed: 1580, nepers: 25 },
  { name: "liver", to: 0.035, density: 1070, soundSpeed: 1600, nepers: 12 },
  { name: "bone", to: 0.04, density: 1900, soundSpeed: 3000, nepers: 200 },
].map((layer, k, all) => ({ ...layer, from: all[k - 1]?.to ?? 0, impedance: layer.density * layer.soundSpeed }));

const [water, ...tissues] = LAYERS;

/** When each interface's first echo starts at the probe, and its size at `FREQUENCY`. */
function echoes(): { name: string; delay: number; size: number }[] {
  let delay = 0;
  let passed = 1;
  return tissues.map((behind, k) => {
    const { name, from, to, soundSpeed, nepers, impedance } = LAYERS[k];
    const reflection = (behind.impedance - impedance) / (behind.impedance + impedance);
    delay += 2 * (to - from) / soundSpeed;
    passed *= Math.exp(-2 * nepers * (to - from));
    const size = passed * reflection;
    passed *= 1 - reflection ** 2;
    return { name: `${name} to ${behind.name}`, delay, size };
  });
}

export const tissueLayers: Spec = {
  equation: { type: "acoustics", soundSpeed: water.soundSpeed, density: water.density },
  mesh: { type: "box", shape: "line", cells: 200, min: [0], max: [0.04] },
  basis: { type: "polynomial", degree: 5 },
  regions: Object.fromEntries(tissues.map(({ name, from, to }) => [name, ([x]: Point) => from < x && x < to])),
  media: Object.fromEntries(tissues.map(({ name, density, soundSpeed, nepers }) => [
    name,
    { density, soundSpeed, attenuation: { nepers, frequency: FREQUENCY, exponent: 1.1 } },
  ])),
  boundaries: {
    xmin: { type: "prescribed", state: (_, t) => ({ p: burst(t), u: burst(t) / water.impedance }) },
    xmax: "absorbing",
  },
  receivers: { probe: [0] },
  time: { end: echoes().at(-1)!.delay + 2 * DURATION },
};

/** The size at `FREQUENCY` of the burst that starts at a time. */
function sizeAt(time: number[], p: number[], start: number): number {
  const gated = p.map((value, k) => Math.abs(time[k] - start - DURATION / 2) < DURATION ? value : 0);
  return Math.hypot(...spectrum(time, gated, [FREQUENCY])[0]);
}

export const experiment = defineExperiment({
  title: "An ultrasound pulse through layers of tissue",
  flags: { out },
  without: ["equation", "shape", "cells", "motion", "boundary", "end"],
  async run({ configure, simulate, save }) {
    const spec = configure(tissueLayers);
    const { time, p } = (await simulate(spec)).receivers.probe;
    const later = time.findIndex((t) => t > 2 * DURATION);
    const x = time.slice(later).map((t) => 1e6 * t);
    const expected = echoes();
    const theory = time.slice(later).map((t) => expected.reduce((sum, e) => sum + e.size * burst(t - e.delay), 0));
    await save("tissue_layers.svg", () =>
      chart({
        title: "Echoes from fat, muscle, liver and bone",
        x: { title: "time (µs)" },
        y: { title: "pressure / that of the pulse" },
        series: [{ name: "probe", x, y: p.slice(later) }, { name: "theory", x, y: theory, style: "dashed" }],
      }));
    return {
      ...describe(spec),
      echoes: expected.map(({ name, delay, size }) => {
        const measured = sizeAt(time, p, delay) / sizeAt(time, p, 0);
        return { interface: name, measured, theory: Math.abs(size), ratio: measured / Math.abs(size) };
      }),
    };
  },
});

if (import.meta.main) await main(experiment);
