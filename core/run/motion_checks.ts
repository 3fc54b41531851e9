/** Checks that a motion keeps the mesh in one piece. */
import type { FacePoint } from "../element/faces.ts";
import { faceMatcher, type Side } from "../geometry/matching.ts";
import { cellCentre } from "../geometry/ordering.ts";
import { largest } from "../basics/lists.ts";
import { formatNumbers } from "../basics/options.ts";
import type { Problem } from "../problem/problem.ts";
import type { Point } from "../basics/shapes.ts";
import { eachMovingCell } from "../problem/cell_walks.ts";

/** A motion that says where it acts is asked about this many of the other cells. */
const RESTING_SAMPLES = 200;

/** A point of the undeformed mesh, and its displacement. */
interface Displaced {
  readonly X: Point;
  readonly moved: Point;
}

/** A quadrature point on a face, with its place in its set. */
interface NumberedPoint extends FacePoint {
  readonly place: number;
}

function displacements({ engine, mesh, work }: Problem, side: Side<NumberedPoint>): Displaced[] {
  const { cells, slot } = engine.locate(side);
  const { V } = cells.element.faces[side.face].set;
  const { x, X } = mesh.cell(work.reset(), cells, slot);
  const [now, rest] = [x, X].map((axes) => axes.map((coordinate) => work.apply(V, coordinate)));
  return side.points.map(({ place }) => ({
    X: rest.map((values) => values[place]),
    moved: now.map((values, a) => values[place] - rest[a][place]),
  }));
}

function describe({ X, moved }: Displaced): string {
  return `X = ${formatNumbers(X)} by ${formatNumbers(moved)}`;
}

/** The faces of moving cells that meet a cell at rest. */
function joinsOf(problem: Problem): number[] {
  const { topology, engine } = problem;
  const joins: number[] = [];
  if (engine.cellClasses.every(({ moving }) => moving)) return joins;
  eachMovingCell(problem, (_cells, _slot, cell) => {
    for (const id of topology.facesOf(cell)) {
      const other = topology.partner[id];
      if (other >= 0 && !topology.isPeriodic(id) && !engine.locate(topology.locate(other)).cells.moving) joins.push(id);
    }
  });
  return joins;
}

function movesElsewhere(t: number, point: Displaced): Error {
  return new Error(
    `The motion acts beyond where it says it does: at t = ${formatNumbers(t)} it displaces ${describe(point)}, ` +
      'in a cell that counts as at rest. Widen its "where" or "movingCells", or make it exactly zero there',
  );
}

/** A cell at rest never asks the motion, so a few are tried here in case `where` leaves out a part that moves. */
function checkRestingCells({ plugins: { motion }, engine, topology }: Problem, t: number, extent: number): void {
  if (!("where" in motion && motion.where)) return;
  for (const cells of engine.cellClasses.filter(({ moving }) => !moving)) {
    for (let slot = 0; slot < cells.count; slot += Math.ceil(cells.count / RESTING_SAMPLES)) {
      const X = cellCentre(topology.mesh, cells.group, cells.members[slot]);
      if (motion.where(X)) continue;
      const moved = Array.from(motion.position([...X], t), (x, a) => x - X[a]);
      if (largest(moved) > 1e-11 * (extent + largest(X))) throw movesElsewhere(t, { X, moved });
    }
  }
}

function requireAlike(t: number, near: readonly Displaced[], far: readonly Displaced[]): void {
  near.forEach((here, k) => {
    const tolerance = 1e-10 * largest([...here.X, ...far[k].X, ...here.moved]);
    if (here.moved.every((x, a) => Math.abs(x - far[k].moved[a]) <= tolerance)) return;
    throw new Error(
      `The motion breaks periodicity: at t = ${formatNumbers(t)} it displaces ${describe(here)}, but the matching ` +
        `${describe(far[k])}. Opposite sides of a periodic mesh must move alike`,
    );
  });
}

/** Throws unless periodic sides move alike, and the cells that move stay joined to those at rest, at these times. */
export function checkMeshHoldsTogether(problem: Problem, moments: readonly number[]): void {
  const { topology, mesh, elements, locator: { extent } } = problem;
  const numbered = elements.map(({ faceSets }) =>
    faceSets.flatMap(({ points }) => points.map((point, place) => ({ ...point, place })))
  );
  const match = faceMatcher(topology, numbered);
  const periodic = [...topology.periodic.keys()].map(match);
  const joins = joinsOf(problem).map((id) => match(id)[0]);
  const keyOf = (side: Side<NumberedPoint>) => topology.wholeFace(topology.facesOf(side)[side.face]);
  for (const t of moments) {
    checkRestingCells(problem, t, extent);
    if (periodic.length || joins.length) mesh.moveTo(t);
    for (const side of joins) {
      const torn = displacements(problem, side).find(({ X, moved }) => largest(moved) > 1e-11 * (extent + largest(X)));
      if (torn) throw movesElsewhere(t, torn);
    }
    const known = new Map(
      periodic.flat().filter((side) => topology.owns(side)).map((side) => [keyOf(side), displacements(problem, side)]),
    );
    const wanted = periodic.filter(([near, far]) => topology.owns(far) && !topology.owns(near));
    const sent = wanted.map(([, far]) => [keyOf(far), known.get(keyOf(far))!] as const);
    for (const [key, points] of problem.ranks.gather(sent).flat()) known.set(key, points);
    for (const [near, far] of periodic) {
      if (topology.owns(near)) requireAlike(t, known.get(keyOf(near))!, known.get(keyOf(far))!);
    }
  }
}
