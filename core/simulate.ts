/** Runs a spec. */
import { sum } from "./basics/lists.ts";
import { isRecord, option, parseOptions } from "./basics/options.ts";
import type { Point } from "./basics/shapes.ts";
import type { Resumed } from "./checkpoint/resume.ts";
import { setUp } from "./problem/set_up.ts";
import { ALONE, type Ranks } from "./ranks/ranks.ts";
import { integrals, volumeAndErrors } from "./run/integrals.ts";
import { Outputs } from "./run/outputs.ts";
import { planRun } from "./run/plan.ts";
import { earlierEngine, openResumed } from "./run/restart.ts";
import { takeSnapshot } from "./run/snapshot.ts";
import { TimeLoop } from "./run/time_loop.ts";
import { outsideMessage } from "./run/tracker.ts";
import { Warnings } from "./run/warnings.ts";
import type { Fields } from "./slots/equation.ts";
import type { Recording, Snapshot } from "./slots/output.ts";

/** How far a run has come. */
export interface Progress {
  /** The simulated time. */
  readonly time: number;
  /** The time at which it ends. */
  readonly end: number;
  /** The steps so far. */
  readonly steps: number;
  /** The wall time of stepping so far. */
  readonly seconds: number;
  /** The engine that runs. */
  readonly engine?: string;
}

/** How a caller follows a run. It has no effect on the result. */
export interface SimulateOptions {
  /** Called about ten times a second. */
  onProgress?(progress: Progress): void;
  /** Called at once with each warning. By default it is `console.warn`. */
  onWarning?(message: string): void;
}

/** What a run found. */
export interface Result {
  /** The energy in the mass inverse's own norm. `change` is `final − initial`. */
  readonly energy: { readonly initial: number; readonly final: number; readonly change: number };
  /** Each field's integral over the domain. */
  readonly integral: { readonly initial: Fields; readonly final: Fields };
  /** Each field's L² error at the end. It is empty unless the spec has `exact`. */
  readonly error: Fields;
  /** The domain's measure at the end. */
  readonly volume: number;
  /** The fields at a physical point, at the end. A point outside is an error. Under MPI, every rank must ask. */
  sample(x: Point): Fields;
  /** The whole solution at the end. */
  readonly snapshot: Snapshot;
  /** What each receiver recorded. */
  readonly receivers: Readonly<Record<string, Recording>>;
  /**
   * The highest frequency that the mesh and the step carry well, in cycles per unit of time. Each of them then adds an
   * error of at most about 1% per wavelength.
   */
  readonly resolvedFrequency: number;
  /** The number of steps, those before a resume included. */
  readonly steps: number;
  /** The number of coefficients of the fields. */
  readonly unknowns: number;
  /** The wall time of stepping, without set-up and outputs. */
  readonly seconds: number;
  /** The wall time of each phase of stepping, by name. */
  readonly phases: Readonly<Record<string, number>>;
  /** The engine that ran: `"native"`, `"simd"` or `"reference"`. */
  readonly engine: string;
  /** The number of threads that it used. */
  readonly threads: number;
  /** The number of processes that shared it. Under MPI, `seconds`, `phases`, `threads` and `bytes` are this one's. */
  readonly ranks: number;
  /** The size of the engine's arrays. */
  readonly bytes: number;
  /** Each reason why the result may be wrong, with its remedy. */
  readonly warnings: readonly string[];
}

const CONTROL = {
  onProgress: option.function<(progress: Progress) => void>("follows the run").optional(),
  onWarning: option.function<(message: string) => void>("hears each warning").optional(),
};

export async function simulate(spec: unknown, control: SimulateOptions = {}): Promise<Result> {
  const { onProgress, onWarning = console.warn } = parseOptions("simulate's second argument", CONTROL, control, "key");
  function runOn(ranks: Ranks): Promise<Result> {
    const warnings = new Warnings(ranks, onWarning);
    return ranks.together(async () => {
      try {
        return await ranks.together(() => run(spec, ranks, warnings, ranks.rank === 0 ? onProgress : undefined));
      } finally {
        warnings.share();
      }
    });
  }
  if (!isRecord(spec) || spec.mpi !== true) return await runOn(ALONE);
  // A plain run does without the modules that MPI needs.
  const { withMpi } = await import("./mpi/start.ts");
  return await withMpi(runOn);
}

async function run(
  spec: unknown,
  ranks: Ranks,
  warnings: Warnings,
  onProgress: SimulateOptions["onProgress"],
): Promise<Result> {
  const problem = await setUp(spec, { warn: warnings.add, ranks, earlierEngine });
  ranks.releaseMemory();
  const { engine } = problem;
  const outputs = new Outputs(warnings.add);
  let resumed: Resumed | undefined;
  let result: Result;
  try {
    // No rank may go on to close the outputs before all know how the run has ended.
    result = await ranks.together(async () => {
      resumed = await openResumed(problem);
      await outputs.open(problem, resumed);
      const loop = new TimeLoop(problem, outputs, await planRun(problem, resumed), resumed);
      resumed?.close();
      ranks.releaseMemory();
      const { clock } = loop;
      const threads = await engine.startThreads(clock.planned);
      await loop.toEnd(warnings, () => {
        const { time, end, steps } = clock;
        onProgress?.({ time, end, steps, seconds: loop.seconds, engine: engine.name });
      });
      return { ...resultOf(loop, threads), warnings: warnings.all };
    });
  } finally {
    resumed?.close();
    engine.stopThreads();
    await outputs.close();
  }
  outputs.throwFailures();
  return result;
}

function resultOf(loop: TimeLoop, threads: number): Omit<Result, "warnings"> {
  const { problem, start, clock, receivers, seconds } = loop;
  const snapshot = takeSnapshot(problem, clock.end, "all ranks");
  const energy = snapshot.energy();
  const { volume, error } = volumeAndErrors(problem, clock.end);
  if (!(energy >= 0 && Number.isFinite(energy + sum(Object.values(error))))) {
    throw loop.blowUp(clock.end);
  }
  return {
    ...Object.assign({}, ...problem.extensions.values().map((run) => run.results?.())),
    energy: { initial: start.energy, final: energy, change: energy - start.energy },
    integral: { initial: start.integral, final: integrals(problem) },
    error,
    volume,
    sample(x) {
      const fields = snapshot.find(x);
      if (!fields) throw new Error(`The point ${outsideMessage(problem, x, clock.end)}`);
      return fields;
    },
    snapshot,
    receivers,
    resolvedFrequency: loop.accuracy.resolvedFrequency,
    steps: clock.steps,
    unknowns: problem.engine.unknowns,
    seconds,
    phases: problem.stopwatch.seconds(),
    engine: problem.engine.name,
    threads,
    ranks: problem.ranks.count,
    bytes: problem.engine.bytes,
  };
}
