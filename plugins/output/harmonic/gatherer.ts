/** Gathers a run's steps into Fourier sums at every node, and notes what could make them wrong. */
import { Buffer } from "node:buffer";
import { formatNumbers, type Snapshot } from "../../../core/mod.ts";
import type { Nodes } from "./nodes.ts";
import { type Amplitudes, FourierSums } from "./sums.ts";

/** What is to be gathered. */
export interface Plan {
  readonly frequencies: readonly number[];
  /** The places of the chosen fields among the equation's. */
  readonly fields: readonly number[];
  /** The times between which tones are fitted. Without them, it is the transform of the whole run. */
  readonly window?: readonly [start: number, end: number];
}

/** The single numbers of the state. */
interface Progress {
  /** The time of the latest step, and of the latest sample. */
  stepTime: number;
  sampleTime: number;
  stepsSinceSample: number;
  /** The time between the latest two samples, and the longest such time. */
  gap: number;
  longestGap: number;
  /** Whether no step may be left out. */
  everyStep: boolean;
  /** The largest distance of a node from where it was at the first sample. */
  travel: number;
  /** The first field's sum of squares over the nodes: the largest of any sample, and the weighted sum over time. */
  peakSquares: number;
  summedSquares: number;
}

/** What a checkpoint keeps. The arrays are in base64. */
export interface SavedSums {
  readonly progress: Progress;
  readonly arrays: readonly string[];
}

/**
 * A wave that the mesh resolves takes more steps than this for one cycle, so with samples this many steps apart none is
 * mistaken for a lower frequency.
 */
const MOST_STEPS_PER_SAMPLE = 6;
const SAMPLES_PER_CYCLE = 4;
/** About this many values are fitted a second time, with more weight on the late samples, to see if they are steady. */
const PROBES = 2000;
/** A checkpoint holds the sums as text, of which JavaScript allows about twice this. */
const MOST_SUMS = 2 ** 25;

function sumOfSquares(values: Float64Array): number {
  let sum = 0;
  for (let i = 0; i < values.length; i++) sum += values[i] * values[i];
  return sum;
}

/** Throws if the sums of a plan would take too much memory. */
export function checkSize({ frequencies, fields }: Plan, nodes: Nodes): void {
  const size = (2 * frequencies.length + 1) * fields.length * nodes.count;
  if (size <= MOST_SUMS) return;
  throw new Error(
    `The output "harmonic" would hold ${formatNumbers(size)} sums; the limit is ${MOST_SUMS}. ` +
      'Give it fewer "frequencies", or name fewer "fields"',
  );
}

/** It integrates by the trapezoidal rule, so each sample waits for the next before it joins the sums. */
export class Gatherer {
  readonly progress: Progress;
  readonly #all: FourierSums;
  readonly #late: FourierSums;
  readonly #probeSpacing: number;
  /** The latest sample. */
  readonly #values: Float64Array;
  readonly #position: Float64Array;
  readonly #firstPosition: Float64Array;

