/** Looks ahead at the motion before the first step: for faults, and for the times that need the smallest step. */
import { BandMatrix } from "../algebra/band_matrix.ts";
import { trace } from "../algebra/formula.ts";
import { kronecker } from "../algebra/operator.ts";
import { Vector } from "../basics/expression.ts";
import { chunks, evenlySpread, largest, memoized, sum, times } from "../basics/lists.ts";
import type { Element, Sampling } from "../element/element.ts";
import { cofactors, gradient } from "../geometry/metrics.ts";
import { checkVelocity } from "../geometry/trajectory.ts";
import { eachMovingCell, onePerCell } from "../problem/cell_walks.ts";
import { checkMeshForExtensions } from "../problem/extension_calls.ts";
import { speedRatiosIn } from "../problem/medium_values.ts";
import type { Problem } from "../problem/problem.ts";
import { countOverRanks, largestOverRanks, sumOverRanks } from "../ranks/reductions.ts";
import type { CellScheme } from "../scheme/cell_scheme.ts";
import { crossingRates } from "../scheme/crossing_rates.ts";
import { checkGeometry, findInversion } from "./geometry_checks.ts";
import { checkMeshHoldsTogether } from "./motion_checks.ts";
import { checkWallSpeeds } from "./wall_speeds.ts";

/** A cell whose Jacobian varies by more than this factor between its nodes gets a closer look for an inversion. */
const DISTORTED = 4;

/** So many samples are always taken, as far as they need no more than this many multiplications for each array. */
const CHEAP_SAMPLES = { most: 64, work: 1e6 };

/** A short run is sampled densely, and a long one sparsely. Each rule gives up to `most` samples. */
const SHORT_RUN = { most: 24, stepsApart: 4 };
const LONG_RUN = { most: 4096, stepsApart: 40 };

/** Signs of how stiff the equations are at one time. Only their comparison between times matters. */
export interface Sample {
  readonly time: number;
  /**
   * How often a wave crosses a moving cell in a unit of time, by kind and then by reference axis. The first kind is the
   * plain rate, and the second the rate at which the flux acts on a jump. First come the largest of each kind, then the
   * sums over the cells.
   */
  readonly crossingRates: readonly (readonly number[])[];
  /** One number for them all. */
  readonly stiffness: number;
}

/** Each derivative's mean over the nodes. The undeformed cell never changes, so one number for it is enough here. */
const meanSlopes = memoized(({ atNodes, axes, axis }: Element): Pick<Sampling, "D"> => {
  const perAxis = axis.space.size;
  const mean = kronecker(times(axes, () => BandMatrix.fromRows([times(perAxis, () => 1 / perAxis)])));
  return {
    D: atNodes.D.map((D) =>
      D.length === 1 && axes === 1 ? kronecker([mean[0].matrix.times(D[0].matrix)]) : [...D, ...mean]
    ),
  };
});

/** Gives the Jacobian at a point, and then the crossing rates. */
const crossingRateFormula = memoized((scheme: CellScheme) =>
  trace((take, guard) => {
    const d = scheme.physics.dimension;
    const now = cofactors(take(d * d));
    const rest = cofactors(take(d * d));
    const velocity = new Vector(take(d));
    const { waves, jumps } = crossingRates(scheme, now.C, rest.C, velocity);
    guard(now.J);
    return [now.J, ...[...waves, ...jumps].map((speed) => speed.div(now.J))];
  })
);

/** Checks the geometry at a time, given that it was valid at `since`, and measures it. */
export function sampleAt(problem: Problem, time: number, since: number): Sample {
  const { engine, mesh, work, physics } = problem;
  const ratesOfCells = times(2 * physics.dimension, () => onePerCell(engine.movingClasses));
  let filled = 0;
  let inverted = false;
  mesh.moveTo(time);
  work.alarm = false;
  eachMovingCell(problem, (cells, slot) => {
    const { atNodes } = cells.element;
    const { x, X, velocity } = mesh.local(work, cells, slot);
    const inputs = [
      ...gradient(work, atNodes, x),
      ...gradient(work, meanSlopes(cells.element), X),
      ...velocity.map((v) => work.apply(atNodes.V, v)),
    ];
    const [J, ...rates] = work.map(crossingRateFormula(cells.scheme), inputs);
    speedRatiosIn(problem, cells, slot, atNodes, time)?.forEach((ratio, i) => {
      for (const values of rates) values[i] *= ratio;
    });
    rates.forEach((values, k) => ratesOfCells[k][filled] = largest(values));
    filled++;
    const low = largest(J) / DISTORTED;
    inverted ||= J.some((value) => value < low) && findInversion(problem, cells, slot) !== undefined;
  });
  if (inverted || work.alarm) checkGeometry(problem, time, since);
  checkWallSpeeds(problem, time);
  checkMeshForExtensions(problem, time);
  const rates = [largestOverRanks, sumOverRanks].flatMap((reduce) =>
    ratesOfCells.map((own) => reduce(problem.ranks, own))
  );
  const byKind = chunks(rates, physics.dimension);
  return { time, crossingRates: byKind, stiffness: Math.sqrt(sum(byKind[0]) * sum(byKind[1])) };
}

/** A small mesh can afford many samples. On a large one they stay a small part of the run. */
function sampleCount(problem: Problem, first: Sample, duration: number): number {
  const [{ degree, spans }] = problem.elements;
  const moving = problem.engine.movingClasses;
  const likelySteps = duration * sum(first.crossingRates[0]) * spans * (degree + 1) ** 2 / 4;
  const work = countOverRanks(problem.ranks, sum(moving.map(({ count, element }) => count * element.size ** 2)));
  const affordable = Math.min(CHEAP_SAMPLES.most, CHEAP_SAMPLES.work / work);
  const forShortRun = Math.min(SHORT_RUN.most, 2 + likelySteps / SHORT_RUN.stepsApart);
  const forLongRun = Math.min(LONG_RUN.most, likelySteps / LONG_RUN.stepsApart);
  return Math.ceil(Math.max(affordable, forShortRun, forLongRun));
}

/** Checks the motion between two times, and returns samples of it in order. */
export function survey(problem: Problem, from: number, to: number): Sample[] {
  checkGeometry(problem, from);
  // A motion with a state is known only at the present time.
  if (problem.mesh.state) checkMeshHoldsTogether(problem, [from]);
  if (!problem.mesh.moving || problem.mesh.state || from === to) {
    return [{ time: from, crossingRates: [], stiffness: 0 }];
  }
  const spread = (count: number) => times(count, (k) => from + (to - from) * evenlySpread(k + 1));
  checkVelocity(problem.mesh.trajectory, spread(5), to);
  checkMeshHoldsTogether(problem, [from, ...spread(12), to]);

  const samples = [sampleAt(problem, from, from)];
  const between = spread(sampleCount(problem, samples[0], to - from)).sort((a, b) => a - b);
  for (const time of [...between, to]) samples.push(sampleAt(problem, time, samples.at(-1)!.time));
  return samples;
}
