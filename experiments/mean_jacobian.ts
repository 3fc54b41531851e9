/**
 * What does it cost to treat each cell's Jacobian as constant? The standing wave converges with the example plugin
 * that does so, and with the weight-adjusted inverse.
 *
 *     deno run experiments/mean_jacobian.ts
 *     deno run --allow-write experiments/mean_jacobian.ts --degree 2 --out out/mean
 */
import { meanJacobian } from "../examples/mean_jacobian.ts";
import { convergence, type Spec } from "../mod.ts";
import { chart, defineExperiment, main, out, progress } from "./lib/mod.ts";
import { standingWave } from "./standing_wave.ts";

// The run ends at the largest deformation. At t = 1 or 2 the cells are straight again, which would flatter the mean.
const spec: Spec = { ...standingWave(), basis: { type: "polynomial", degree: 3 }, time: { end: 0.5 } };

export const experiment = defineExperiment({
  title: "The pressure error with the mean Jacobian",
  flags: { out },
  without: ["cells", "massInverse", "output"],
  async run({ configure, save }) {
    const study = (massInverse: Spec["massInverse"]) =>
      convergence(
        { ...configure(spec), massInverse },
        { levels: [4, 8, 16, 32], quantity: ({ error }) => error.p },
        progress(),
      );
    const studies = { meanJacobian: await study(meanJacobian()), weightAdjusted: await study("weight-adjusted") };
    const series = Object.entries(studies)
      .map(([name, rows]) => ({
        name: name === "meanJacobian" ? "mean Jacobian" : "weight-adjusted",
        x: rows.map(({ h }) => h),
        y: rows.map(({ value }) => value),
        style: "dots" as const,
      }));
    const axes = { x: { title: "h", log: true }, y: { title: "pressure error", log: true } };
    await save("mean-jacobian.svg", () => chart({ title: "The cost of the mean Jacobian", ...axes, series }));
    return Object.fromEntries(Object.entries(studies).map(([name, rows]) => [name, rows.map((row) => ({ ...row }))]));
  },
});

if (import.meta.main) await main(experiment);
