/** Looks ahead at the motion before the first step: for faults, and for the times that need the smallest step. */
import { trace } from "../algebra/formula.ts";
import { Vector } from "../expression.ts";
import { cofactors, gradient } from "../geometry/metrics.ts";
import { checkVelocity } from "../geometry/trajectory.ts";
import { chunks, largest, memoized, sum, times } from "../lists.ts";
import type { Problem } from "../problem.ts";
import type { Physics } from "../scheme/physics.ts";
import { eachCell } from "./fields.ts";
import { checkGeometry, checkPeriodicity } from "./geometry_checks.ts";
import { checkWallSpeeds } from "./walls.ts";

/** Signs of how stiff the equations are at one time. Only their comparison between times matters. */
export interface Sample {
  readonly time: number;
  /**
   * For each reference axis: the fastest that a wave crosses a cell, and the same weighted as a penalty is. Where
   * speeds depend on the direction, also their bound over all directions, which a flux may use. Then the sums of all
   * these over the cells.
   */
  readonly paces: readonly (readonly number[])[];
  /** One number for them all. */
  readonly stiffness: number;
}

const paceFormula = memoized((physics: Physics) =>
  trace((take, guard) => {
    const { dimension: d, waveSpeed, isotropic } = physics;
    const now = cofactors(take(d * d)), rest = cofactors(take(d * d)), velocity = new Vector(take(d));
    const bounds = now.C.map((C) => C.dot(C).sqrt().mul(waveSpeed).add(C.dot(velocity).abs()));
    const speeds = isotropic ? bounds : now.C.map((C) => physics.fastest(C, C.dot(velocity).neg()));
    const penalties = speeds.map((speed, j) => speed.mul(speed).div(rest.C[j].dot(rest.C[j]).sqrt()));
    guard(now.J);
    return [...speeds, ...penalties, ...isotropic ? [] : bounds].map((pace) => pace.div(now.J));
  })
);

/** Checks the geometry at a time, given that it was sound at `since`, and measures it. */
export function sampleAt(problem: Problem, time: number, since: number): Sample {
  const { mesh, work, scheme: { physics } } = problem, highest: number[] = [], totals: number[] = [];
  mesh.moveTo(time);
  work.alarm = false;
  eachCell(problem, (group, cell) => {
    const { atNodes } = group.element, { x, X, velocity } = mesh.cell(work, group, cell);
    const inputs = [
      ...gradient(work, atNodes, x),
      ...gradient(work, atNodes, X),
      ...velocity.map((v) => work.apply(atNodes.V, v)),
    ];
    work.map(paceFormula(physics), inputs).map(largest).forEach((pace, k) => {
      highest[k] = Math.max(highest[k] ?? 0, pace);
      totals[k] = (totals[k] ?? 0) + pace;
    });
  });
  if (work.alarm) checkGeometry(problem, time, since);
  checkWallSpeeds(problem, time);
  const paces = chunks([...highest, ...totals], physics.dimension);
  return { time, paces, stiffness: Math.sqrt(sum(paces[0]) * sum(paces[1])) };
}

/** Checks the motion between two times, and returns samples of it in order. */
export function survey(problem: Problem, from: number, to: number): Sample[] {
  checkGeometry(problem, from);
  if (!problem.scheme.geometry.moving || from === to) return [{ time: from, paces: [], stiffness: 0 }];
  // Multiples of the golden ratio spread evenly, and fall in step with no period.
  const spread = (count: number) => times(count, (k) => from + (to - from) * ((k + 1) * 0.6180339887498949 % 1));
  checkVelocity(problem.mesh.trajectory, spread(5), to);
  for (const time of [from, ...spread(12), to]) checkPeriodicity(problem, time);

  // A small mesh can afford many samples. On a large one they stay a small part of the run.
  const { groups } = problem.engine.storage, { degree, spans } = groups[0].element;
  const first = sampleAt(problem, from, from),
    steps = (to - from) * sum(first.paces[0]) * spans * (degree + 1) ** 2 / 4;
  const affordable = Math.min(64, 1e6 / sum(groups.map(({ count, element }) => count * element.size ** 2)));
  const count = Math.max(affordable, Math.min(24, 2 + steps / 4), Math.min(4096, steps / 40));
  const samples = [first];
  for (const time of [...spread(Math.ceil(count)).sort((a, b) => a - b), to]) {
    samples.push(sampleAt(problem, time, samples.at(-1)!.time));
  }
  return samples;
}
