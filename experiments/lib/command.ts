/** The command line that every experiment shares. */
import { pathToFileURL } from "node:url";
import { mpiRank, referenceCells, registered, type Result, simulate, type Spec } from "../../mod.ts";
import { flag, flagName, type Flags, parseFlags, type Values } from "./flags.ts";
import { prepareFolder } from "./folder.ts";
import { lifted, override, overrideFlags, type Overrides } from "./overrides.ts";
import { clearProgress, progress, withholdAdvice } from "./progress.ts";
import { aligned, findingLines, type Findings } from "./table.ts";

type Content = string | Uint8Array;

/** What an experiment is given to work with. */
export interface Session<F> {
  /** The values of the experiment's own flags. */
  readonly flags: Values<F>;
  /** The values of the shared flags that change a spec. */
  readonly overrides: Overrides;
  /** The files that `--plugin` names. */
  readonly plugins: readonly string[];
  /** A spec with the overrides applied. */
  configure(spec: Spec): Spec;
  /** Runs a spec as it is, and shows its progress under a label. */
  simulate(spec: Spec, label?: string): Promise<Result>;
  /** Makes a file and writes it into the folder of `--out`. Without that flag, it does neither. */
  save(name: string, make: () => Content | Promise<Content>): Promise<void>;
}

/** A question to the solver. */
export interface Experiment<F extends Flags = Flags, R extends Findings = Findings> {
  /** What it shows, in a line. */
  readonly title: string;
  /** Its own flags, such as `out` and `full`. One with the name of a shared flag takes that flag's place. */
  readonly flags?: F;
  /** The values of its own flags when they are not given. */
  readonly defaults?: Values<F>;
  /** The shared flags that it would ignore, or that would spoil its check. They are refused. */
  readonly without?: readonly (keyof Overrides)[];
  run(session: Session<F>): Promise<R>;
}

/** Declares an experiment, with the types of its flags and findings inferred. */
export function defineExperiment<F extends Flags, R extends Findings>(experiment: Experiment<F, R>): Experiment<F, R> {
  return experiment;
}

const generalFlags = {
  plugin: { ...flag.text("FILE", "import a file that registers plugins (needs --allow-read)"), repeats: true as const },
  list: flag.switch("show the registered plugins and their options"),
  json: flag.switch("print JSON alone"),
  help: flag.switch("show this text"),
};

function flagsOf({ flags = {}, without = [] }: Experiment): Flags {
  const shared = Object.entries(overrideFlags).filter(([key]) => !(key in flags) && !without.some((k) => k === key));
  return { ...flags, ...Object.fromEntries(shared), ...generalFlags };
}

function help(experiment: Experiment): string {
  const lines = Object.entries(flagsOf(experiment)).map(([key, { value = "", help, repeats }]) => {
    const fallback = experiment.defaults?.[key];
    const remarks = `${repeats ? "; repeatable" : ""}${fallback === undefined ? "" : `; ${fallback} by default`}`;
    return [`  ${flagName(key)} ${value}`, help + remarks];
  });
  const plugins = "A PLUGIN is a name, or a name with options: penalty:tau=2, bspline:degree=3,spans=4.";
  return [experiment.title, "", "Flags:", ...aligned(lines), "", plugins].join("\n");
}

function pluginList(json: boolean): string {
  const plugins = registered();
  if (json) return JSON.stringify(plugins, null, 2);
  return plugins.flatMap(({ slot, name, description, options }, i) => [
    ...(slot === plugins[i - 1]?.slot ? [] : [slot]),
    `  ${name}: ${description}`,
    ...aligned(
      Object.entries(options).map(([key, { description, allowed, required, fallback }]) => {
        const absent = required ? "; required" : fallback === undefined ? "" : `; ${Deno.inspect(fallback)} by default`;
        return [`      ${key}`, `${description} (${allowed}${absent})`];
      }),
    ),
  ]).join("\n");
}

async function loadPlugins(paths: readonly string[] = []): Promise<void> {
  for (const path of paths) {
    try {
      await import(pathToFileURL(path).href);
    } catch (error) {
      throw new Error(`Cannot load --plugin ${JSON.stringify(path)}: ${messageOf(error)}`);
    }
  }
}

async function openSession<F extends Flags>(experiment: Experiment<F>, values: Values<Flags>): Promise<Session<F>> {
  const own = experiment.flags ?? {} as Flags;
  const given = (wanted: (key: string) => boolean) =>
    Object.fromEntries(Object.entries(values).filter(([key]) => wanted(key)));
  const overrides = lifted(given((key) => key in overrideFlags && !(key in own)));
  const flags: Values<Flags> = { ...experiment.defaults, ...given((key) => key in own) };
  if (own.dimension && overrides.shape && !values.dimension) {
    flags.dimension = own.dimension.parse(String(referenceCells[overrides.shape].dimension)) ?? flags.dimension;
  }
  if (overrides.engine) withholdAdvice();
  const folder = flags.out as string | undefined;
  const isFirst = !overrides.mpi || mpiRank() === 0;
  if (folder && isFirst) await prepareFolder(folder);
  return {
    flags: flags as Values<F>,
    overrides,
    plugins: values.plugin as string[] ?? [],
    configure: (spec) => override(spec, overrides),
    simulate: (spec, label) => simulate(spec, progress(label)),
    async save(name, make) {
      if (!folder) return;
      // Every rank must make it, since that may gather their cells.
      const content = await make();
      if (!isFirst) return;
      await Deno.writeFile(
        `${folder}/${name}`,
        typeof content === "string" ? new TextEncoder().encode(content) : content,
      );
    },
  };
}

/** What an experiment finds with these arguments. */
export async function runExperiment<F extends Flags, R extends Findings>(
  experiment: Experiment<F, R>,
  args: readonly string[] = [],
): Promise<R> {
  return await experiment.run(await openSession(experiment, parseFlags(flagsOf(experiment), args)));
}

/** What the command line prints for these arguments. */
export async function respond(experiment: Experiment, args: readonly string[]): Promise<string> {
  const general = parseFlags(flagsOf(experiment), args) as Values<typeof generalFlags>;
  if (general.help) return help(experiment);
  await loadPlugins(general.plugin);
  if (general.list) return pluginList(general.json ?? false);
  const findings = await runExperiment(experiment, args);
  if (general.json) return JSON.stringify(findings, null, 2);
  return [experiment.title, "", ...findingLines(findings)].join("\n");
}

function messageOf(error: unknown): string {
  return (error instanceof Error ? error.message : String(error)).replace(/\s*\n\s*/g, " ");
}

/** Runs an experiment as a program. A failure is one line on standard error, and exit code 1. */
export async function main(experiment: Experiment): Promise<void> {
  const isSilent = () => Deno.args.includes("--mpi") && mpiRank() > 0;
  try {
    const answer = await respond(experiment, Deno.args).finally(clearProgress);
    if (!isSilent()) console.log(answer);
  } catch (error) {
    // Left uncaught, it is shown only if the first rank does not have it too.
    if (isSilent()) throw error;
    console.error(`error: ${messageOf(error)}`);
    Deno.exitCode = 1;
  }
}
