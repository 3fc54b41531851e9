/** Faults of a motion at one time, each with its place. */
import { formatNumbers } from "../basics/options.ts";
import type { Sampling } from "../element/element.ts";
import { projectValues } from "../element/projection.ts";
import type { CellClass } from "../engine/classes.ts";
import { eachCell, eachMovingCell } from "../problem/cell_walks.ts";
import { checkMeshForExtensions } from "../problem/extension_calls.ts";
import type { Problem } from "../problem/problem.ts";
import { checkWallSpeeds } from "./wall_speeds.ts";

/** A point at which a cell is inverted. */
interface Inversion {
  readonly position: readonly number[];
  /** Whether only the Jacobian's projection onto the basis is at fault. */
  readonly projected: boolean;
}

/**
 * Finds where a cell is inverted. The scheme divides by the Jacobian's projection onto the basis,
 * which on a coarse, strongly curved cell can be negative although the Jacobian is not. A `thorough` search also looks
 * between the points that the scheme uses.
 */
export function findInversion(
  { mesh, work }: Problem,
  cells: CellClass,
  slot: number,
  thorough = false,
): Inversion | undefined {
  const { element, scheme } = cells;
  const { atNodes, volume, fine } = element;
  const jacobianAt = (points: Sampling) => mesh.jacobian(work, cells, slot, points);
  function search(points: Sampling, values: Float64Array, projected = false): Inversion | undefined {
    const i = values.findIndex((J) => !(J > 0));
    if (i < 0) return undefined;
    return { position: mesh.positions(work, cells, slot, points).map((coordinate) => coordinate[i]), projected };
  }
  const atANode = search(atNodes, jacobianAt(atNodes));
  if (atANode || scheme.geometry.kind === "straight") return atANode;
  const J = jacobianAt(volume);
  return search(volume, J) ??
    (thorough ? search(fine, jacobianAt(fine)) : undefined) ??
    search(volume, work.apply(volume.V, projectValues(work, element, J)), true);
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
  const { mesh, topology } = problem;
  let message: string | undefined;
  let first = Infinity;
  mesh.moveTo(t);
  // Cells at rest that were valid at the start stay so.
  const walk = t === 0 || thorough ? eachCell : eachMovingCell;
  walk(problem, (cells, slot, id) => {
    const inversion = topology.number(id) < first && findInversion(problem, cells, slot, thorough);
    if (!inversion) return;
    first = topology.number(id);
    const culprit = cells.moving && mesh.blame(inversion.position);
    message = (culprit ? `${culprit} would crush a cell. ` : "") + describeInversion(inversion, topology.tag(id), t);
  });
  return message;
}

/** The time of an inversion is narrowed down by halving it this often. */
const BISECTIONS = 24;

/** Throws if a wall is too fast or a cell is inverted at time `t`. It traces an inversion back as far as `since`. */
export function checkGeometry(problem: Problem, t: number, since = t): void {
  checkMeshForExtensions(problem, t);
  if (!inversionAt(problem, t)) return checkWallSpeeds(problem, t);
  let valid = since;
  let inverted = t;
  for (let n = 0; n < BISECTIONS && valid < inverted; n++) {
    const middle = (valid + inverted) / 2;
    if (inversionAt(problem, middle)) inverted = middle;
    else valid = middle;
  }
  // A wall that is too fast soon crushes a cell, and is then the better explanation.
  if (valid < inverted) checkWallSpeeds(problem, valid);
  throw new Error(inversionAt(problem, inverted));
}
