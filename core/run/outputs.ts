/** When each output is written. */
import { WRITER_MEMBERS } from "../members.ts";
import { nearMisses } from "../near_misses.ts";
import { formatNumbers, option, parseOptions } from "../options.ts";
import type { Problem } from "../problem.ts";
import type { Frame, Output, Run, Writer } from "../slots/output.ts";

/** An output with more frames than this is refused. */
const MAX_FRAMES = 1e6;

/** How far an output has come. A checkpoint keeps it. */
export interface OutputProgress {
  readonly target: string;
  frames: number;
  /** The time of the latest frame. */
  time: number;
  /** Whether that frame ended a run. */
  last: boolean;
  readonly saved?: unknown;
}

/** The state is from a side step, a whole step, the last one, or one after which the run is cut short. */
export type Moment = "between" | "step" | "end" | "interrupt";

interface Stream {
  readonly output: Output;
  readonly writer: Writer;
  readonly progress: OutputProgress;
}

export class Outputs {
  /** Why an output wants the run to stop, if one does. */
  interruption?: string;
  readonly #streams: Stream[] = [];

  async open(problem: Problem, earlier?: readonly OutputProgress[]): Promise<void> {
    const { outputs, spec, scheme, receivers, warn } = problem;
    const run: Omit<Run, "joinsLate"> = {
      dimension: scheme.physics.dimension,
      fields: scheme.physics.fields,
      receivers: Object.keys(receivers),
      end: spec.time.end,
      warn,
      interrupt: (reason) => void (this.interruption ??= reason),
    };
    const targets = outputs.map(({ target }, k) => target ?? `outputs[${k}]`);
    outputs.forEach(({ every, restartable }, k) => {
      const target = targets[k];
      if (targets.indexOf(target) < k) throw new Error(`Two outputs write to ${target}; give each its own place`);
      parseOptions(`the output to ${target}`, { every: option.number("a time", { above: 0 }).optional() }, { every });
      if (!every || restartable || run.end / every <= MAX_FRAMES) return;
      throw new Error(
        `The output to ${target} would have ${formatNumbers(run.end / every)} frames; the limit is ${MAX_FRAMES}`,
      );
    });
    for (const [k, output] of outputs.entries()) {
      const known = earlier?.find(({ target }) => target === targets[k]);
      const progress = known ?? { target: targets[k], frames: 0, time: -1, last: false };
      const writer = await output.open({ ...run, joinsLate: !!earlier && !known, saved: progress.saved });
      for (const message of nearMisses(`The writer of ${targets[k]}`, writer, WRITER_MEMBERS)) warn(message);
      this.#streams.push({ output, progress, writer });
    }
    // A checkpoint goes last, so that it records what the others have written.
    this.#streams.sort((a, b) => +!!a.output.restartable - +!!b.output.restartable);
  }

  /** The time of a stream's next frame before the end. Times within `slack` are the same. */
  #due({ output: { every }, progress }: Stream, slack: number): number {
    if (!every) return Infinity;
    return progress.frames ? (Math.floor((progress.time + slack) / every) + 1) * every : 0;
  }

  /** The next time that an output needs hit exactly. */
  next(slack: number): number {
    return Math.min(...this.#streams.filter(({ output }) => !output.restartable).map((s) => this.#due(s, slack)));
  }

  /** Writes the outputs that are due. */
  async write(
    time: number,
    slack: number,
    moment: Moment,
    makeFrame: () => Omit<Frame, "index" | "last">,
  ): Promise<void> {
    let frame: ReturnType<typeof makeFrame> | undefined;
    if (moment !== "between") {
      for (const { writer } of this.#streams) writer.observe?.(time, () => frame ??= makeFrame());
    }
    for (const stream of this.#streams) {
      const { output, writer, progress } = stream,
        last = moment === "end",
        due = this.#due(stream, slack) <= time + slack;
      const wanted = last
        ? !(progress.last && progress.time === time)
        : output.restartable
        ? moment === "interrupt" || due && moment === "step"
        : due;
      if (!wanted) continue;
      const index = progress.frames;
      Object.assign(progress, { frames: index + 1, time, last });
      await writer.write({ ...(frame ??= makeFrame()), index, last });
    }
  }

  save(): OutputProgress[] {
    return this.#streams.map(({ progress, writer }) => ({ ...progress, saved: writer.save?.() }));
  }

  async close(): Promise<void> {
    await Promise.all(this.#streams.map(async ({ writer }) => await writer.close?.()));
  }
}
