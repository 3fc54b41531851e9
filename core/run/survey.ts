/** Looks ahead at the motion before the first step: for faults, and for the times that need the smallest step. */
import { trace } from "../algebra/formula.ts";
import { LANES } from "../engine/storage.ts";
import { Vector } from "../expression.ts";
import { cofactors, gradient, jacobian } from "../geometry/metrics.ts";
import { checkVelocity } from "../geometry/trajectory.ts";
import { chunks, largest, memoized, sum, times } from "../lists.ts";
import { brief } from "../options.ts";
import type { Problem } from "../problem.ts";
import { eachCell } from "./fields.ts";
import { checkWallSpeeds } from "./walls.ts";

/** Signs of how stiff the equations are at one time. Only their comparison between times matters. */
export interface Sample {
  readonly time: number;
  /**
   * For each reference axis: the fastest that a wave crosses a cell, and the same weighted as a penalty is. Then the
   * sums of both over the cells.
   */
  readonly paces: readonly (readonly number[])[];
  /** One number for them all. */
  readonly stiffness: number;
}

const paceFormula = memoized((d: number) =>
  trace((take, guard) => {
    const [c] = take(1), now = cofactors(take(d * d)), rest = cofactors(take(d * d)), velocity = new Vector(take(d));
    const speeds = now.C.map((C) => C.dot(C).sqrt().mul(c).add(C.dot(velocity).abs()));
    const penalties = speeds.map((speed, j) => speed.mul(speed).div(rest.C[j].dot(rest.C[j]).sqrt()));
    guard(now.J);
    return [...speeds, ...penalties].map((pace) => pace.div(now.J));
  })
);

/** Says which cell is inverted at time `t` and where, if one is. */
function inversionAt(problem: Problem, t: number): string | undefined {
  const { mesh, work, topology } = problem;
  let found: string | undefined;
  mesh.moveTo(t);
  eachCell(problem, (cells, cell, group) => {
    if (found) return;
    const { x } = mesh.cell(work, cells, cell);
    for (const points of [cells.element.atNodes, cells.element.volume]) {
      const i = jacobian(work, points, x).findIndex((J) => !(J > 0));
      if (i < 0) continue;
      const where = brief(x.map((coordinate) => work.apply(points.V, coordinate)[i]));
      found ??= `Cell ${topology.tag({ group, cell })} is inverted at x = ${where}, t = ${brief(t)}`;
    }
  });
  return found;
}

/** Throws if a wall is too fast or a cell is inverted at time `t`. It traces an inversion back as far as `since`. */
export function checkGeometry(problem: Problem, t: number, since = t): void {
  if (inversionAt(problem, t)) {
    for (let n = 0; n < 24 && since < t; n++) {
      const middle = (since + t) / 2;
      [since, t] = inversionAt(problem, middle) ? [since, middle] : [middle, t];
    }
    // A wall that is too fast soon crushes a cell, and is then the better explanation.
    if (since < t) checkWallSpeeds(problem, since);
    const advice = t > 0
      ? "Move the mesh less, or more smoothly"
      : "Check the mesh, the motion at t = 0 and the degree";
    throw new Error(`${inversionAt(problem, t)}: its Jacobian must stay positive. ${advice}`);
  }
  checkWallSpeeds(problem, t);
}

/** Throws unless matching points on periodic faces are displaced alike. */
function checkPeriodicity({ topology, mesh, work, engine: { storage } }: Problem, t: number): void {
  const displacement = (id: number) => {
    const { group, cell, face } = topology.locate(id), cells = storage.groups[group], { traces, neighbours } = cells;
    const { set, places } = cells.element.faces[face], { x, X } = mesh.cell(work, cells, cell);
    const [now, rest] = [x, X].map((axes) => axes.map((coordinate) => work.apply(set.V, coordinate)));
    return places.map((i) => ({
      own: (traces.data.byteOffset - storage.traces.byteOffset) / 8 + traces.index(cell) + (set.offset + i) * LANES,
      across: neighbours.data[neighbours.index(cell) + (set.offset + i) * LANES],
      X: rest.map((values) => values[i]),
      moved: now.map((values, a) => values[i] - rest[a][i]),
    }));
  };
  for (const id of topology.periodic.keys()) {
    mesh.moveTo(t);
    work.reset();
    const far = new Map(displacement(topology.partner[id]).map((point) => [point.own, point]));
    for (const { across, X, moved } of displacement(id)) {
      const other = far.get(across)!, tolerance = 1e-10 * largest([...X, ...other.X, ...moved]);
      if (moved.every((x, a) => Math.abs(x - other.moved[a]) <= tolerance)) continue;
      throw new Error(
        `The motion breaks periodicity: at t = ${brief(t)} it displaces X = ${brief(X)} by ${brief(moved)}, but the ` +
          `matching X = ${brief(other.X)} by ${brief(other.moved)}. Opposite sides of a periodic mesh must move alike`,
      );
    }
  }
}

/** Checks the geometry at a time, given that it was sound at `since`, and measures it. */
export function sampleAt(problem: Problem, time: number, since: number): Sample {
  const { mesh, work, scheme: { physics: { waveSpeed, dimension: d } } } = problem, c = Float64Array.of(waveSpeed);
  const highest = new Float64Array(2 * d), totals = new Float64Array(2 * d);
  mesh.moveTo(time);
  work.alarm = false;
  eachCell(problem, (group, cell) => {
    const { atNodes } = group.element, { x, X, velocity } = mesh.cell(work, group, cell);
    const inputs = [
      c,
      ...gradient(work, atNodes, x),
      ...gradient(work, atNodes, X),
      ...velocity.map((v) => work.apply(atNodes.V, v)),
    ];
    work.map(paceFormula(d), inputs).map(largest).forEach((pace, k) => {
      highest[k] = Math.max(highest[k], pace);
      totals[k] += pace;
    });
  });
  if (work.alarm) checkGeometry(problem, time, since);
  checkWallSpeeds(problem, time);
  const paces = chunks([...highest, ...totals], d);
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
