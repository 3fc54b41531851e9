/** The loop over steps. */
import type { Locator } from "../geometry/locator.ts";
import { show } from "../options.ts";
import type { Problem } from "../problem.ts";
import type { Progress } from "../simulate.ts";
import type { Recording } from "../slots/output.ts";
import type { System } from "../slots/stepper.ts";
import { encodeCheckpoint, type Header, readCheckpoint, type Start } from "./checkpoint.ts";
import { Clock, type Grid, slack } from "./clock.ts";
import { type Fingerprint, fingerprint } from "./fingerprint.ts";
import { Outputs } from "./outputs.ts";
import { recorder } from "./probes.ts";
import { checkSameProblem, continuedGrid, pack, planOf, start, unpack } from "./restart.ts";
import { takeSnapshot } from "./snapshot.ts";
import { blowUpWatch, stableStep } from "./stability.ts";
import { survey } from "./survey.ts";
import { createSystem } from "./system.ts";

/** The watch for a blow-up reads the whole state, so it does not look after every step. */
const STEPS_PER_WATCH = 4;
/** How often the loop reports progress and lets signals through. */
const PAUSE_MILLISECONDS = 100;

interface Marched {
  readonly start: Start;
  readonly clock: Clock;
  readonly receivers: Record<string, Recording>;
  readonly seconds: number;
  readonly threads: number;
}

/** Checks the motion ahead and chooses the steps. It overwrites the state. */
function planSteps(problem: Problem, system: System, resumed?: Header): Grid {
  const { end, step, cfl = 1 } = problem.spec.time, origin = Math.min(resumed?.time ?? 0, end);
  const samples = survey(problem, origin, end), continued = resumed && continuedGrid(problem, resumed);
  if (continued) return continued;
  const equalSteps = (longest: number) => (end - origin) / Math.max(1, Math.ceil((end - origin) / longest));
  const chosen = step ??
    (origin < end ? equalSteps(cfl * stableStep(problem, system, samples)) : resumed?.grid.step ?? 1);
  return { origin, step: chosen, taken: 0, drift: 0 };
}

/** Brings the state from the start, or from a checkpoint, to the end. */
export async function march(
  problem: Problem,
  locator: Locator,
  onProgress?: (progress: Progress) => void,
): Promise<Marched> {
  const { spec, engine, mesh, scheme: { physics: { dimension, fields } } } = problem, { end } = spec.time;
  const system = createSystem(problem, locator), advance = problem.stepper.bind(system), outputs = new Outputs();
  const emptyRecord = () => Object.fromEntries(["time", ...fields].map((key): [string, number[]] => [key, []]));
  const names = Object.keys(problem.receivers),
    receivers = Object.fromEntries(names.map((name) => [name, emptyRecord()]));
  const record = recorder(problem, locator, receivers);
  let interruption: string | undefined;

  const resumed = spec.resume === undefined ? undefined : await readCheckpoint(spec.resume);
  if (resumed) checkSameProblem(problem, resumed.header);
  try {
    const interrupt = (reason: string) => void (interruption ??= reason);
    await outputs.open(
      problem.outputs,
      { dimension, fields, receivers: names, end, interrupt },
      resumed?.header.outputs,
    );
    const clock = new Clock(planSteps(problem, system, resumed?.header), end, resumed?.header.steps ?? 0);
    const same = slack(clock.grid, end);
    mesh.suit(Math.min(clock.grid.step, end || 1));
    const initial = resumed?.header.start ?? start(problem);
    if (resumed) unpack(problem, receivers, resumed);
    const watch = blowUpWatch(problem, system, advance), threads = await engine.startThreads(clock.remaining);

    let print: Fingerprint | undefined;
    function checkpoint(): Promise<Uint8Array> {
      const { time, steps, grid } = clock;
      print ??= fingerprint(problem, end);
      const header = {
        time,
        steps,
        grid,
        plan: planOf(problem),
        start: initial,
        fingerprint: print,
        outputs: outputs.save(),
      };
      return encodeCheckpoint({ header, numbers: pack(problem, receivers) });
    }
    const write = (time: number, moment: Parameters<Outputs["write"]>[2]) =>
      outputs.write(time, same, moment, () => {
        watch(time, clock.grid.step);
        return { ...takeSnapshot(problem, locator, time), receivers, checkpoint };
      });

    let seconds = 0, paused = performance.now();
    record(clock.time);
    while (!clock.done) {
      const stop = interruption;
      await write(clock.time, stop ? "interrupt" : "step");
      if (stop) throw new Error(stop);
      // An output between two steps gets a step of its own from a copy, so that outputs never change the run.
      for (let due: number; (due = outputs.next(same)) < clock.time + clock.dt - same;) {
        const saved = system.state.slice();
        advance(clock.time, due - clock.time);
        await write(due, "between");
        system.state.set(saved);
      }

      const before = performance.now(), { dt } = clock, ratio = advance(clock.time, dt) ?? 1;
      if (!(ratio > 0 && ratio < 2)) {
        throw new Error(`A stepper must return nothing, or a ratio near 1; got ${show(ratio)}`);
      }
      clock.tick(ratio);
      if (clock.done || clock.steps % STEPS_PER_WATCH === 0) watch(clock.time, clock.grid.step);
      record(clock.time);
      seconds += (performance.now() - before) / 1000;

      if (performance.now() - paused < PAUSE_MILLISECONDS) continue;
      onProgress?.({ time: clock.time, end, steps: clock.steps, seconds });
      await new Promise((resolve) => setTimeout(resolve));
      paused = performance.now();
    }
    await write(end, "end");
    return { start: initial, clock, receivers, seconds, threads };
  } finally {
    engine.stopThreads();
    await outputs.close();
  }
}