  /** Takes the first sample, or goes on from a checkpoint. */
  constructor(readonly plan: Plan, readonly nodes: Nodes, snapshot: Snapshot, saved?: SavedSums) {
    const { time, dimension } = snapshot;
    this.#probeSpacing = Math.ceil(nodes.count / PROBES);
    this.#all = new FourierSums(plan.frequencies, plan.fields.length * nodes.count);
    this.#late = new FourierSums(plan.frequencies, Math.floor(nodes.count / this.#probeSpacing));
    this.#values = new Float64Array(this.#all.size);
    this.#position = new Float64Array(dimension * nodes.count);
    this.#firstPosition = new Float64Array(dimension * nodes.count);
    if (saved) {
      this.progress = { ...saved.progress };
      this.#arrays().forEach((array, k) => Buffer.from(array.buffer).write(saved.arrays[k], "base64"));
      return;
    }
    nodes.read(snapshot, plan.fields, this.#values, this.#firstPosition);
    this.progress = {
      stepTime: time,
      sampleTime: time,
      stepsSinceSample: 0,
      gap: 0,
      longestGap: 0,
      // The rule owes its accuracy to a field that starts from nothing, or to a window that does.
      everyStep: !plan.window && this.#values.some((value) => value !== 0),
      travel: 0,
      peakSquares: this.squares,
      summedSquares: 0,
    };
  }

  /** The first field's sum of squares over the nodes, at the latest sample. */
  get squares(): number {
    return sumOfSquares(this.#values.subarray(0, this.nodes.count));
  }

  /** Notes a whole step, and samples it if the next one would be too late. */
  observe(time: number, snapshot: () => Snapshot): void {
    const { progress, plan } = this;
    if (time <= progress.stepTime) return;
    const nextTime = 2 * time - progress.stepTime;
    progress.stepTime = time;
    progress.stepsSinceSample++;
    // The margin keeps round-off from making the samples uneven where the steps divide a cycle.
    const allowedGap = (1 + 1e-6) / (SAMPLES_PER_CYCLE * Math.max(...plan.frequencies));
    const due = progress.stepsSinceSample >= MOST_STEPS_PER_SAMPLE || nextTime - progress.sampleTime > allowedGap;
    if (due || progress.everyStep) this.#sample(snapshot());
  }

  save(): SavedSums {
    const arrays = this.#arrays().map(({ buffer }) => Buffer.from(buffer).toString("base64"));
    return { progress: { ...this.progress }, arrays };
  }

  /**
   * The amplitudes at each frequency, with the run's last snapshot. `drift` is the change in fitted tones when late
   * samples count more, as a share of the field's size. The state stays as it is, since the run may yet be extended.
   */
  finish(last: Snapshot): { amplitudes: Amplitudes[]; drift: number } {
    const { plan, progress, nodes } = this;
    const all = this.#all.copy();
    const late = this.#late.copy();
    const lastGap = last.time - progress.sampleTime;
    const values = new Float64Array(all.size);
    nodes.read(last, plan.fields, values, this.#position);
    this.#add(all, late, progress.sampleTime, (progress.gap + lastGap) / 2, this.#values);
    this.#add(all, late, last.time, lastGap / 2, values);
    if (!plan.window) return { amplitudes: all.transforms(), drift: 0 };

    const amplitudes = all.tones();
    let change = 0;
    late.tones().forEach((tone, k) => {
      for (const part of ["real", "imaginary"] as const) {
        change += sumOfSquares(this.#probes(amplitudes[k][part]).map((value, i) => value - tone[part][i]));
      }
    });
    // A tone's mean square is half the square of its amplitude.
    const size = 2 * progress.summedSquares / (all.weight * nodes.count);
    return { amplitudes, drift: Math.sqrt(change / late.size / size) || 0 };
  }

  #sample(snapshot: Snapshot): void {
    const { progress, nodes, plan } = this;
    const gap = snapshot.time - progress.sampleTime;
    const weight = this.#add(this.#all, this.#late, progress.sampleTime, (progress.gap + gap) / 2, this.#values);
    progress.summedSquares += weight * this.squares;
    nodes.read(snapshot, plan.fields, this.#values, this.#position);
    progress.sampleTime = snapshot.time;
    progress.stepsSinceSample = 0;
    progress.gap = gap;
    progress.longestGap = Math.max(progress.longestGap, gap);
    progress.peakSquares = Math.max(progress.peakSquares, this.squares);
    progress.travel = Math.max(progress.travel, this.#travel());
    // On a moving mesh the steps may be uneven, which the plain rule forgives only if they are short.
    if (!plan.window && progress.travel > 0) progress.everyStep = true;
  }

  /** Adds a sample that stands for a duration, and returns its weight. */
  #add(all: FourierSums, late: FourierSums, time: number, duration: number, values: Float64Array): number {
    if (!this.plan.window) {
      all.add(time, duration, values);
      return duration;
    }
    // Hann's window keeps out the tones that were not asked for.
    const [start, end] = this.plan.window;
    const share = (time - start) / (end - start);
    const weight = duration * Math.sin(Math.PI * share) ** 2;
    all.add(time, weight, values);
    late.add(time, weight * share, this.#probes(values));
    return weight;
  }

  #probes(values: Float64Array): Float64Array {
    return new Float64Array(this.#late.size).map((_, k) => values[k * this.#probeSpacing]);
  }

  #travel(): number {
    const { count } = this.nodes;
    let largest = 0;
    for (let node = 0; node < count; node++) {
      let squares = 0;
      for (let i = node; i < this.#position.length; i += count) {
        const shift = this.#position[i] - this.#firstPosition[i];
        squares += shift * shift;
      }
      if (squares > largest) largest = squares;
    }
    return Math.sqrt(largest);
  }

  #arrays(): Float64Array[] {
    return [
      this.#all.sums,
      this.#all.products,
      this.#late.sums,
      this.#late.products,
      this.#values,
      this.#firstPosition,
    ];
  }
}
