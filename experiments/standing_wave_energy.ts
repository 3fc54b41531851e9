/**
 * How does the standing wave's energy change with h? With the central flux the weight-adjusted mass inverse changes it
 * by O(h^(2N+2)) and the exact one not at all. The penalty flux takes O(h^(2N+1)) away with either.
 *
 *     deno run experiments/standing_wave_energy.ts
 *     deno run --allow-write experiments/standing_wave_energy.ts --flux central --full --out out/energy
 */
import { ADJUSTED_AND_EXACT, main, type Plot, type Study, studyExperiment } from "./lib/mod.ts";
import { standingWave } from "./standing_wave.ts";
import { plotsIn3D } from "./standing_wave_3d.ts";

export const energyPlot: Plot = {
  name: "Standing wave",
  spec: standingWave(2),
  quantity: "energyChange",
  curves: ADJUSTED_AND_EXACT,
  levels: [4, 8, 16, 32],
  quick: 3,
};

export const study: Study = {
  title: "The standing wave's energy change",
  plots: [
    { ...energyPlot, number: 3, spec: { ...energyPlot.spec, flux: "central" }, order: (N) => 2 * N + 2 },
    { ...energyPlot, number: 4 },
    ...plotsIn3D.filter(({ quantity }) => quantity === "energyChange"),
  ],
  dimensions: [2],
  without: ["boundary"],
};

if (import.meta.main) await main(studyExperiment(study));
