/** The `"harmonic"` output: the whole field's amplitude and phase at given frequencies. */
import {
  type Context,
  formatNumbers,
  option,
  type Plugin,
  type Run,
  type Snapshot,
  type Writer,
} from "../../../core/mod.ts";
import { reserve } from "../shared/files.ts";
import { placeOf } from "../shared/names.ts";
import { checkFit, checkSlice, type PictureOptions, pictureOptions } from "../picture/options.ts";
import { directoryOption, nameOption } from "../shared/series.ts";
import { versionOption } from "../shared/vtk_xml.ts";
import { doubtsAbout } from "./doubts.ts";
import { HarmonicFiles, placesOf } from "./files.ts";
import { checkSize, Gatherer, type Plan, type SavedSums } from "./gatherer.ts";
import { Nodes } from "./nodes.ts";

/** Options of the `"harmonic"` output. `range` is that of the amplitude, and `{f}` in `title` is the frequency. */
export interface HarmonicOptions extends PictureOptions {
  /** The folder. */
  directory: string;
  /** The frequencies, in cycles per unit of time. */
  frequencies: readonly number[];
  /** How the files' names start. `"harmonic"` by default. */
  name?: string;
  /** The time from which the tones are steady. They are fitted from there to the end. Half the run by default. */
  start?: number;
  /** For a pulse: gives the transform `∫ q exp(−iωt) dt` of the whole run in place of steady tones. */
  transient?: boolean;
  /** The fields to gather. All by default. */
  fields?: readonly string[];
  /** Whether to draw pictures too. True by default. */
  pictures?: boolean;
  /** The version of the VTU files, as for the `"vtu"` output. */
  version?: "1.0" | "2.2";
}

/** What a checkpoint keeps once the sums have begun. */
interface Saved extends SavedSums {
  readonly plan: Plan;
}

const MOST_FREQUENCIES = 200;

function isListOf(value: unknown, test: (entry: unknown) => boolean): value is unknown[] {
  return Array.isArray(value) && value.length > 0 && new Set(value).size === value.length && [...value].every(test);
}

/** Two tones can be told apart, and the lowest from a constant, once one has gained a cycle on the other. */
function checkWindow(frequencies: readonly number[], start: number, end: number): void {
  const sorted = frequencies.toSorted((a, b) => a - b);
  const closest = Math.min(...sorted.map((frequency, k) => frequency - (sorted[k - 1] ?? 0)));
  if ((end - start) * closest >= 1 - 1e-9) return;
  throw new Error(
    `The output "harmonic" fits its tones from t = ${formatNumbers(start)} to the end, ${formatNumbers(end)}, but ` +
      `needs a time of ${formatNumbers(1 / closest)} to tell them apart. Run for longer, or give an earlier "start"`,
  );
}

function planOf({ frequencies, start, transient, fields }: HarmonicOptions, run: Run): Plan {
  const places = (fields ?? run.fields).map((field) => placeOf("field", run.fields, field));
  if (transient) {
    if (start !== undefined) throw new Error('The output "harmonic" takes "start" or "transient", not both');
    return { frequencies, fields: places };
  }
  const window = [start ?? run.end / 2, run.end] as const;
  checkWindow(frequencies, ...window);
  return { frequencies, fields: places, window };
}

/** Throws if a resumed run lacks the sums of the time that it has passed. */
function checkNotBegun(plan: Plan, time: number): void {
  const start = plan.window?.[0] ?? 0;
  if (time <= start * (1 + 1e-9)) return;
  const remedy = plan.window ? `give it a "start" of ${time} or later` : "run again from the start";
  throw new Error(
    `The output "harmonic" gathers from t = ${formatNumbers(start)}, but the checkpoint, at t = ` +
      `${formatNumbers(time)}, has no sums for its folder, frequencies, fields and times. Keep those as they were, ` +
      `or ${remedy}`,
  );
}

function harmonicWriter(plan: Plan, files: HarmonicFiles, run: Run, context: Context): Writer {
  const start = plan.window?.[0] ?? 0;
  let saved = run.saved as Saved | undefined;
  let nodes: Nodes | undefined;
  let gatherer: Gatherer | undefined;

  function prepare(snapshot: Snapshot): Nodes {
    const found = new Nodes(snapshot.groups);
    checkSize(plan, found);
    if (JSON.stringify(saved?.plan) === JSON.stringify(plan)) gatherer = new Gatherer(plan, found, snapshot, saved);
    else checkNotBegun(plan, snapshot.time);
    saved = undefined;
    return found;
  }

  return {
    observe(time, snapshot) {
      nodes ??= prepare(snapshot());
      if (gatherer) gatherer.observe(time, snapshot);
      else if (time > start || !plan.window) gatherer = new Gatherer(plan, nodes, snapshot());
    },
    async write(frame) {
      const { amplitudes, drift } = gatherer!.finish(frame);
      for (const doubt of doubtsAbout(gatherer!, drift, context.equation)) run.warn?.(doubt);
      await files.write(frame, nodes!, amplitudes);
    },
    save: () => gatherer ? { plan, ...gatherer.save() } : saved,
  };
}

/** For each frequency, a VTU file and pictures of the `A` with which each field is `Re(A exp(iωt))`. */
export const harmonic: Plugin<"output", HarmonicOptions & { name: string; pictures: boolean }> = {
  name: "harmonic",
  description: "The whole field's amplitude and phase at given frequencies, as VTU and as pictures",
  options: {
    directory: directoryOption,
    frequencies: option.custom<readonly number[]>(
      "the frequencies, in cycles per unit of time",
      `a list of 1 to ${MOST_FREQUENCIES} different numbers above 0`,
      (value) => isListOf(value, (f) => Number.isFinite(f) && Number(f) > 0) && value.length <= MOST_FREQUENCIES,
    ),
    name: nameOption.default("harmonic"),
    start: option.number("the time from which the tones are steady", { min: 0 }).optional(),
    transient: option.boolean("whether to transform the whole run").optional(),
    fields: option.custom<readonly string[]>(
      "the fields to gather",
      "a list of one or more different names",
      (value) => isListOf(value, (name) => typeof name === "string"),
    ).optional(),
    pictures: option.boolean("whether to draw pictures").default(true),
    version: versionOption,
    ...pictureOptions,
  },
  create(options, context) {
    const places = placesOf(options.directory, options.name, options.pictures);
    return {
      ...reserve(context, ...places),
      open(run) {
        const { frequencies, fields = run.fields, version } = options;
        const plan = planOf(options, run);
        checkFit(options, { dimension: run.dimension, fields });
        checkSlice(options, context.bounds);
        const files = new HarmonicFiles(places, { frequencies, fields, version, picture: options });
        return harmonicWriter(plan, files, run, context);
      },
    };
  },
};
