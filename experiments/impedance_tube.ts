/**
 * An impedance tube measures a porous layer, as ISO 10534-2 does: the ratio of the spectra at two microphones gives the
 * sample's reflection. That is compared with the wall's fit, and with Miki's formulas for the layer.
 *
 *     deno run experiments/impedance_tube.ts
 *     deno run --allow-write experiments/impedance_tube.ts --depth 0.1 --resistivity 20000 --out out
 */
import { type Complex, ricker, type Spec, transfer } from "../mod.ts";
import { absolute, add, divide, exp, multiply, subtract } from "./lib/complex.ts";
import { chart, defineExperiment, describe, flag, main, out } from "./lib/mod.ts";

const AIR = { soundSpeed: 343, density: 1.2 };
const BAND = [100, 3000] as const;
/** The microphones' distances from the sample. They must be less than half a wavelength apart. */
const NEAR = 0.1;
const FAR = 0.14;

const pulse = ricker({ frequency: 1200 });

export function impedanceTube(depth: number, resistivity: number): Spec {
  return {
    equation: { type: "acoustics", ...AIR },
    mesh: { type: "box", shape: "line", cells: 40, min: [-1], max: [0] },
    basis: { type: "polynomial", degree: 4 },
    boundaries: {
      // The loudspeaker sends a pulse, and swallows what comes back.
      xmin: { type: "prescribed", state: (_, t) => ({ p: 2 * pulse(t) }) },
      xmax: { type: "reacting", porous: { depth, resistivity }, band: BAND },
    },
    receivers: { near: [-NEAR], far: [-FAR] },
    time: { end: 0.04 },
  };
}

/** The reflection of a layer on a rigid back, from Miki's impedance and wavenumber (1990). */
function mikiReflection(depth: number, resistivity: number, frequency: number): Complex {
  const ratio = frequency / resistivity;
  const impedance: Complex = [1 + 0.070 * ratio ** -0.632, -0.107 * ratio ** -0.632];
  const phase = 2 * Math.PI * frequency * depth / AIR.soundSpeed;
  const echo = exp([-2 * phase * 0.160 * ratio ** -0.618, -2 * phase * (1 + 0.109 * ratio ** -0.618)]);
  const surface = multiply(impedance, divide(add([1, 0], echo), subtract([1, 0], echo)));
  return divide(subtract(surface, [1, 0]), add(surface, [1, 0]));
}

/** The reflection at the sample, from the near microphone's spectrum over the far one's. */
function reflectionFrom(ratio: Complex, frequency: number): Complex {
  const k = 2 * Math.PI * frequency / AIR.soundSpeed;
  const arriving = exp([0, -k * (FAR - NEAR)]);
  const leaving = exp([0, k * (FAR - NEAR)]);
  return multiply(divide(subtract(ratio, arriving), subtract(leaving, ratio)), exp([0, 2 * k * FAR]));
}

export const experiment = defineExperiment({
  title: "A porous layer in an impedance tube",
  flags: {
    depth: flag.positive("the layer's depth, in m"),
    resistivity: flag.positive("its flow resistivity, in Pa·s/m²"),
    out,
  },
  defaults: { depth: 0.05, resistivity: 1e4 },
  without: ["equation", "shape", "boundary"],
  async run({ flags: { depth, resistivity }, configure, simulate, save }) {
    const spec = configure(impedanceTube(depth!, resistivity!));
    const { receivers: { near, far }, reacting, steps } = await simulate(spec);
    const fit = reacting!.xmax;
    const frequencies = Array.from({ length: 60 }, (_, k) => BAND[0] * (BAND[1] / BAND[0]) ** (k / 59));
    const measured = transfer(near.time, near.p, far.p, frequencies).map((h, k) => reflectionFrom(h, frequencies[k]));
    const miki = frequencies.map((frequency) => mikiReflection(depth!, resistivity!, frequency));
    const fitted = frequencies.map(fit.reflection);
    const missOf = (other: Complex[]) => Math.max(...measured.map((own, k) => absolute(subtract(own, other[k]))));
    const absorption = (reflections: Complex[]) => reflections.map((reflection) => 1 - absolute(reflection) ** 2);
    await save("impedance_tube.svg", () =>
      chart({
        title: "A porous layer in an impedance tube",
        subtitle: `${100 * depth!} cm deep, ${resistivity} Pa·s/m²`,
        x: { title: "Hz", log: true },
        y: { title: "absorption, head-on", range: [0, 1] },
        series: [
          { name: "tube", x: frequencies, y: absorption(measured), style: "dots" },
          { name: "fit", x: frequencies, y: absorption(fitted) },
          { name: "Miki", x: frequencies, y: absorption(miki), style: "dashed" },
        ],
      }));
    return {
      ...describe(spec),
      steps,
      fit: { branches: fit.branches.length, misfit: fit.misfit },
      largestErrorOfReflection: { fromTheFit: missOf(fitted), fromMiki: missOf(miki) },
    };
  },
});

if (import.meta.main) await main(experiment);
