/** The automatic step: at which times of a run to measure the stable step, and how to lay steps between them. */
import { largest, sum } from "../basics/lists.ts";
import type { Problem } from "../problem/problem.ts";
import type { System } from "../slots/stepper.ts";
import type { Measurement, Stretch } from "./clock.ts";
import { amplifiesNoise } from "./rehearsal.ts";
import { stepRateFrom } from "./similar_meshes.ts";
import { stableStep } from "./stable_step.ts";
import { type Sample, sampleAt } from "./survey.ts";

/** The shares of the stable step which are rehearsed, until one passes. */
const SHARES = [1, 0.8, 0.64, 0.5, 0.4, 0.3, 0.2, 0.13];

/** A motion with more peaks of stiffness than this may have others between the samples, and gets equal steps. */
const MAX_PEAKS = 6;

/** Steps differ along a run only if equal ones would be this many times as many. */
const WORTH_VARYING = 1.15;

/** A sample is a peak only if it is this many times as stiff as a neighbour, which round-off alone never makes it. */
const LEAST_PEAK = 1.001;

/** The top of a peak is flat once the samples on both sides reach this share of it. */
const FLAT_TOP = 0.95;

/** Rates that are this many times below the run's largest of their kind do not matter. */
const NEGLIGIBLE_FACTOR = 20;

/** The meshes for which a measurement serves. */
const SIMILAR = { min: 0.65, max: 1.1 };

/** A part of a run, with the steps per unit of time that keep it stable. */
interface Interval {
  readonly duration: number;
  readonly stepRate: number;
}

/** The places of the samples that are stiffer than both neighbours, stiffest first. */
function peaksOf(samples: readonly Sample[]): number[] {
  const height = (k: number) => samples[k]?.stiffness ?? 0;
  return [...samples.keys()]
    .filter((k) => height(k) > LEAST_PEAK * Math.min(height(k - 1), height(k + 1)))
    .filter((k) => height(k) >= Math.max(height(k - 1), height(k + 1)))
    .sort((a, b) => height(b) - height(a));
}

/** More samples around a peak, until its top is flat. */
function refinePeak(problem: Problem, before: Sample, top: Sample, after: Sample, rounds = 10): Sample[] {
  if (!rounds || Math.min(before.stiffness, after.stiffness) >= FLAT_TOP * top.stiffness) return [];
  const between = (a: Sample, b: Sample) => a === b ? a : sampleAt(problem, (a.time + b.time) / 2, a.time);
  const row = [before, between(before, top), top, between(top, after), after];
  const k = [1, 3].reduce((best, i) => row[i].stiffness > row[best].stiffness ? i : best, 2);
  return [row[1], row[3], ...refinePeak(problem, row[k - 1], row[k], row[k + 1], rounds - 1)];
}

/**
 * The steps per unit of time that each sample needs. They are measured only where no stiffer sample with similar
 * crossing rates has been.
 */
function stepRatesAt(problem: Problem, system: System, samples: readonly Sample[]): number[] {
  const floors = samples[0].crossingRates.map((_, kind) =>
    largest(samples.flatMap(({ crossingRates }) => crossingRates[kind])) / NEGLIGIBLE_FACTOR || 1
  );
  const measured: Measurement[] = [];
  const stepRates = new Map<Sample, number>();
  for (const sample of samples.toSorted((a, b) => b.stiffness - a.stiffness)) {
    const rates = sample.crossingRates.flatMap((byAxis, kind) => byAxis.map((rate) => Math.max(rate, floors[kind])));
    let stepRate = stepRateFrom(measured, rates, SIMILAR);
    if (stepRate === Infinity) {
      stepRate = 1 / stableStep(problem, system, sample.time);
      measured.push({ rates, stepRate });
    }
    stepRates.set(sample, stepRate);
  }
  return samples.map((sample) => stepRates.get(sample)!);
}

/** Equal steps over an interval, scaled by `cfl`. */
function stretchOver({ duration, stepRate }: Interval, cfl: number): Stretch {
  const count = Math.ceil(Math.max(1, duration * stepRate) / cfl);
  return { count, step: duration / count };
}

/** Steps that follow the step rates from the first sample to the last. */
function varyingStretches(samples: readonly Sample[], stepRates: readonly number[], cfl: number): Stretch[] {
  const gaps = samples.slice(1).map(({ time }, k): Interval => ({
    duration: time - samples[k].time,
    stepRate: Math.max(stepRates[k], stepRates[k + 1]),
  }));
  // Steps longer than the average would save little and cost accuracy.
  const mean = sum(gaps.map((gap) => gap.duration * gap.stepRate)) / (samples.at(-1)!.time - samples[0].time);
  const stepsOver = (interval: Interval) => stretchOver(interval, cfl).count;
  const parts: Interval[] = [];
  for (const { duration, stepRate } of gaps) {
    const next = { duration, stepRate: Math.max(stepRate, mean) };
    const last = parts.at(-1);
    const joined = last && { duration: last.duration + duration, stepRate: Math.max(last.stepRate, next.stepRate) };
    if (joined && stepsOver(joined) <= stepsOver(last) + stepsOver(next)) parts[parts.length - 1] = joined;
    else parts.push(next);
  }
  return parts.map((part) => stretchOver(part, cfl));
}

/** The largest share of the stable step whose steps pass a rehearsal. It overwrites the state. */
export function rehearsedShare(
  problem: Problem,
  system: System,
  origin: number,
  stepsAt: (share: number) => Stretch[],
): number {
  return SHARES.find((share) => !amplifiesNoise(problem, system, origin, stepsAt(share))) ?? SHARES.at(-1)!;
}

/** Stable steps from the first surveyed time to `end`, scaled by `cfl`. It overwrites the state. */
export function automaticSteps(
  problem: Problem,
  system: System,
  surveyed: readonly Sample[],
  end: number,
  cfl: number,
): Stretch[] {
  const peaks = peaksOf(surveyed);
  const tops = peaks.slice(0, MAX_PEAKS).flatMap((k) =>
    refinePeak(problem, surveyed[k - 1] ?? surveyed[k], surveyed[k], surveyed[k + 1] ?? surveyed[k])
  );
  const samples = [...new Set([...surveyed, ...tops])].sort((a, b) => a.time - b.time);
  const origin = samples[0].time;
  const stepRates = stepRatesAt(problem, system, samples);

  function stepsAt(share: number): Stretch[] {
    const equal = stretchOver({ duration: end - origin, stepRate: largest(stepRates) }, share);
    if (samples.length === 1 || peaks.length > MAX_PEAKS) return [equal];
    const varying = varyingStretches(samples, stepRates, share);
    return equal.count > WORTH_VARYING * sum(varying.map(({ count }) => count)) ? varying : [equal];
  }

  return stepsAt(cfl * rehearsedShare(problem, system, origin, stepsAt));
}
