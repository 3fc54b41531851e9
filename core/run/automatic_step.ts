/** The automatic step. It measures the discrete operator itself, so it holds for any plugins. */
import { largest, sum } from "../lists.ts";
import { formatNumbers } from "../options.ts";
import type { Problem } from "../problem.ts";
import type { System } from "../slots/stepper.ts";
import type { Stretch } from "./clock.ts";
import { amplifiesNoise, fillWithNoise } from "./rehearsal.ts";
import { type Sample, sampleAt } from "./survey.ts";
import { LOUD } from "./system.ts";

/** The share of the stepper's stability radius that is used. */
const SAFETY = 0.85;

/** The shares of that step which are rehearsed, until one passes. */
const SHARES = [1, 0.8, 0.64, 0.5, 0.4, 0.3, 0.2];

/** A motion with more peaks of stiffness than this may have others between the samples, and gets equal steps. */
const MAX_PEAKS = 6;

/** Steps differ along a run only if equal ones would be this many times as many. */
const WORTH_VARYING = 1.15;

/** The size of the largest eigenvalue at time `t`, by power iteration. It overwrites the state. */
function spectralRadius(problem: Problem, system: System, t: number): number {
  const { U, residual } = problem.engine.storage, dU = residual.subarray(0, U.length);
  fillWithNoise(problem, t);
  const settle = 10, count = 12;
  let logarithm = 0;
  for (let n = 0; n < settle + count; n++) {
    system.stage(t, 0, 1, 0);
    // The largest entry sees one stiff cell at once, where a sum over the mesh would take many rounds.
    const growth = largest(dU) / LOUD;
    if (!Number.isFinite(growth)) {
      throw new Error(`The equations are not finite at t = ${formatNumbers(t)}: check the plugins' formulas`);
    }
    if (growth < 1e-30) return 0;
    if (n >= settle) logarithm += Math.log(growth) / count;
    for (let i = 0; i < U.length; i++) U[i] = dU[i] / growth;
  }
  return Math.exp(logarithm);
}

/** The places of the samples that are stiffer than both neighbours, stiffest first. */
function peaksOf(samples: readonly Sample[]): number[] {
  const height = (k: number) => samples[k]?.stiffness ?? 0;
  return [...samples.keys()].filter((k) => height(k) > 1.001 * Math.min(height(k - 1), height(k + 1)))
    .filter((k) => height(k) >= Math.max(height(k - 1), height(k + 1))).sort((a, b) => height(b) - height(a));
}

/** More samples around a peak, until its top is flat. */
function climb(problem: Problem, before: Sample, top: Sample, after: Sample, rounds = 10): Sample[] {
  if (!rounds || Math.min(before.stiffness, after.stiffness) >= 0.95 * top.stiffness) return [];
  const between = (a: Sample, b: Sample) => a === b ? a : sampleAt(problem, (a.time + b.time) / 2, a.time);
  const row = [before, between(before, top), top, between(top, after), after];
  const k = [1, 3].reduce((best, i) => row[i].stiffness > row[best].stiffness ? i : best, 2);
  return [row[1], row[3], ...climb(problem, row[k - 1], row[k], row[k + 1], rounds - 1)];
}

/** The spectral radius at each sample. It is measured only where no stiffer sample with similar paces has been. */
function radiiAt(problem: Problem, system: System, samples: readonly Sample[]): number[] {
  // Paces far below the run's largest of their kind do not matter.
  const floors = samples[0].paces.map((_, kind) => largest(samples.flatMap(({ paces }) => paces[kind])) / 20 || 1);
  const pacesOf = ({ paces }: Sample) =>
    paces.flatMap((byAxis, kind) => byAxis.map((pace) => Math.max(pace, floors[kind])));
  const measured: { paces: number[]; radius: number }[] = [], radii = new Map<Sample, number>();
  for (const sample of samples.toSorted((a, b) => b.stiffness - a.stiffness)) {
    const paces = pacesOf(sample);
    const bounds = measured.flatMap((known) => {
      const ratios = paces.map((pace, k) => pace / known.paces[k]), most = Math.max(1, ...ratios);
      return most <= 1.1 && Math.min(...ratios) >= 0.65 ? [most * known.radius] : [];
    });
    if (!bounds.length) {
      bounds.push(measured[measured.push({ paces, radius: spectralRadius(problem, system, sample.time) }) - 1].radius);
    }
    radii.set(sample, Math.min(...bounds));
  }
  return samples.map((sample) => radii.get(sample)!);
}

interface Plan {
  /** The largest product of a step and the spectral radius. */
  readonly reach: number;
  readonly cfl: number;
  readonly mayVary: boolean;
}

/** Steps from the first sample to `end`. */
function stretchesOver(samples: readonly Sample[], radii: readonly number[], end: number, plan: Plan): Stretch[] {
  const stretch = ({ duration, radius }: { duration: number; radius: number }): Stretch => {
    const count = Math.ceil(Math.max(1, duration * radius / plan.reach) / plan.cfl);
    return { count, step: duration / count };
  };
  const duration = end - samples[0].time, equal = stretch({ duration, radius: largest(radii) });
  if (!plan.mayVary) return [equal];

  const gaps = samples.slice(1).map(({ time }, k) => ({
    duration: time - samples[k].time,
    radius: Math.max(radii[k], radii[k + 1]),
  }));
  // Steps longer than the average would save little and cost accuracy.
  const mean = sum(gaps.map((gap) => gap.duration * gap.radius)) / duration, parts: typeof gaps = [];
  for (const gap of gaps) {
    const radius = Math.max(gap.radius, mean),
      last = parts.at(-1),
      joined = last && { duration: last.duration + gap.duration, radius: Math.max(last.radius, radius) };
    if (joined && stretch(joined).count <= stretch(last).count + stretch({ ...gap, radius }).count) {
      Object.assign(last, joined);
    } else parts.push({ ...gap, radius });
  }
  const varied = parts.map(stretch);
  return equal.count > WORTH_VARYING * sum(varied.map(({ count }) => count)) ? varied : [equal];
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
  const tops = peaks.slice(0, MAX_PEAKS)
    .flatMap((k) => climb(problem, surveyed[k - 1] ?? surveyed[k], surveyed[k], surveyed[k + 1] ?? surveyed[k]));
  const samples = [...new Set([...surveyed, ...tops])].sort((a, b) => a.time - b.time);
  const radii = radiiAt(problem, system, samples), reach = SAFETY * problem.stepper.stabilityRadius;
  const mayVary = samples.length > 1 && peaks.length <= MAX_PEAKS;
  const stepsAt = (cfl: number) => stretchesOver(samples, radii, end, { reach, cfl, mayVary });
  const share = SHARES.find((share) => !amplifiesNoise(problem, system, samples[0].time, stepsAt(share)));
  return stepsAt(cfl * (share ?? SHARES.at(-1)!));
}
