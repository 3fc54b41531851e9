/**
 * A plane tone meets a cylinder that swings to and fro in open air. The echo gains sidebands at the tone's frequency
 * plus and minus that of the swing. They are compared with the series to first order in the swing, and the tone itself
 * with the series for a cylinder at rest. The sound speed and the density are 1.
 *
 *     deno run experiments/scattering.ts
 *     deno run --allow-write experiments/scattering.ts --wall pressure-release --swing 0.02 --out out
 */
import bytes from "../meshes/ring_tri3.msh" with { type: "bytes" };
import { draw, encodePng, type Recording, type Spec, spectrum } from "../mod.ts";
import { absolute, add, exp } from "./lib/complex.ts";
import { Cylinder, outgoing, SURFACES } from "./lib/cylinder.ts";
import { chart, defineExperiment, describe, flag, main, out } from "./lib/mod.ts";

const { PI, sin } = Math;

/** That of the mesh's body. */
const RADIUS = 0.5;
/** The frequencies of the wave and of the swing. No overtone of the swing falls on the tone or on a sideband. */
const TONE = 1;
const SHAKE = 0.4;
/** The microphones listen from when the start has died away, and long enough to tell lines 0.2 apart. */
const SETTLED = 10;
const END = 30;
const MICROPHONES = { "in front": [-1.5, 0], "aside": [0, 1.5], "slanting": [1.2, 1.2] };

type Wall = keyof typeof SURFACES;

/** A sine that sets in smoothly between the times 2 and 6. The wave enters the mesh 2 before it passes the origin. */
function setIn(frequency: number, t: number): number {
  return sin(PI / 2 * Math.max(0, Math.min(1, (t - 2) / 4))) ** 4 * sin(2 * PI * frequency * t);
}

export function scattering(wall: Wall, swing: number): Spec {
  return {
    mesh: { type: "gmsh", bytes },
    basis: { type: "polynomial", degree: 4 },
    motion: { type: "affine", translation: (t) => [swing * setIn(SHAKE, t), 0] },
    boundaries: { body: wall, far: "open" },
    incident: { direction: [1, 0], signal: (t) => setIn(TONE, t) },
    receivers: MICROPHONES,
    time: { end: END },
  };
}

/** The amplitude at each frequency, through a sin⁴ window over the settled part of a record. */
function amplitudes({ time, p }: Recording, frequencies: number[]): number[] {
  const span = END - SETTLED;
  const windowed = p.map((value, k) => value * sin(PI * Math.max(0, time[k] - SETTLED) / span) ** 4);
  return spectrum(time, windowed, frequencies).map((line) => 16 / 3 * absolute(line) / span);
}

export const experiment = defineExperiment({
  title: "Scattering from a cylinder that vibrates in open air",
  flags: {
    wall: flag.choice("the cylinder's surface", Object.keys(SURFACES)),
    swing: flag.positive("how far it moves each way; its radius is 0.5 and the wavelength 1"),
    out,
  },
  defaults: { wall: "rigid", swing: 0.01 },
  without: ["equation", "shape", "cells", "motion", "boundary", "end"],
  async run({ flags: { wall, swing }, configure, simulate, save }) {
    const spec = configure(scattering(wall as Wall, swing!));
    const { receivers, snapshot } = await simulate(spec);
    const cylinder = new Cylinder(RADIUS, SURFACES[wall as Wall]);
    const k = 2 * PI * TONE;
    const frequencies = [TONE - SHAKE, TONE, TONE + SHAKE];
    function expected(frequency: number, at: number[]): number {
      if (frequency === TONE) return absolute(add(exp([0, k * at[0]]), outgoing(cylinder.scattered(k), k, at)));
      const shifted = 2 * PI * frequency;
      return absolute(outgoing(cylinder.sideband(k, shifted, swing!), shifted, at));
    }
    const lines = Object.entries(MICROPHONES).flatMap(([microphone, at]) =>
      amplitudes(receivers[microphone], frequencies).map((amplitude, line) => {
        const frequency = frequencies[line];
        const theory = expected(frequency, at);
        return { microphone, frequency, amplitude, theory, ratio: amplitude / theory };
      })
    );
    await save("scattering.png", () => encodePng(draw(snapshot, { title: "Pressure at t = {t}" })));
    await save("scattering.svg", () => {
      const sweep = Array.from({ length: 381 }, (_, i) => 0.1 + i / 200);
      const decibels = (amplitude: number) => Math.max(-90, 20 * Math.log10(amplitude));
      const theory = lines.slice(0, frequencies.length).map((line) => decibels(line.theory));
      return chart({
        title: "The sound in front of a vibrating cylinder",
        subtitle: `a tone of frequency ${TONE}; the ${wall} cylinder swings by ${swing} at the frequency ${SHAKE}`,
        x: { title: "frequency" },
        y: { title: "dB over the incident wave" },
        series: [
          { name: "simulated", x: sweep, y: amplitudes(receivers["in front"], sweep).map(decibels) },
          { name: "theory", x: frequencies, y: theory, style: "rings" },
        ],
      });
    });
    return {
      ...describe(spec),
      lines,
      largestRelativeError: Math.max(...lines.map(({ ratio }) => Math.abs(ratio - 1))),
      "theory leaves out terms of about": (k * swing!) ** 2,
    };
  },
});

if (import.meta.main) await main(experiment);
