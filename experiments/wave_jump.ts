/**
 * What does a jump in the pressure do to the energy? With the central flux the weight-adjusted change falls at a low
 * order, the same for every degree. The penalty flux removes the ripples behind the jump, and their energy, alike for
 * both mass inverses.
 *
 *     deno run experiments/wave_jump.ts
 *     deno run --allow-write experiments/wave_jump.ts --dimension 1 --out out/jump
 */
import { draw, encodePng, type Spec } from "../mod.ts";
import { ADJUSTED_AND_EXACT, main, simplexOf, type Studio, type Study, studyExperiment } from "./lib/mod.ts";
import { jump } from "./mesh_motion_energy.ts";

export function waveJump(dimension: number, flux: "central" | "penalty"): Spec {
  return {
    equation: "acoustics",
    mesh: { type: "box", shape: simplexOf(dimension), cells: dimension === 1 ? 32 : 8 },
    basis: { type: "polynomial", degree: 4 },
    motion: "sinusoidal",
    flux,
    boundaries: { default: "pressure-release" },
    initial: (x) => ({ p: jump(x).u }),
    initialize: "project",
    time: { end: 1.5 },
  };
}

async function pictures({ simulate, save }: Studio): Promise<void> {
  for (const flux of ["central", "penalty"] as const) {
    for (const massInverse of ["exact", "weight-adjusted"] as const) {
      const title = `${massInverse} mass, ${flux} flux`;
      await save(`jump-${flux}-${massInverse}.png`, async () => {
        const { snapshot } = await simulate({ ...waveJump(1, flux), massInverse }, title);
        return encodePng(draw(snapshot, { title: `${title}, t = {t}`, range: [-1.4, 1.4] }));
      });
    }
  }
}

const plot = {
  name: "Wave with a jump",
  hasJump: true,
  quantity: "energyChange",
  curves: ADJUSTED_AND_EXACT,
  levels: [4, 8, 16, 32],
} as const;

export const study: Study = {
  title: "The energy change of a wave with a jump",
  plots: [
    { ...plot, number: 9, spec: waveJump(1, "central") },
    { ...plot, number: 10, spec: waveJump(2, "central"), quick: 2 },
    { ...plot, number: 11, spec: waveJump(1, "penalty") },
    { ...plot, number: 12, spec: waveJump(2, "penalty"), quick: 2 },
  ],
  pictures,
};

if (import.meta.main) await main(studyExperiment(study));
