/**
 * How fast does the standing wave's error fall with h? With the penalty flux, theory gives order N + ½ or better.
 *
 *     deno run experiments/standing_wave_convergence.ts
 *     deno run experiments/standing_wave_convergence.ts --shape quadrilateral --degree 5 --cells 2,4,8
 */
import { ADJUSTED, main, type Plot, type Study, studyExperiment } from "./lib/mod.ts";
import { plotsIn3D } from "./standing_wave_3d.ts";
import { energyPlot } from "./standing_wave_energy.ts";

const plot: Plot = { ...energyPlot, quantity: "pressureError", curves: ADJUSTED };

export const study: Study = {
  title: "The standing wave's convergence",
  plots: [
    { ...plot, number: 5, spec: { ...plot.spec, flux: "central" } },
    { ...plot, number: 6, order: (N) => N + 0.5 },
    ...plotsIn3D.filter(({ quantity }) => quantity === plot.quantity),
  ],
  dimensions: [2],
  without: ["boundary"],
};

if (import.meta.main) await main(studyExperiment(study));
