/** Looks ahead at the motion before the first step: for faults, and for the times that need the smallest step. */
import { trace } from "../algebra/formula.ts";
import { Vector } from "../expression.ts";
import { cofactors, gradient } from "../geometry/metrics.ts";
import { checkVelocity } from "../geometry/trajectory.ts";
import { chunks, largest, memoized, sum, times } from "../lists.ts";
import type { Problem } from "../problem.ts";
import type { Physics } from "../scheme/physics.ts";
import { eachCell } from "./fields.ts";
import { checkGeometry, checkPeriodicity, findInversion } from "./geometry_checks.ts";
import { largestOverCells, sumOverCells } from "./reductions.ts";
import { checkWallSpeeds } from "./walls.ts";

/** A cell whose Jacobian varies by more than this factor between its nodes gets a closer look for an inversion. */
const DISTORTED = 4;

/** Signs of how stiff the equations are at one time. Only their comparison between times matters. */
export interface Sample {
  readonly time: number;
  /**
   * How often a wave crosses a cell in a unit of time, by kind and then by reference axis. The kinds are the plain rate
   * and the same weighted as a penalty is. Where speeds depend on the direction, a third is their bound over all
   * directions, which a flux may use. First come the largest of each kind, then the sums over the cells.
   */
  readonly crossingRates: readonly (readonly number[])[];
  /** One number for them all. */
  readonly stiffness: number;
}

/** Gives the Jacobian at a point, and then the crossing rates. */
const crossingRateFormula = memoized((physics: Physics) =>
  trace((take, guard) => {
    const { dimension: d, waveSpeed, isotropic } = physics;
    const now = cofactors(take(d * d));
    const rest = cofactors(take(d * d));
    const velocity = new Vector(take(d));
    const bounds = now.C.map((C) => C.dot(C).sqrt().mul(waveSpeed).add(C.dot(velocity).abs()));
    const speeds = isotropic ? bounds : now.C.map((C) => physics.fastest(C, C.dot(velocity).neg()));
    const penalties = speeds.map((speed, j) => speed.mul(speed).div(rest.C[j].dot(rest.C[j]).sqrt()));
    guard(now.J);
    return [now.J, ...[...speeds, ...penalties, ...isotropic ? [] : bounds].map((speed) => speed.div(now.J))];
  })
);

/** Checks the geometry at a time, given that it was sound at `since`, and measures it. */
export function sampleAt(problem: Problem, time: number, since: number): Sample {
  const { mesh, work, scheme: { physics } } = problem;
  const ratesOfCells: number[][] = [];
  let inverted = false;
  mesh.moveTo(time);
  work.alarm = false;
  eachCell(problem, (group, cell) => {
    const { atNodes } = group.element;
    const { x, X, velocity } = mesh.cell(work, group, cell);
    const inputs = [
      ...gradient(work, atNodes, x),
      ...gradient(work, atNodes, X),
      ...velocity.map((v) => work.apply(atNodes.V, v)),
    ];
    const [J, ...rates] = work.map(crossingRateFormula(physics), inputs);
    rates.forEach((values, k) => (ratesOfCells[k] ??= []).push(largest(values)));
    const low = largest(J) / DISTORTED;
    inverted ||= J.some((value) => value < low) && findInversion(work, group.element, x) !== undefined;
  });
  if (inverted || work.alarm) checkGeometry(problem, time, since);
  checkWallSpeeds(problem, time);
  const rates = [...ratesOfCells.map(largestOverCells), ...ratesOfCells.map(sumOverCells)];
  const crossingRates = chunks(rates, physics.dimension);
  return { time, crossingRates, stiffness: Math.sqrt(sum(crossingRates[0]) * sum(crossingRates[1])) };
}

/** A small mesh can afford many samples. On a large one they stay a small part of the run. */
function sampleCount(problem: Problem, first: Sample, duration: number): number {
  const { groups } = problem.engine.storage;
  const { degree, spans } = groups[0].element;
  const likelySteps = duration * sum(first.crossingRates[0]) * spans * (degree + 1) ** 2 / 4;
  const affordable = Math.min(64, 1e6 / sum(groups.map(({ count, element }) => count * element.size ** 2)));
  return Math.ceil(Math.max(affordable, Math.min(24, 2 + likelySteps / 4), Math.min(4096, likelySteps / 40)));
}

/** Checks the motion between two times, and returns samples of it in order. */
export function survey(problem: Problem, from: number, to: number): Sample[] {
  checkGeometry(problem, from);
  if (!problem.scheme.geometry.moving || from === to) return [{ time: from, crossingRates: [], stiffness: 0 }];
  // Multiples of the golden ratio spread evenly, and fall in step with no period.
  const spread = (count: number) => times(count, (k) => from + (to - from) * ((k + 1) * 0.6180339887498949 % 1));
  checkVelocity(problem.mesh.trajectory, spread(5), to);
  for (const time of [from, ...spread(12), to]) checkPeriodicity(problem, time);

  const samples = [sampleAt(problem, from, from)];
  const between = spread(sampleCount(problem, samples[0], to - from)).sort((a, b) => a - b);
  for (const time of [...between, to]) samples.push(sampleAt(problem, time, samples.at(-1)!.time));
  return samples;
}
