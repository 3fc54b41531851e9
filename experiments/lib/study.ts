/** An experiment that is a list of plots. */
import { chart } from "../../mod.ts";
import { defineExperiment, type Experiment, type Session } from "./command.ts";
import { dimension, type Flag, flag, full, out } from "./flags.ts";
import type { Store } from "./measure.ts";
import { chartOf, type Outcome } from "./outcome.ts";
import { override, type Overrides } from "./overrides.ts";
import { dimensionOf, overridePlots, type Plot, subtitleOf, titleOf } from "./plot.ts";
import { runPlot } from "./points.ts";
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

const asPublished = flag.switch("also compute the paper's points with the choices that give its values");

export type { Outcome };

/** A file name for a plot, without its extension. */
export function stemOf(plot: Plot): string {
  if (plot.number) return `plot-${String(plot.number).padStart(2, "0")}`;
  return `${titleOf(plot)} ${subtitleOf(plot)}`.toLowerCase().replace(/[^a-z0-9]+/g, "-");
}

interface Choices {
  readonly flags: { readonly full?: boolean; readonly levels?: number; readonly asPublished?: boolean };
  readonly overrides: Overrides;
  readonly save: Studio["save"];
}

/** Runs plots as the flags ask, and saves each as CSV and SVG. */
export async function runPlots(plots: readonly Plot[], choices: Choices, store: Store = new Map()): Promise<Outcome[]> {
  const { flags, save, overrides: { stepper, step, cfl, engine, threads, ...problem } } = choices;
  if (flags.full && flags.levels) throw new Error("--full and --levels both say how far to refine; give only one");
  const method = { stepper, step, cfl, engine, threads, asPublished: flags.asPublished };
  const outcomes = [];
  for (const whole of overridePlots(plots, problem)) {
    const plot = { ...whole, levels: whole.levels.slice(0, flags.levels ?? (flags.full ? undefined : whole.quick)) };
    const outcome = { plot, points: await runPlot(plot, method, store) };
    await save(`${stemOf(plot)}.csv`, () => csv(outcome.points));
    await save(`${stemOf(plot)}.svg`, () => chart(chartOf(outcome)));
    outcomes.push(outcome);
  }
  return outcomes;
}

/** The experiment that prints a table for each of a study's plots. */
export function studyExperiment({ title, plots, dimensions, without = [], pictures }: Study): Experiment {
  const ofThePaper = plots.some(({ number }) => number);
  return defineExperiment({
    title,
    flags: {
      dimension: dimension(...new Set(plots.map(dimensionOf))),
      full,
      levels,
      out,
      ...ofThePaper && { asPublished },
    },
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
