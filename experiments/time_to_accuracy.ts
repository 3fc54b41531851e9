/**
 * Which cells give an answer soonest? Each kind is refined on the standing wave until a run takes a few seconds.
 *
 *     deno run --allow-write experiments/time_to_accuracy.ts --out out/accuracy
 */
import type { Shape, Spec } from "../mod.ts";
import { chart, csv, defineExperiment, main, out } from "./lib/mod.ts";
import { standingWave } from "./standing_wave.ts";

const SECONDS = 1.5;

const polynomials = (shape: Shape, degree: number, gaussPoints?: number) => (cells: number): Partial<Spec> => ({
  mesh: { type: "box", shape, cells },
  basis: { type: "polynomial", degree, gaussPoints },
});
const splines = (degree: number) => (spans: number): Partial<Spec> => ({
  mesh: { type: "box", shape: "quadrilateral", cells: 2 },
  basis: { type: "bspline", degree, spans },
});

const KINDS = Object.fromEntries([3, 6].flatMap((degree) => [
  [`triangles, degree ${degree}`, polynomials("triangle", degree)],
  [`quadrilaterals, degree ${degree}`, polynomials("quadrilateral", degree, degree + 1)],
  [`splines, degree ${degree}`, splines(degree)],
]));

export const experiment = defineExperiment({
  title: "Pressure error against the time of stepping",
  flags: { out },
  without: ["cells", "shape", "basis", "degree", "spans", "output"],
  async run({ configure, simulate, save }) {
    const runs: { kind: string; unknowns: number; seconds: number; error: number }[] = [];
    for (const [kind, keysOf] of Object.entries(KINDS)) {
      const run = (size: number) =>
        simulate(configure({ ...standingWave(), threads: 1, flux: "upwind", ...keysOf(size) }), kind);
      // The runtime optimises the kernels during their first use.
      await run(4);
      for (let size = 4; size === 4 || runs.at(-1)!.seconds < SECONDS; size = Math.round(size * 1.5)) {
        const { unknowns, seconds, error } = await run(size);
        runs.push({ kind, unknowns, seconds, error: error.p });
      }
    }
    const series = [...Map.groupBy(runs, ({ kind }) => kind)]
      .map(([name, rows]) => ({
        name,
        x: rows.map((row) => row.seconds),
        y: rows.map((row) => row.error),
        style: "dots" as const,
      }));
    const axes = { x: { title: "seconds, on one thread", log: true }, y: { title: "pressure error", log: true } };
    await save("time-to-accuracy.csv", () => csv(runs));
    await save(
      "time-to-accuracy.svg",
      () => chart({ title: "The standing wave on a moving mesh, to t = 1.5", ...axes, series }),
    );
    return { runs };
  },
});

if (import.meta.main) await main(experiment);
