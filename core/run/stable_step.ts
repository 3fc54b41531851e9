/**
 * The longest stable step at one time. It measures the discrete operator `A` itself, so it holds for any plugins.
 *
 * Plain power iteration finds the smallest circle about the origin that holds the eigenvalues. Chebyshev's recurrence
 *
 *     next = (A + shift) · current − focus² · previous
 *
 * does the same for ellipses: a mode grows in each round by the `radius` of the `Ellipse` that its eigenvalue lies on.
 * With ellipses shaped like the stepper's region, the mode that wins is the one that limits the step, even if its
 * eigenvalue is not the largest.
 */
import { formatNumbers } from "../basics/options.ts";
import type { Problem } from "../problem/problem.ts";
import type { System } from "../slots/stepper.ts";
import { fillWallsWithNoise, fillWithNoise, TRIAL_SIZE } from "./noise.ts";
import { type Ellipse, extent, fittingShape, longestStep } from "./stability_region.ts";
import { largestOverRanks, onAnyRank } from "../ranks/reductions.ts";

/** The share of the measured limit that is used, for a stepper that gives its region and for one that gives a radius. */
const SAFETY = { region: 0.89, radius: 0.85 };

/** The rounds in which the stiffest modes emerge, while the ellipse's scale follows their growth. */
const SETTLING_ROUNDS = 10;

/** The rounds at a fixed scale, over which the growth is averaged. */
const MEASURING_ROUNDS = 12;

/**
 * A stiff mode that the noise happens to hold little of emerges late, and a long run would give it the time to grow. So
 * a run of more `steps` than this, which hardly notices the cost, is always measured a second time, for more `rounds`.
 */
const LONG_RUN = { steps: 100, rounds: 24 };

/** The growth still rises after settling, so the fixed scale starts this much above it. */
const HEADROOM = 1.07;

/** An ellipse that calls for a scale outside this range, relative to its own, is measured again. */
const GOOD_FIT = { min: 0.96, max: 1.01 };

/** Growth below this means that the operator is zero. */
const NO_GROWTH = 1e-30;

/**
 * Starts the recurrence from noise at time `t`. The result takes one round, with the shape's shift and focus times
 * `scale`, and returns the growth. The previous vector lives in the residual, so it needs no memory of its own.
 */
function startRecurrence(problem: Problem, system: System, t: number, shape: Ellipse): (scale: number) => number {
  const U = problem.engine.storage.linear;
  const next = system.residual.subarray(0, U.length);
  fillWithNoise(problem, t);
  fillWallsWithNoise(problem);
  next.set(U);
  U.fill(0);
  let size = largestOverRanks(problem.ranks, next);
  return (scale) => {
    shiftVectors(U, next, TRIAL_SIZE / size, scale * shape.shift, (scale * shape.focus) ** 2);
    system.stage(t, 1, 1, 0);
    // The largest entry sees one stiff cell at once, where a sum over the mesh would take many rounds.
    size = largestOverRanks(problem.ranks, next);
    if (!Number.isFinite(size)) {
      throw new Error(`The equations are not finite at t = ${formatNumbers(t)}: check the plugins' formulas`);
    }
    size ||= NO_GROWTH;
    return size / TRIAL_SIZE;
  };
}

/** Makes `next`, times a factor, the current vector. It leaves in `next` all of the recurrence but the term in `A`. */
function shiftVectors(current: Float64Array, next: Float64Array, factor: number, shift: number, weight: number): void {
  for (let i = 0; i < current.length; i++) {
    const previous = factor * current[i];
    current[i] = factor * next[i];
    next[i] = shift * current[i] - weight * previous;
  }
}

/** An ellipse that holds all eigenvalues at time `t`, unless they are all zero. */
function enclosingEllipse(problem: Problem, system: System, t: number): Ellipse | undefined {
  const shape = fittingShape(problem.stepper);
  const takeRound = startRecurrence(problem, system, t, shape);

  function measure(scale: number, rounds = MEASURING_ROUNDS): Ellipse {
    let logarithm = 0;
    for (let round = 0; round < rounds; round++) logarithm += Math.log(takeRound(scale)) / rounds;
    // A much smaller ellipse would not hold the origin, where the slow modes lie.
    const radius = Math.max(Math.exp(logarithm), 0.85 * scale);
    return { shift: scale * shape.shift, focus: scale * shape.focus, radius };
  }

  // Carried fields have another scale than `U`, so their first growth from zero says nothing of the eigenvalues.
  const carries = problem.engine.allCellClasses.some(({ scheme }) => scheme.terms.some(({ carried }) => carried));
  if (onAnyRank(problem.ranks, carries)) takeRound(0);
  // Noise is mostly slow modes, so its first growth falls short of the stiffest ones'.
  let scale = 1.6 * takeRound(0) / extent(shape, 0);
  for (let round = 1; round < SETTLING_ROUNDS && scale > NO_GROWTH; round++) {
    // The growth swings from round to round when the eigenvalues are complex, so the scale follows it slowly.
    scale = scale ** 0.7 * takeRound(scale) ** 0.3;
  }
  if (scale <= NO_GROWTH) return undefined;
  const first = measure(HEADROOM * scale);
  const betterScale = extent(first, 0) / extent(shape, 0);
  const isLongRun = problem.spec.time.end > LONG_RUN.steps * longestStep(problem.stepper, first);
  if (isLongRun) return measure(betterScale, LONG_RUN.rounds);
  const fit = betterScale / (HEADROOM * scale);
  const isCircle = shape.shift === 0 && shape.focus === 0;
  return isCircle || fit >= GOOD_FIT.min && fit <= GOOD_FIT.max ? first : measure(betterScale);
}

/** The longest step that the eigenvalues at time `t` allow, less a margin. It overwrites the state. */
export function stableStep(problem: Problem, system: System, t: number): number {
  const { stepper } = problem;
  const ellipse = enclosingEllipse(problem, system, t);
  if (!ellipse) return Infinity;
  return (stepper.amplification ? SAFETY.region : SAFETY.radius) * longestStep(stepper, ellipse);
}
