/** The loop over steps, and what it saves when it is cut short. */
import { type Accuracy, assessAccuracy } from "../accuracy/mod.ts";
import { largest } from "../basics/lists.ts";
import { formatNumbers, show } from "../basics/options.ts";
import { type Encoded, inOneArray } from "../checkpoint/container.ts";
import { subjectOf } from "../checkpoint/engine_access.ts";
import type { Start } from "../checkpoint/header.ts";
import type { Resumed } from "../checkpoint/resume.ts";
import { CheckpointMaker } from "../checkpoint/version2.ts";
import { resetWeights } from "../problem/cell_weights.ts";
import type { Problem } from "../problem/problem.ts";
import { requireSame } from "../problem/same_problem.ts";
import { largestOverRanks, onAnyRank } from "../ranks/reductions.ts";
import type { Recording, RecordsSoFar } from "../slots/output.ts";
import type { System } from "../slots/stepper.ts";
import { blowUpWatch } from "./blow_up.ts";
import { explainBlowUp } from "./blow_up_cause.ts";
import { type Clock, placeOn, shortestStep } from "./clock.ts";
import { SignalWatch } from "./interrupts.ts";
import { LastWholeStep } from "./last_whole_step.ts";
import type { FrameMaker, Moment, Outputs } from "./outputs.ts";
import type { RunPlan } from "./plan.ts";
import { receiverRecorder, trimRecords } from "./receivers.ts";
import { planOf } from "./restart.ts";
import { takeSnapshot } from "./snapshot.ts";
import type { StepChooser } from "./step_chooser.ts";
import type { Warnings } from "./warnings.ts";

/** The watch for a blow-up reads the whole state. With more unknowns than this, it leaves some steps out. */
const LARGE_STATE = 1e5;
const STEPS_PER_WATCH = 8;
/** How often the loop reports progress and lets other tasks run. */
const PAUSE_MILLISECONDS = 100;

/** Leaves the loop, from within a step if need be, when a signal has come. */
class Signalled extends Error {
  override readonly name = "Signalled";
}

/** The error may be a copy of another rank's. */
function isSignal(error: unknown): error is Error {
  return error instanceof Error && error.name === "Signalled";
}

function letOtherTasksRun(): Promise<void> {
  return new Promise((resolve) => setTimeout(resolve));
}

/** A run on its way from the start, or from a checkpoint, to the end. */
export class TimeLoop {
  /** The wall time of stepping. */
  seconds = 0;
  readonly accuracy: Accuracy;
  readonly clock: Clock;
  readonly start: Start;
  readonly receivers: Record<string, Recording>;
  readonly #chooser?: StepChooser;
  readonly #lastWhole: LastWholeStep;
  readonly #system: System;
  readonly #advance: (t: number, dt: number) => number | void;
  readonly #record: (t: number) => void;
  readonly #watch: (t: number, dt: number) => void;
  readonly #resumed?: Resumed;
  #checkpoints?: CheckpointMaker;
  #signals?: SignalWatch;

