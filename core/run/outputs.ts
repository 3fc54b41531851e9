/** When each output is written, and what happens when one fails. */
import type { OutputProgress } from "../checkpoint/header.ts";
import type { Resumed } from "../checkpoint/resume.ts";
import { WRITER_MEMBERS } from "../spec/members.ts";
import { nearMisses } from "../spec/near_misses.ts";
import { formatNumbers, option, parseOptions } from "../basics/options.ts";
import type { Problem } from "../problem/problem.ts";
import type { Frame, Output, RecordsSoFar, Run, Writer } from "../slots/output.ts";
import { openOutput } from "./shared_outputs.ts";

/** An output with more frames than this is refused. */
const MAX_FRAMES = 1e6;

/** The state is from a side step, a whole step, the last one, or one after which the run is cut short. */
export type Moment = "between" | "step" | "end" | "interrupt";

/** Gives what all outputs see at one time. It throws if the solution has blown up. */
export type FrameMaker = () => Omit<Frame, "index" | "last">;

interface Stream {
  readonly output: Output;
  /** What messages call it. */
  readonly name: string;
  readonly writer: Writer;
  progress: OutputProgress;
  /** What it threw. It then gets no more frames, unless it is restartable: a later checkpoint makes up for a lost one. */
  failure?: { readonly error: unknown };
}

function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

/** An output's error, with its target named. An output without one is the user's own code, whose error stays as it is. */
function withTarget({ output, name }: Stream, cause: unknown): unknown {
  if (output.target === undefined || cause instanceof Error && cause.message.includes(name)) return cause;
  return new Error(`The output to ${name} failed: ${messageOf(cause)}`, { cause });
}

function checkPeriod({ every, restartable }: Output, name: string, end: number): void {
  parseOptions(`the output to ${name}`, { every: option.number("a time", { above: 0 }).optional() }, { every });
  if (!every || restartable || end / every <= MAX_FRAMES) return;
  throw new Error(`The output to ${name} would have ${formatNumbers(end / every)} frames; the limit is ${MAX_FRAMES}`);
}

/** What a checkpoint knows of each output: by its target, or else by its spelling, as when the folder has moved. */
function findEarlier(
  outputs: readonly OutputProgress[],
  earlier: readonly OutputProgress[],
): (OutputProgress | undefined)[] {
  const spelling = ({ target, givenTarget }: OutputProgress) => givenTarget ?? target;
  const exact = outputs.map(({ target }) => earlier.find((stored) => stored.target === target));
  const others = earlier.filter((stored) => !exact.includes(stored));
  return outputs.map((output, k) => exact[k] ?? others.find((stored) => spelling(stored) === spelling(output)));
}

export class Outputs {
  /** Why an output wants the run to stop, if one does. */
  interruption?: string;
  readonly #streams: Stream[] = [];
  readonly #warn: Problem["warn"];

  constructor(warn: Problem["warn"]) {
    this.#warn = warn;
  }

  async open(problem: Problem, resumed?: Resumed): Promise<void> {
    const { outputs, spec, physics, receivers } = problem;
    const run: Omit<Run, "joinsLate"> = {
      dimension: physics.dimension,
      fields: physics.fields,
      receivers: Object.keys(receivers),
      end: spec.time.end,
      resumedFrom: resumed?.origin,
      warn: this.#warn,
      interrupt: (reason) => void (this.interruption ??= reason),
    };
    const fresh = outputs.map(({ target, givenTarget }, k): OutputProgress => (
      { target: target ?? `outputs[${k}]`, givenTarget, frames: 0, time: -1, last: false }
    ));
    const names = fresh.map(({ target, givenTarget }) => givenTarget ?? target);
    outputs.forEach((output, k) => {
      if (fresh.findIndex(({ target }) => target === fresh[k].target) < k) {
        throw new Error(`Two outputs write to ${names[k]}; give each its own place`);
      }
      checkPeriod(output, names[k], run.end);
    });
    const known = findEarlier(fresh, resumed?.progress.outputs ?? []);
    for (const [k, output] of outputs.entries()) {
      const progress = { ...fresh[k], ...known[k], target: fresh[k].target, givenTarget: output.givenTarget };
      const writer = await openOutput(output, problem, {
        ...run,
        joinsLate: !!resumed && !known[k],
        saved: progress.saved,
      });
      this.#streams.push({ output, name: names[k], progress, writer });
      for (const message of nearMisses(`The writer of ${names[k]}`, writer, WRITER_MEMBERS)) this.#warn(message);
    }
    // A checkpoint goes last, so that it records what the others have written.
    this.#streams.sort((a, b) => Number(!!a.output.restartable) - Number(!!b.output.restartable));
  }

  get storesCheckpoints(): boolean {
    return this.#streams.some(({ output }) => output.restartable);
  }

  /** Whether there is anything to write when the run is cut short. */
  get canSalvage(): boolean {
    return this.storesCheckpoints || this.#streams.some(({ writer }) => writer.salvage);
  }

