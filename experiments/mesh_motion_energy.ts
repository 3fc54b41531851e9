/**
 * How much energy does the motion of the mesh alone make or lose? The solution of ∂u/∂t = 0 stands still while the mesh
 * moves under it. The exact mass inverse keeps the energy. The weight-adjusted one changes it by O(h^(2N+2)) if u is
 * smooth, and at a low order, the same for every degree N, if u has a jump.
 *
 *     deno run experiments/mesh_motion_energy.ts
 *     deno run --allow-write experiments/mesh_motion_energy.ts --dimension 2 --full --out out/motion
 */
import type { Fields, Point, Spec } from "../mod.ts";
import { ADJUSTED_AND_EXACT, main, simplexOf, type Study, studyExperiment, weightAdjusted } from "./lib/mod.ts";

const { sin, cos, PI } = Math;

export function smooth([x, y = 0, z = 0]: Point): Fields {
  return { u: sin(PI * x) * cos(PI * y) * cos(PI * z) };
}

export function jump([x, y = 0]: Point): Fields {
  // Nodes on the jump count as left of it, whatever their round-off.
  return { u: (x <= 1e-12 ? sin : cos)(PI * x) * cos(PI * y) };
}

export function standingStill(dimension: number, initial: (x: Point) => Fields): Spec {
  return {
    equation: "transport",
    mesh: { type: "box", shape: simplexOf(dimension), cells: 4, periodic: true },
    basis: { type: "polynomial", degree: 2 },
    motion: "sinusoidal",
    flux: "central",
    initial,
    initialize: "interpolate",
    time: { end: 0.5 },
  };
}

const energy = { quantity: "energyChange", curves: ADJUSTED_AND_EXACT } as const;
const ofSmooth = { ...energy, name: "Mesh motion, smooth data", order: (N: number) => 2 * N + 2 };
const ofJump = { ...energy, name: "Mesh motion, a jump", hasJump: true };

export const study: Study = {
  title: "The energy change that the mesh's motion alone causes",
  plots: [
    { ...ofSmooth, number: 1, spec: standingStill(1, smooth), levels: [2, 4, 8, 16] },
    { ...ofSmooth, number: 2, spec: standingStill(2, smooth), levels: [4, 8, 16, 32], quick: 3 },
    { ...ofJump, number: 7, spec: standingStill(1, jump), levels: [2, 4, 8, 16] },
    { ...ofJump, number: 8, spec: standingStill(2, jump), levels: [4, 8, 16, 32], quick: 3 },
    { ...ofSmooth, spec: standingStill(3, smooth), curves: weightAdjusted(2, 3), levels: [4, 6, 8, 12], quick: 2 },
  ],
  dimensions: [1, 2],
  without: ["boundary"],
};

if (import.meta.main) await main(studyExperiment(study));