  constructor(readonly problem: Problem, readonly outputs: Outputs, plan: RunPlan, resumed?: Resumed) {
    const { clock, start, receivers, system, chooser } = plan;
    this.clock = clock;
    this.start = start;
    this.receivers = receivers;
    this.#chooser = chooser;
    this.#resumed = resumed;
    const step = Math.min(clock.end, largest(clock.grid.stretches.map(({ step }) => step)));
    this.accuracy = assessAccuracy(problem, { from: clock.time, to: clock.end, step, energy: start.energy });
    for (const run of problem.extensions.values()) run.beforeRun?.(this.accuracy);
    this.#system = {
      ...system,
      stage: (t, a, dt, b) => {
        this.#heedSignals();
        system.stage(t, a, dt, b);
      },
    };
    this.#advance = problem.stepper.bind(this.#system);
    this.#watch = blowUpWatch(problem, this.#system, this.#advance);
    this.#record = receiverRecorder(problem, receivers);
    this.#record(clock.time);
    if (!resumed) this.#tellExtensions();
    if (!resumed) chooser?.prepareStep(clock);
    this.#lastWhole = new LastWholeStep(system.state, clock.reading);
    // The digests take a while on a large mesh, and a signal should not have to wait for them.
    if (outputs.storesCheckpoints) this.#checkpointMaker();
  }

  async toEnd(warnings: Warnings, onPause: () => void): Promise<void> {
    const { clock, outputs, receivers } = this;
    this.problem.stopwatch.clear();
    if (outputs.canSalvage) this.#signals = new SignalWatch();
    try {
      try {
        await this.problem.ranks.together(async () => {
          await this.#loop(warnings, onPause);
          await this.#write(clock.end, "end");
        });
      } catch (error) {
        throw await this.#cutShort(error);
      }
      await outputs.finish({ time: clock.end, receivers });
      // A signal that came during the last frames must still stop the script.
      const reason = this.#signals?.reason;
      if (!reason) return;
      outputs.warnOfFailuresBesides(undefined);
      throw new Error(`${reason} after the last step`);
    } finally {
      this.#signals?.stop();
      this.#lastWhole.release();
    }
  }

  async #loop(warnings: Warnings, onPause: () => void): Promise<void> {
    const { clock, outputs } = this;
    for (let paused = performance.now(); !clock.done;) {
      warnings.share();
      const { interruption } = outputs;
      const signalled = onAnyRank(this.problem.ranks, this.#signals?.reason !== undefined);
      await this.#write(clock.time, interruption || signalled ? "interrupt" : "step");
      if (interruption) throw new Error(interruption);
      this.#heedSignals();
      await this.#writeBetweenSteps();
      this.#step();
      if (performance.now() - paused < PAUSE_MILLISECONDS) continue;
      this.#checkpoints?.catchUp(clock.time);
      onPause();
      await letOtherTasksRun();
      paused = performance.now();
    }
  }

  #heedSignals(): void {
    const reason = this.#signals?.reason;
    if (reason) throw new Signalled(reason);
  }

  /** A step counts as whole only once it is so on every rank. */
  #step(): void {
    this.accuracy.watch(this.clock.time);
    const before = performance.now();
    this.problem.ranks.together(() => this.#advanceAndRecord());
    this.#lastWhole.advanceTo(this.clock.reading);
    this.seconds += (performance.now() - before) / 1000;
  }

  #advanceAndRecord(): void {
    const { clock, problem: { stopwatch, engine, ranks } } = this;
    const { step } = placeOn(clock.grid);
    // A step changes the state in place, so only a copy can be saved if it breaks off.
    if (this.outputs.storesCheckpoints) this.#lastWhole.save();
    else this.#lastWhole.markLost();
    const ratio = ranks.together(() => this.#advance(clock.time, clock.dt)) ?? 1;
    if (!(ratio > 0 && ratio < 2)) {
      throw new Error(`A stepper must return nothing, or a ratio near 1; got ${show(ratio)}`);
    }
    if (ratio !== 1) requireSame(ranks, { "what the stepper returns": ratio });
    clock.tick(ratio);
    stopwatch.start();
    const isWatched = clock.done || clock.steps % STEPS_PER_WATCH === 1 || engine.unknowns < LARGE_STATE;
    if (isWatched) this.#watchForBlowUp(step);
    stopwatch.charge("watch");
    if (resetWeights(this.problem, clock.time)) stopwatch.charge("weights");
    this.#record(clock.time);
    stopwatch.charge("receivers");
    this.#tellExtensions();
    if (this.#chooser) {
      this.#chooser.prepareStep(clock);
      stopwatch.charge("next step");
    }
  }

  #tellExtensions(): void {
    for (const [{ name }, run] of this.problem.extensions) {
      if (!run.afterStep) continue;
      run.afterStep(this.clock.time);
      this.problem.stopwatch.charge(name);
    }
  }

  #watchForBlowUp(step: number): void {
    const { time, grid } = this.clock;
    try {
      this.#watch(time, Math.min(step, time - grid.origin));
    } catch (error) {
      // A blow-up has been growing for some steps, so the step before is no better.
      if (!isSignal(error)) this.#lastWhole.markLost();
      throw error;
    }
  }

  /** An output that is due within the next step gets a step of its own, which is then undone. So it changes nothing. */
  async #writeBetweenSteps(): Promise<void> {
    const { clock, outputs } = this;
    const { slack } = clock;
    for (let due = outputs.next(slack); due < clock.time + clock.dt - slack; due = outputs.next(slack)) {
      this.#lastWhole.save();
      this.#advance(clock.time, due - clock.time);
      await this.#write(due, "between");
      this.#lastWhole.restore();
    }
  }

  #write(time: number, moment: Moment): Promise<void> {
    return this.outputs.write(time, this.clock.slack, moment, () => this.#frame(time, moment));
  }

  #isFinite(): boolean {
    return Number.isFinite(largestOverRanks(this.problem.ranks, this.#system.state));
  }

  /** The error for a solution that is found not to be finite. The search for its cause overwrites the state. */
  blowUp(time: number): Error {
    this.#lastWhole.markLost();
    return explainBlowUp(this.problem, this.#system, time, placeOn(this.clock.grid).step);
  }

  #frame(time: number, moment?: Moment): ReturnType<FrameMaker> {
    const snapshot = takeSnapshot(this.problem, time, "the first rank");
    if (!this.#isFinite()) throw this.blowUp(time);
    const encode = () => {
      if (moment !== "between") return this.#checkpoint();
      throw new Error('A frame between two steps has no checkpoint. Give the output "restartable: true"');
    };
    return {
      ...snapshot,
      receivers: this.receivers,
      checkpoint: async () => inOneArray(await encode()),
      async *checkpointPieces() {
        yield* (await encode()).pieces;
      },
    };
  }

  #checkpointMaker(): CheckpointMaker {
    const { time, end, grid, planned } = this.clock;
    // A few very short steps must not make the whole run's samples as dense.
    const step = Math.max(shortestStep(grid), (end - time) / (4 * planned) || 0);
    return this.#checkpoints ??= new CheckpointMaker(subjectOf(this.problem), { time, end, step }, this.#resumed);
  }

  #checkpoint(): Promise<Encoded> {
    const { problem, start, clock, outputs, receivers } = this;
    const progress = { ...clock.reading, plan: planOf(problem), start, outputs: outputs.save() };
    return this.#checkpointMaker().make(progress, receivers);
  }

  /** The frame of the last whole step, unless its state is lost or cannot be trusted. */
  #validFrame(): ReturnType<FrameMaker> | undefined {
    if (onAnyRank(this.problem.ranks, this.#lastWhole.isLost)) return undefined;
    this.#lastWhole.restore();
    return this.#isFinite() ? this.#frame(this.clock.time) : undefined;
  }

  /** Goes back to the last whole step and saves what there is. It returns the error that the run ends with. */
  async #cutShort(error: unknown): Promise<unknown> {
    const { clock, outputs, receivers, problem } = this;
    clock.rewind(this.#lastWhole.reading);
    trimRecords(receivers, clock.steps + 1);
    for (const { records = [] } of problem.extensions.values()) {
      for (const column of records) column.length = clock.steps + 1;
    }
    const records: RecordsSoFar = { time: clock.time, receivers };
    const advice = await outputs.cutShort(records, () => this.#validFrame()).catch((failure) => {
      problem.warn(`No last checkpoint could be written: ${failure}`);
    });
    outputs.warnOfFailuresBesides(error);
    if (!isSignal(error)) return error;
    return new Error(`${error.message} at t = ${formatNumbers(clock.time)}${advice ? `. ${advice}` : ""}`);
  }
}
