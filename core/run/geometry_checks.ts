/** Faults of a motion at one time, each with its place. */
import type { Workspace } from "../algebra/workspace.ts";
import type { Element, Sampling } from "../element/element.ts";
import { LANES } from "../engine/storage.ts";
import { jacobian } from "../geometry/metrics.ts";
import { tracePlace } from "../geometry/topology.ts";
import { largest } from "../lists.ts";
import { formatNumbers } from "../options.ts";
import type { Problem } from "../problem.ts";
import { eachCell } from "./fields.ts";
import { checkWallSpeeds } from "./walls.ts";

/** A point at which a cell is inverted. */
interface Inversion {
  readonly position: readonly number[];
  /** Whether only the Jacobian's projection onto the basis is at fault. */
  readonly projected: boolean;
}

/**
 * Finds where the cell with coordinates `x` is inverted. The scheme divides by the Jacobian's projection onto the basis,
 * which on a coarse, strongly curved cell can be negative although the Jacobian is not. A `thorough` search also looks
 * between the points that the scheme uses.
 */
export function findInversion(
  work: Workspace,
  element: Element,
  x: readonly Float64Array[],
  thorough = false,
): Inversion | undefined {
  const { atNodes, volume, fine, finish } = element;
  function search(points: Sampling, values: Float64Array, projected = false): Inversion | undefined {
    const i = values.findIndex((J) => !(J > 0));
    if (i < 0) return undefined;
    return { position: x.map((coordinate) => work.apply(points.V, coordinate)[i]), projected };
  }
  const J = jacobian(work, volume, x);
  return search(atNodes, jacobian(work, atNodes, x)) ??
    search(volume, J) ??
    (thorough ? search(fine, jacobian(work, fine, x)) : undefined) ??
    search(volume, work.apply(volume.V, work.apply(finish, work.apply(volume.P, J))), true);
}

function describeInversion({ position, projected }: Inversion, cell: number, t: number): string {
  const fault = `Cell ${cell} is inverted at x = ${formatNumbers(position)}, t = ${formatNumbers(t)}`;
  if (projected) {
    return `${fault}: its Jacobian varies too much for the basis, in which it is no longer positive. ` +
      (t > 0 ? "Use more cells, or move the mesh less" : "Use more cells, or cells that are less curved");
  }
  const advice = t > 0
    ? "Move the mesh less, or more smoothly"
    : "Check the mesh, the degree, and that the motion gives positions, not displacements";
  return `${fault}: its Jacobian must stay positive. ${advice}`;
}

/** Says which cell is inverted at time `t`, where, and what to do, if one is. */
export function inversionAt(problem: Problem, t: number, thorough = false): string | undefined {
  const { mesh, work, topology } = problem;
  let message: string | undefined;
  mesh.moveTo(t);
  eachCell(problem, (cells, cell, group) => {
    if (message) return;
    const inversion = findInversion(work, cells.element, mesh.cell(work, cells, cell).x, thorough);
    if (inversion) message = describeInversion(inversion, topology.tag({ group, cell }), t);
  });
  return message;
}

/** Throws if a wall is too fast or a cell is inverted at time `t`. It traces an inversion back as far as `since`. */
export function checkGeometry(problem: Problem, t: number, since = t): void {
  if (!inversionAt(problem, t)) return checkWallSpeeds(problem, t);
  let sound = since;
  let inverted = t;
  for (let n = 0; n < 24 && sound < inverted; n++) {
    const middle = (sound + inverted) / 2;
    if (inversionAt(problem, middle)) inverted = middle;
    else sound = middle;
  }
  // A wall that is too fast soon crushes a cell, and is then the better explanation.
  if (sound < inverted) checkWallSpeeds(problem, sound);
  throw new Error(inversionAt(problem, inverted));
}

/** Throws unless matching points on periodic faces are displaced alike. */
export function checkPeriodicity({ topology, mesh, work, engine: { storage } }: Problem, t: number): void {
  const displacement = (id: number) => {
    const { group, cell, face } = topology.locate(id);
    const cells = storage.groups[group];
    const { neighbours } = cells;
    const { set, places } = cells.element.faces[face];
    const { x, X } = mesh.cell(work, cells, cell);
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
      const other = far.get(across)!;
      const tolerance = 1e-10 * largest([...X, ...other.X, ...moved]);
      if (moved.every((x, a) => Math.abs(x - other.moved[a]) <= tolerance)) continue;
      const [here, there] = [{ X, moved }, other].map((point) =>
        `X = ${formatNumbers(point.X)} by ${formatNumbers(point.moved)}`
      );
      throw new Error(
        `The motion breaks periodicity: at t = ${formatNumbers(t)} it displaces ${here}, but the matching ${there}. ` +
          "Opposite sides of a periodic mesh must move alike",
      );
    }
  }
}
