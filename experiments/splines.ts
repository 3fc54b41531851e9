/**
 * Do the same orders hold on B-spline patches? The patches stay as they are, 2 in 1D and 4 × 4 in 2D, and their spans
 * are refined.
 *
 *     deno run experiments/splines.ts
 *     deno run --allow-write experiments/splines.ts --degree 3 --full --out out/splines
 */
import { resolvePlugin, type Spec } from "../mod.ts";
import { ADJUSTED, chart, main, type Studio, type Study, studyExperiment } from "./lib/mod.ts";
import { smooth, standingStill } from "./mesh_motion_energy.ts";
import { standingWave } from "./standing_wave.ts";

const basis = { type: "bspline", degree: 2, spans: 4 } as const;
const line = { type: "box", shape: "line", cells: 2 } as const;
const square = { type: "box", shape: "quadrilateral", cells: 4 } as const;

const still1D: Spec = { ...standingStill(1, smooth), basis, mesh: { ...line, periodic: true } };
const still2D: Spec = { ...standingStill(2, smooth), basis, mesh: { ...square, periodic: true } };
const penalty: Spec = { ...standingWave(2), basis, mesh: square };
const central: Spec = { ...penalty, flux: "central" };

async function basisChart(degree: number): Promise<string> {
  const { size, evaluate } = (await resolvePlugin("basis", { ...basis, degree }, {})).functions("line", degree);
  const x = Array.from({ length: 201 }, (_, i) => i / 100 - 1);
  const samples = x.map((r) => evaluate([r]));
  const y = (k: number) => samples.map(({ first = 0, values }) => values[k - first] ?? 0);
  return await chart({
    title: `B-splines of degree ${degree} on ${basis.spans} spans`,
    x: { title: "r" },
    y: { title: "value" },
    series: Array.from({ length: size }, (_, k) => ({ name: `B${k + 1}`, x, y: y(k) })),
  });
}

async function pictures({ save }: Studio): Promise<void> {
  for (const degree of [1, 2, 3]) await save(`bsplines-${degree}.svg`, () => basisChart(degree));
}

const plot = { curves: ADJUSTED, refine: "spans", levels: [2, 4, 8, 16], quick: 2 } as const;
const motion = { ...plot, name: "Mesh motion on splines", quantity: "energyChange" } as const;
const wave = { ...plot, name: "Standing wave on splines" };
const order = (N: number) => 2 * N + 2;

export const study: Study = {
  title: "Energy change and convergence on B-splines",
  plots: [
    { ...motion, number: 13, spec: still1D, order, quick: 4 },
    { ...motion, number: 14, spec: still2D, order },
    { ...wave, number: 15, spec: central, quantity: "energyChange", order },
    { ...wave, number: 16, spec: penalty, quantity: "energyChange" },
    { ...wave, number: 17, spec: central, quantity: "pressureError" },
    { ...wave, number: 18, spec: penalty, quantity: "pressureError", order: (N) => N + 0.5 },
  ],
  without: ["shape", "boundary"],
  pictures,
};

if (import.meta.main) await main(studyExperiment(study));
