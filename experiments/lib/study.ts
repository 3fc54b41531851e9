/** An experiment that is a list of plots. */
import { type Chart, chart, type Series } from "./chart.ts";
import { defineExperiment, type Experiment, type Session } from "./command.ts";
import { dimension, type Flag, flag, full, out } from "./flags.ts";
import type { Store } from "./measure.ts";
import { override, type Overrides } from "./overrides.ts";
import { dimensionOf, overridePlots, type Plot, subtitleOf, titleOf } from "./plot.ts";
import { type PlotPoint, runPlot } from "./points.ts";
import { ROUND_OFF } from "./published.ts";
import { csv } from "./table.ts";

/** What a study's pictures need of a session. Their problems are fixed; only the engine and threads follow the flags. */
export type Studio = Pick<Session<unknown>, "simulate" | "save">;

export function studioOf({ overrides: { engine, threads }, simulate, save }: Session<unknown>): Studio {
  return { save, simulate: (spec, label) => simulate(override(spec, { engine, threads }), label) };
}

export interface Study {
  readonly title: string;
  readonly plots: readonly Plot[];
  /** The dimensions whose plots run when `--dimension` is not given. All by default. */
  readonly dimensions?: readonly number[];
  readonly without?: readonly (keyof Overrides)[];
  /** Saves the pictures that go with the plots. */
  readonly pictures?: (studio: Studio) => Promise<void>;
}

export const levels: Flag<number> = flag.count("run only this many of each plot's meshes, from the coarsest");

/** A plot with its points. */
export interface Outcome {
  readonly plot: Plot;
  readonly points: PlotPoint[];
}

function chartOf({ plot, points }: Outcome): Chart {
  const curves = [...Map.groupBy(points, ({ mass, degree }) => `${mass}, N = ${degree}`)];
  const series = curves.flatMap(([name, curve]): Series[] => {
    const x = curve.map(({ h }) => h);
    // An exact zero is drawn at one unit of round-off, since a logarithmic axis has no place for it.
    const y = curve.map(({ value }) => value || Number.EPSILON);
    return [{ name, x, y, style: "dots" }, {
      name,
      x,
      y: curve.map(({ published }) => published ?? 0),
      style: "rings",
    }];
  });
  const slopes = curves.filter(([, [{ mass }]]) => mass === points[0].mass).flatMap(([, curve]) => {
    const last = curve.findLast(({ order }) => order !== undefined);
    return last
      ? [{ x: last.h, y: last.value, order: plot.order?.(last.degree) ?? Number(last.order!.toFixed(1)) }]
      : [];
  });
  const key = [
    `Slopes: ${plot.order ? "theory" : "observed"}.`,
    points.some(({ published }) => published) && "Rings: the paper.",
    points.some(({ value }) => value < ROUND_OFF) && `Below ${ROUND_OFF}: round-off.`,
  ];
  return {
    title: titleOf(plot),
    subtitle: [subtitleOf(plot), key.filter(Boolean).join(" ")],
    x: { title: "h", log: true },
    y: { title: plot.quantity === "energyChange" ? "|ΔE|" : "L² error of p", log: true },
    series,
    // With a jump the curves lie close together and have one slope.
    slopes: plot.hasJump ? slopes.slice(-1) : slopes,
  };
}

/** A file name for a plot, without its extension. */
export function stemOf(plot: Plot): string {
  if (plot.number) return `plot-${String(plot.number).padStart(2, "0")}`;
  return `${titleOf(plot)} ${subtitleOf(plot)}`.toLowerCase().replace(/[^a-z0-9]+/g, "-");
}

interface Choices {
  readonly flags: { readonly full?: boolean; readonly levels?: number };
  readonly overrides: Overrides;
  readonly save: Studio["save"];
}

/** Runs plots as the flags ask, and saves each as CSV and SVG. */
export async function runPlots(plots: readonly Plot[], choices: Choices, store: Store = new Map()): Promise<Outcome[]> {
  const { flags, save, overrides: { stepper, step, cfl, engine, threads, ...problem } } = choices;
  if (flags.full && flags.levels) throw new Error("--full and --levels both say how far to refine; give only one");
  const outcomes = [];
  for (const whole of overridePlots(plots, problem)) {
    const plot = { ...whole, levels: whole.levels.slice(0, flags.levels ?? (flags.full ? undefined : whole.quick)) };
    const outcome = { plot, points: await runPlot(plot, { stepper, step, cfl, engine, threads }, store) };
    await save(`${stemOf(plot)}.csv`, () => csv(outcome.points));
    await save(`${stemOf(plot)}.svg`, () => chart(chartOf(outcome)));
    outcomes.push(outcome);
  }
  return outcomes;
}

/** The experiment that prints a table for each of a study's plots. */
export function studyExperiment({ title, plots, dimensions, without = [], pictures }: Study): Experiment {
  return defineExperiment({
    title,
    flags: { dimension: dimension(...new Set(plots.map(dimensionOf))), full, levels, out },
    // Every run would write over the output of the one before.
    without: ["output", ...without],
    async run(session) {
      const wanted = session.flags.dimension ? [session.flags.dimension] : dimensions;
      const outcomes = await runPlots(plots.filter((plot) => wanted?.includes(dimensionOf(plot)) ?? true), session);
      await pictures?.(studioOf(session));
      return Object.fromEntries(outcomes.map(({ plot, points }) => [`${titleOf(plot)} (${subtitleOf(plot)})`, points]));
    },
  });
}
