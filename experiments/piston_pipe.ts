/**
 * A piston pushes into a round pipe of curved hexahedra, and the mesh moves with it. With c = ρ = 1 and the piston at
 * Z(t), the wave is p = w = Z′(T), where T − Z(T) = t − z: it left from where the piston then was. A piston that
 * only pretends to move would give Z′(t − z).
 *
 *     deno run experiments/piston_pipe.ts
 *     deno run experiments/piston_pipe.ts --degree 2
 *     deno run --allow-read --allow-write experiments/piston_pipe.ts --out out --output vtu:directory=out,every=0.1
 */
import bytes from "../meshes/pipe_hex2.msh" with { type: "bytes" };
import { draw, encodePng, type Fields, type Point, type Spec } from "../mod.ts";
import { chart, defineExperiment, describe, main, out } from "./lib/mod.ts";

const TOP_SPEED = 0.3;
const DURATION = 1.2;
const MICROPHONE = [0.3, 0.2, 0.4];

/** The stroke's phase, from 0 to π. */
const phase = (t: number) => Math.PI * Math.max(0, Math.min(1, t / DURATION));
const speed = (t: number) => TOP_SPEED * Math.sin(phase(t)) ** 4;

/** The integral of `speed`. */
function stroke(t: number): number {
  const s = phase(t);
  return TOP_SPEED * DURATION / Math.PI * (3 * s / 8 - Math.sin(2 * s) / 4 + Math.sin(4 * s) / 32);
}

function exact([, , z]: Point, t: number): Fields {
  let sent = t - z;
  // Each pass shrinks the error by the piston's Mach number at least.
  for (let pass = 0; pass < 30; pass++) sent = t - z + stroke(sent);
  return { p: speed(sent), w: speed(sent) };
}

export const pistonPipe: Spec = {
  mesh: { type: "gmsh", bytes },
  basis: { type: "polynomial", degree: 4 },
  motion: {
    shapes: ([, , Z]) => [1 - Z],
    directions: (t) => [[0, 0, stroke(t)]],
    rates: (t) => [[0, 0, speed(t)]],
  },
  flux: "upwind",
  boundaries: { bottom: "rigid", wall: "rigid", top: "absorbing" },
  exact,
  receivers: { microphone: MICROPHONE },
  time: { end: 1.35 },
};

export const experiment = defineExperiment({
  title: "A piston in a pipe",
  flags: { out },
  without: ["equation", "shape", "cells", "motion", "boundary"],
  async run({ configure, simulate, save }) {
    const spec = configure(pistonPipe);
    const { receivers: { microphone: { time, p } }, unknowns, steps, seconds, error, snapshot } = await simulate(spec);
    const theory = time.map((t) => exact(MICROPHONE, t).p);
    const unmoved = time.map((t) => speed(t - MICROPHONE[2]));
    const miss = (other: number[]) => p.reduce((most, q, k) => Math.max(most, Math.abs(q - other[k])), 0) / TOP_SPEED;
    await save(
      "piston_pipe.png",
      () => encodePng(draw(snapshot, { slice: { axis: "y", at: 0.2 }, mesh: true, height: 400 })),
    );
    await save("piston_pipe.svg", () =>
      chart({
        title: "A piston's wave at the microphone",
        x: { title: "time" },
        y: { title: "pressure" },
        series: [
          { name: "microphone", x: time, y: p },
          { name: "theory", x: time, y: theory, style: "dashed" },
          { name: "theory for a piston that stays", x: time, y: unmoved, style: "dashed" },
        ],
      }));
    return {
      ...describe(spec),
      unknowns,
      steps,
      seconds,
      pressureError: error.p,
      largestDifferenceOverPeak: { fromTheory: miss(theory), fromPistonThatStays: miss(unmoved) },
    };
  },
});

if (import.meta.main) await main(experiment);
