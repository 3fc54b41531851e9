/**
 * Can the stepper keep the energy too? With the exact mass inverse and the central flux, only the time error changes
 * it. Relaxation (Ranocha, Sayyari, Dalcin, Parsani and Ketcheson, 2020) scales each step so that it does not, and
 * stays of fourth order. The time error is the rms difference of p from a run of order 8 on the same mesh.
 *
 *     deno run experiments/relaxation.ts
 *     deno run --allow-write experiments/relaxation.ts --cells 8 --out out/relaxation
 */
import { observedOrder, referenceCells, type Result, type Spec } from "../mod.ts";
import { chart, csv, defineExperiment, describe, main, out, rms, type Series } from "./lib/mod.ts";
import { standingWave } from "./standing_wave.ts";

export const spec: Spec = {
  ...standingWave(2),
  mesh: { type: "box", shape: "triangle", cells: 4 },
  flux: "central",
  massInverse: "exact",
};

/** The pressure at the corners of every cell. */
function atCorners({ snapshot: { groups } }: Result): number[] {
  return groups.flatMap(({ shape, count, at }) => {
    const inCell = at(referenceCells[shape].corners);
    return Array.from({ length: count }, (_, cell) => [...inCell(cell).fields[0]]).flat();
  });
}

type Run = (stepper: Spec["time"]["stepper"], share: number) => Promise<Result>;

async function shrinkStep(stepper: "low-storage-rk4" | "relaxation", run: Run, reference: number[]) {
  const rows = [];
  let before;
  for (const share of [1, 1 / 2, 1 / 4, 1 / 8]) {
    const result = await run(stepper, share);
    const { steps, energy, snapshot: { time }, seconds } = result;
    const meanStep = time / steps;
    const timeError = rms(atCorners(result), reference);
    const point = { h: meanStep, value: timeError };
    const order = before && observedOrder(before, point);
    rows.push({ stepper, steps, meanStep, endTime: time, energyChange: energy.change, timeError, order, seconds });
    before = point;
  }
  return rows;
}

function curvesOf(rows: Awaited<ReturnType<typeof shrinkStep>>): Series[] {
  const [{ stepper }] = rows;
  const x = rows.map(({ meanStep }) => meanStep);
  return [
    { name: `${stepper}: time error`, x, y: rows.map(({ timeError }) => timeError), style: "dashed" },
    { name: `${stepper}: |ΔE|`, x, y: rows.map((row) => Math.abs(row.energyChange) || Number.EPSILON), style: "dots" },
  ];
}

export const experiment = defineExperiment({
  title: "Energy and time error with and without relaxation",
  flags: { out },
  without: ["stepper", "step", "output"],
  async run({ configure, simulate, save }) {
    const base = configure(spec);
    const { end, cfl = 1 } = base.time;
    const run: Run = (stepper, share) => simulate({ ...base, time: { end, stepper, cfl: cfl * share } });
    const reference = atCorners(await run({ type: "extrapolation", order: 8 }, 1 / 8));
    const both = [await shrinkStep("low-storage-rk4", run, reference), await shrinkStep("relaxation", run, reference)];
    const axes = { x: { title: "mean step", log: true }, y: { title: "size", log: true } };
    await save("relaxation.csv", () => csv(both.flat()));
    await save("relaxation.svg", () => chart({ title: "Relaxation", ...axes, series: both.flatMap(curvesOf) }));
    return { ...describe(base), runs: both.flat() };
  },
});

if (import.meta.main) await main(experiment);
