/**
 * What do the two mass inverses cost, degree by degree? On a moving mesh the exact one factors each cell's matrix at
 * every stage, so it pays in time. On a static mesh it keeps the factors of small cells, so it pays in storage. The
 * last column is what keeping a whole inverse would add: a number for each pair of basis functions.
 *
 *     deno run experiments/mass_inverse_cost.ts
 *     deno run --allow-write experiments/mass_inverse_cost.ts --shape quadrilateral --out out/cost
 */
import type { Point, Spec } from "../mod.ts";
import { chart, csv, defineExperiment, dimension, main, out, override, type Session } from "./lib/mod.ts";
import { standingWave } from "./standing_wave.ts";

const STEPS = 20;
const STEP = 1e-5;
const REPEATS = 2;

/** The values do not change the cost, and without an exact solution no time goes into measuring errors. */
const initial = ([x]: Point) => ({ p: x });

/** The best of a few short runs, since whatever else the machine does only adds time. */
async function cost(spec: Spec, { simulate }: Session<unknown>) {
  const runs = [];
  for (let i = 0; i < REPEATS; i++) runs.push(await simulate(spec));
  const [{ unknowns, steps, bytes, snapshot: { groups: [{ count }], fields } }] = runs;
  return {
    nanoseconds: 1e9 * Math.min(...runs.map(({ seconds }) => seconds)) / steps / unknowns,
    bytes: Math.round(bytes / count),
    functions: unknowns / count / fields.length,
  };
}

async function compare(spec: Spec, degree: number, session: Session<unknown>) {
  const adjusted = await cost(override(spec, { degree, massInverse: { type: "weight-adjusted" } }), session);
  const exact = await cost(override(spec, { degree, massInverse: { type: "exact" } }), session);
  return {
    degree,
    adjustedTime: adjusted.nanoseconds,
    exactTime: exact.nanoseconds,
    timeRatio: exact.nanoseconds / adjusted.nanoseconds,
    adjustedBytes: adjusted.bytes,
    exactBytes: exact.bytes,
    inverseBytes: Float64Array.BYTES_PER_ELEMENT * exact.functions ** 2,
  };
}

type Comparison = Awaited<ReturnType<typeof compare>>;

function chartOf(meshes: Record<string, Comparison[]>, measure: "Time" | "Bytes", unit: string): Promise<string> {
  const series = Object.entries(meshes).flatMap(([mesh, rows]) =>
    (["adjusted", "exact"] as const).map((mass) => ({
      name: `${mass}, ${mesh} mesh`,
      x: rows.map(({ degree }) => degree),
      y: rows.map((row) => row[`${mass}${measure}`]),
      style: "dots" as const,
    }))
  );
  return chart({
    title: "The cost of the mass inverses",
    x: { title: "degree" },
    y: { title: unit, log: true },
    series,
  });
}

const units = { time: "nanoseconds per unknown and step", bytes: "bytes of the whole solver per cell" };

export const experiment = defineExperiment({
  title: "Time and storage of the weight-adjusted and the exact mass inverse",
  flags: { dimension: dimension(2, 3), out },
  defaults: { dimension: 2 },
  without: ["massInverse", "end", "step", "cfl", "output"],
  async run(session) {
    const { flags, overrides, configure, save } = session;
    const is3D = flags.dimension === 3;
    const time = { end: STEPS * STEP, step: STEP };
    const base = configure(
      override({ ...standingWave(flags.dimension), exact: undefined, initial, time, threads: 1 }, {
        cells: [is3D ? 4 : 16],
      }),
    );
    const meshes = { moving: [] as Comparison[], static: [] as Comparison[] };
    for (const degree of overrides.degree ? [overrides.degree] : [1, 2, 3, 4, 5, 6, 7, 8].slice(0, is3D ? 4 : 8)) {
      meshes.moving.push(await compare(base, degree, session));
      meshes.static.push(await compare({ ...base, motion: "static" }, degree, session));
    }
    await save(
      "cost.csv",
      () => csv(Object.entries(meshes).flatMap(([mesh, rows]) => rows.map((row) => ({ mesh, ...row })))),
    );
    await save("cost-time.svg", () => chartOf(meshes, "Time", units.time));
    await save("cost-storage.svg", () => chartOf(meshes, "Bytes", units.bytes));
    return { ...units, movingMesh: meshes.moving, staticMesh: meshes.static };
  },
});

if (import.meta.main) await main(experiment);
