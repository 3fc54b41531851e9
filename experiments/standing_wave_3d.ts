/**
 * Do the orders carry over to 3D? On tetrahedra and on hexahedra, the standing wave's error should fall at order N + ½
 * or better with the penalty flux, and its weight-adjusted energy change at about 2N + 2 with the central flux.
 *
 *     deno run experiments/standing_wave_3d.ts
 *     deno run experiments/standing_wave_3d.ts --shape hexahedron --full
 */
import type { Spec } from "../mod.ts";
import { main, type Plot, type Study, studyExperiment, weightAdjusted } from "./lib/mod.ts";
import { standingWave } from "./standing_wave.ts";

export const plotsIn3D: Plot[] = (["tetrahedron", "hexahedron"] as const).flatMap((shape) => {
  const spec: Spec = { ...standingWave(3), mesh: { type: "box", shape, cells: 4 }, time: { end: 0.25 } };
  const plot = { name: "Standing wave", curves: weightAdjusted(2, 3), levels: [4, 6, 8, 12], quick: 2 };
  return [
    { ...plot, spec, quantity: "pressureError", order: (N) => N + 0.5 },
    { ...plot, spec: { ...spec, flux: "central" }, quantity: "energyChange", order: (N) => 2 * N + 2 },
  ];
});

export const study: Study = {
  title: "The standing wave's error and energy change in 3D",
  plots: plotsIn3D,
  without: ["boundary"],
};

if (import.meta.main) await main(studyExperiment(study));