  /** The time of a stream's next frame before the end. Times within `slack` are the same. */
  #due({ output: { every }, progress }: Stream, slack: number): number {
    if (!every) return Infinity;
    return progress.frames ? (Math.floor((progress.time + slack) / every) + 1) * every : 0;
  }

  /** The next time that an output needs hit exactly. */
  next(slack: number): number {
    const waiting = this.#streams.filter(({ output, failure }) => !output.restartable && !failure);
    return Math.min(...waiting.map((stream) => this.#due(stream, slack)));
  }

  #wants(stream: Stream, time: number, slack: number, moment: Moment): boolean {
    const { output, progress, failure } = stream;
    if (failure && !output.restartable) return false;
    if (moment === "end") return !(progress.last && progress.time === time);
    return this.#due(stream, slack) <= time + slack && (!output.restartable || moment === "step");
  }

  /** Gives a stream one frame. A frame that fails does not count, so a resumed run does not take it for written. */
  async #give(stream: Stream, frame: ReturnType<FrameMaker>, last: boolean): Promise<void> {
    const before = stream.progress;
    stream.progress = { ...before, frames: before.frames + 1, time: frame.time, last };
    try {
      await stream.writer.write({ ...frame, index: before.frames, last });
      stream.failure = undefined;
    } catch (error) {
      stream.failure = { error: withTarget(stream, error) };
      // The next checkpoint is tried when it is due, not after every step.
      stream.progress = stream.output.restartable ? { ...stream.progress, last: false } : before;
    }
  }

  /** Writes the outputs that are due. Before the end, it throws if one has failed and the run should not go on. */
  async write(time: number, slack: number, moment: Moment, makeFrame: FrameMaker): Promise<void> {
    let made: ReturnType<FrameMaker> | undefined;
    const frame = () => made ??= makeFrame();
    const working = this.#streams.filter(({ failure }) => !failure);
    if (moment !== "between") {
      for (const { writer } of working) writer.observe?.(time, frame);
    }
    for (const stream of this.#streams) {
      if (this.#wants(stream, time, slack, moment)) await this.#give(stream, frame(), moment === "end");
    }
    const failed = working.filter(({ failure }) => failure);
    if (failed.length > 0 && moment !== "end") this.#goOnWithout(failed);
  }

  /** A run goes on for the sake of its other files. An output that has no target may throw in order to stop it. */
  #goOnWithout(failed: readonly Stream[]): void {
    const worthIt = this.#streams.some(({ output, failure }) => output.target !== undefined && !failure);
    const fatal = worthIt ? failed.find(({ output }) => output.target === undefined) : failed[0];
    if (fatal) throw fatal.failure!.error;
    for (const { output, failure } of failed) {
      const outlook = output.restartable ? "and tries again at the next checkpoint" : "for the other outputs";
      this.#warn(`${messageOf(failure!.error)}. The run goes on, ${outlook}`);
    }
  }

  async #salvage(streams: readonly Stream[], records: RecordsSoFar): Promise<void> {
    for (const stream of streams) {
      try {
        await stream.writer.salvage?.(records);
      } catch (error) {
        stream.failure ??= { error: withTarget(stream, error) };
      }
    }
  }

  /** After the last frame: gives each output that has failed one more chance to store the records. */
  async finish(records: RecordsSoFar): Promise<void> {
    await this.#salvage(this.#streams.filter(({ failure }) => failure), records);
  }

  /**
   * Writes all that can be saved of a run that is cut short: the records, and then checkpoints if there is a frame. It
   * returns the advice on how to go on from one that was written.
   */
  async cutShort(
    records: RecordsSoFar,
    validFrame: () => ReturnType<FrameMaker> | undefined,
  ): Promise<string | undefined> {
    await this.#salvage(this.#streams, records);
    const restartable = this.#streams.filter(({ output }) => output.restartable);
    const frame = restartable.length > 0 ? validFrame() : undefined;
    if (!frame) return undefined;
    for (const stream of restartable) await this.#give(stream, frame, false);
    return restartable.find(({ failure, output }) => !failure && output.resumeAdvice)?.output.resumeAdvice;
  }

  /** What the outputs have thrown. */
  get failures(): unknown[] {
    return this.#streams.flatMap(({ failure }) => failure ? [failure.error] : []);
  }

  /** Warns of the failures that would be hidden behind the error that ends the run. */
  warnOfFailuresBesides(error: unknown): void {
    for (const other of this.failures) {
      if (other !== error) this.#warn(messageOf(other));
    }
  }

  throwFailures(): void {
    const { failures } = this;
    if (failures.length === 1) throw failures[0];
    if (failures.length > 1) throw new AggregateError(failures, failures.map(messageOf).join("\n"));
  }

  /** What a checkpoint keeps. An output that cannot tell its part has failed, which must not cost the checkpoint. */
  save(): OutputProgress[] {
    return this.#streams.flatMap((stream) => {
      try {
        return { ...stream.progress, saved: stream.writer.save?.() };
      } catch (error) {
        stream.failure ??= { error: withTarget(stream, error) };
        return [];
      }
    });
  }

  /** Closes every output. An error in that counts as the output's failure. */
  async close(): Promise<void> {
    for (const stream of this.#streams) {
      try {
        await stream.writer.close?.();
      } catch (error) {
        stream.failure ??= { error: withTarget(stream, error) };
      }
    }
  }
}
