/**
 * How fast does the standing wave's error fall with h? With the penalty flux, theory gives order N + ½ or better.
 *
 *     deno run experiments/standing_wave_convergence.ts
 *     deno run experiments/standing_wave_convergence.ts --shape quadrilateral --degree 5 --cells 2,4,8
 */
import { ADJUSTED, main, type Plot, type Study, studyExperiment } from "./lib/mod.ts";
import { standingWave } from "./standing_wave.ts";
import { plotsIn3D } from "./standing_wave_3d.ts";

const plot: Plot = {
  name: "Standing wave",
  spec: standingWave(2),
  quantity: "pressureError",
  curves: ADJUSTED,
  levels: [4, 8, 16, 32],
  quick: 3,
};

export const study: Study = {
  title: "The standing wave's convergence",
  plots: [
    { ...plot, number: 5, spec: { ...plot.spec, flux: "central" } },
    { ...plot, number: 6, order: (N) => N + 0.5 },
    ...plotsIn3D.filter(({ quantity }) => quantity === plot.quantity),
  ],
  dimensions: [2],
};

if (import.meta.main) await main(studyExperiment(study));
