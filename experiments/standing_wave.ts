/**
 * A standing sound wave in a box with p = 0 on its walls, while the mesh inside sways. In d dimensions,
 * p = cos(ωt) Π sin(πx_i) with ω = π√d.
 *
 *     deno run experiments/standing_wave.ts
 *     deno run experiments/standing_wave.ts --degree 6 --flux central --mass-inverse exact
 *     deno run experiments/standing_wave.ts --dimension 3 --cells 4
 */
import { draw, encodePng, type Fields, type Point, type Spec } from "../mod.ts";
import { defineExperiment, describe, dimension, main, out, simplexOf } from "./lib/mod.ts";

function exact(x: Point, t: number): Fields {
  const root = Math.sqrt(x.length);
  const phase = Math.PI * root * t;
  // The product of the sines, with a cosine in their place along one axis.
  const mode = (axis?: number) =>
    x.reduce((product, c, i) => product * (i === axis ? Math.cos : Math.sin)(Math.PI * c), 1);
  const velocity = x.map((_, axis) => ["uvw"[axis], -mode(axis) * Math.sin(phase) / root]);
  return { p: mode() * Math.cos(phase), ...Object.fromEntries(velocity) };
}

export function standingWave(dimension = 2): Spec {
  return {
    equation: "acoustics",
    mesh: { type: "box", shape: simplexOf(dimension), cells: 8 },
    basis: { type: "polynomial", degree: 4 },
    motion: "sinusoidal",
    flux: "penalty",
    massInverse: "weight-adjusted",
    boundaries: { default: "pressure-release" },
    exact,
    initialize: "interpolate",
    time: { end: 1.5 },
  };
}

export const experiment = defineExperiment({
  title: "A standing wave on a moving mesh",
  flags: { dimension: dimension(1, 2, 3), out },
  defaults: { dimension: 2 },
  without: ["boundary"],
  async run({ flags, configure, simulate, save }) {
    const spec = configure(standingWave(flags.dimension));
    const { unknowns, steps, seconds, error, energy, snapshot } = await simulate(spec);
    // In 3D the wave is zero on the middle plane.
    const slice = snapshot.dimension === 3 ? { axis: "z", at: 0.5 } as const : undefined;
    await save("standing-wave.png", () => encodePng(draw(snapshot, { mesh: true, slice })));
    return { ...describe(spec), unknowns, steps, seconds, pressureError: error.p, energyChange: energy.change };
  },
});

if (import.meta.main) await main(experiment);
