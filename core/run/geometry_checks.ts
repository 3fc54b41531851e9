/** Faults of a motion at one time, each with its place. */
import { LANES } from "../engine/storage.ts";
import { jacobian } from "../geometry/metrics.ts";
import { tracePlace } from "../geometry/topology.ts";
import { largest } from "../lists.ts";
import { formatNumbers } from "../options.ts";
import type { Problem } from "../problem.ts";
import { eachCell } from "./fields.ts";
import { checkWallSpeeds } from "./walls.ts";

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
      const where = formatNumbers(x.map((coordinate) => work.apply(points.V, coordinate)[i]));
      found ??= `Cell ${topology.tag({ group, cell })} is inverted at x = ${where}, t = ${formatNumbers(t)}`;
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
      : "Check the mesh, the degree, and that the motion gives positions, not displacements";
    throw new Error(`${inversionAt(problem, t)}: its Jacobian must stay positive. ${advice}`);
  }
  checkWallSpeeds(problem, t);
}

/** Throws unless matching points on periodic faces are displaced alike. */
export function checkPeriodicity({ topology, mesh, work, engine: { storage } }: Problem, t: number): void {
  const displacement = (id: number) => {
    const { group, cell, face } = topology.locate(id), cells = storage.groups[group], { neighbours } = cells;
    const { set, places } = cells.element.faces[face], { x, X } = mesh.cell(work, cells, cell);
    const [now, rest] = [x, X].map((axes) => axes.map((coordinate) => work.apply(set.V, coordinate)));
    return places.map((i) => ({
      own: tracePlace(storage, { group, cell }, set.offset + i),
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
        `The motion breaks periodicity: at t = ${formatNumbers(t)} it displaces X = ${formatNumbers(X)} by ${
          formatNumbers(moved)
        }, but the ` +
          `matching X = ${formatNumbers(other.X)} by ${
            formatNumbers(other.moved)
          }. Opposite sides of a periodic mesh must move alike`,
      );
    }
  }
}
