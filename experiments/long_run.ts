/**
 * Where does the energy go in a long run? The standing wave runs to t = 100, fifty periods of the mesh's motion, with
 * each mass inverse and flux. With the central flux most of the drift is the stepper's, which relaxation takes out.
 *
 *     deno run experiments/long_run.ts
 *     deno run --allow-write experiments/long_run.ts --flux central --stepper relaxation --out out/long
 */
import type { Output, Spec } from "../mod.ts";
import { chart, csv, defineExperiment, describe, main, out, type Session } from "./lib/mod.ts";
import { standingWave } from "./standing_wave.ts";

export const spec: Spec = {
  ...standingWave(2),
  mesh: { type: "box", shape: "triangle", cells: 4 },
  time: { end: 100 },
};

const SAMPLES = 50;

async function drift(variant: Spec, { simulate }: Session<unknown>) {
  const { flux, massInverse } = describe(variant);
  const name = `${massInverse}, ${flux}`;
  const x: number[] = [];
  const energies: number[] = [];
  const recorder: Output = {
    every: variant.time.end / SAMPLES,
    open: () => ({
      write(frame) {
        x.push(frame.time);
        energies.push(frame.energy());
      },
    }),
  };
  const { steps, error } = await simulate({ ...variant, outputs: [recorder] }, name);
  const y = energies.map((energy) => energy / energies[0] - 1);
  const changes = [SAMPLES / 10, SAMPLES / 2, SAMPLES].map((i) => [`ΔE/E at ${+x[i].toPrecision(6)}`, y[i]]);
  return { name, x, y, row: { massInverse, flux, steps, ...Object.fromEntries(changes), pressureError: error.p } };
}

export const experiment = defineExperiment({
  title: "The energy's drift in a long run",
  flags: { out },
  without: ["boundary", "output"],
  async run(session) {
    const { configure, save, overrides } = session;
    const base = configure(spec);
    const runs = [];
    for (const flux of overrides.flux ? [base.flux] : ["central" as const, base.flux, "upwind" as const]) {
      for (const massInverse of overrides.massInverse ? [base.massInverse] : ["weight-adjusted", "exact"] as const) {
        runs.push(await drift({ ...base, flux, massInverse }, session));
      }
    }
    const series = runs.map(({ name, x, y }) => ({ name, x, y: y.map(Math.abs) }));
    const history = runs.flatMap(({ name, x, y }) => x.map((time, i) => ({ run: name, time, relativeChange: y[i] })));
    await save("long-run.csv", () => csv(history));
    await save(
      "long-run.svg",
      () => chart({ title: "The energy's drift", x: { title: "t" }, y: { title: "|ΔE| / E", log: true }, series }),
    );
    return { ...describe(base), flux: undefined, massInverse: undefined, runs: runs.map(({ row }) => row) };
  },
});

if (import.meta.main) await main(experiment);
