/** Keeps the tables of a medium that varies inside cells. It is fixed in space, so moving cells ask it at every stage. */
import { largest, pick, sum, times } from "../basics/lists.ts";
import { formatNumbers } from "../basics/options.ts";
import type { Point } from "../basics/shapes.ts";
import type { CellClass } from "../engine/classes.ts";
import type { Topology } from "../geometry/topology.ts";
import { MEDIUM_BEYOND, MEDIUM_INSIDE, MEDIUM_ON_FACES } from "../scheme/local_medium.ts";
import { mediumAt } from "../scheme/medium_at.ts";
import type { Physics } from "../scheme/physics.ts";
import { mediumIn, placesOf, weightsAt } from "./medium_values.ts";
import { projectValues } from "./moving_mesh.ts";
import type { Extension, ExtensionRun, Problem } from "./problem.ts";

/**
 * A function may jump just on a face, and then round-off must not decide which value a cell sees. So it is asked this
 * far from the face, as a share of the largest coordinate.
 */
const NUDGE = 1e-12;

/** Two cells must see the same value on the face between them. They both step this way, which no face is likely to hold. */
const ASIDE = [0.53, 0.71, 0.47];

/** A medium gets a warning if the basis misses it somewhere by more than this share. */
const TOLERATED_MISS = 0.15;

/** A checkpoint's samples take the cells in this many turns, so even that of a short run has looked at every cell. */
const TURNS = 8;

function nudgeOf({ bounds }: Problem): number {
  return NUDGE * largest([...bounds.min, ...bounds.max]);
}

/** The translation that takes the near side of a periodic direction to its far side. */
function periodOf(topology: Topology, face: number): Point | undefined {
  const images = topology.periodic.get(face);
  if (!images) return undefined;
  const { dimension, mesh: { coordinates } } = topology;
  const [node] = topology.corners(face);
  return times(
    dimension,
    (axis) => coordinates[dimension * images.get(node)! + axis] - coordinates[dimension * node + axis],
  );
}

/** Fills the tables of one class of cells, and those of its walls and coupled faces. */
class MediumTables {
  /** The faces at which the cells' medium ends, each as `slot · faces + face`. */
  readonly #ends = new Set<number>();
  /** The periodic faces that take the medium of the opposite side, with the way there. */
  readonly #periods = new Map<number, Point>();

  constructor(readonly problem: Problem, readonly cells: CellClass) {
    const { engine, topology } = problem;
    const perCell = cells.element.faces.length;
    for (const { members } of this.#facesOfClass()) {
      for (const { cellSlot, face } of members) this.#ends.add(cellSlot * perCell + face);
    }
    // Faces that hidden cells cover are in no class, but the user's medium ends there too.
    for (const outer of problem.boundary) {
      const place = engine.locate(outer);
      if (place.cells === cells) this.#ends.add(place.slot * perCell + outer.face);
    }
    for (const id of topology.periodic.keys()) {
      const side = topology.locate(id);
      const place = engine.locate(side);
      if (place.cells === cells) this.#periods.set(place.slot * perCell + side.face, periodOf(topology, id)!);
    }
  }

  #facesOfClass() {
    const { faceClasses, couplingClasses } = this.problem.engine;
    return [...faceClasses, ...couplingClasses].filter(({ cells }) => cells === this.cells);
  }

  /** Where to ask for the medium of each face point of a cell, whose position has the coefficients `x`. */
  #askedOnFaces(slot: number, x: readonly Float64Array[], inside: readonly Float64Array[]): Point[] {
    const { problem, cells } = this;
    const { faceSets, faces } = cells.element;
    const nudge = nudgeOf(problem);
    const centre = inside.map((coordinate) => sum(coordinate) / coordinate.length);
    return faceSets.flatMap(({ V, points }) => {
      const positions = x.map((coordinate) => problem.work.apply(V, coordinate));
      points.forEach(({ face }, i) => {
        const key = slot * faces.length + face;
        if (this.#ends.has(key)) {
          const inward = centre.map((middle, axis) => middle - positions[axis][i]);
          inward.forEach((step, axis) => positions[axis][i] += nudge * step / Math.hypot(...inward));
          return;
        }
        const period = this.#periods.get(key);
        for (let axis = 0; axis < x.length; axis++) positions[axis][i] += nudge * ASIDE[axis] + (period?.[axis] ?? 0);
      });
      return placesOf(problem, cells, slot, positions);
    });
  }

  /** The mesh must have been moved to time `t`. */
  write(t: number): void {
    const { problem, cells } = this;
    const { mesh, work } = problem;
    const { tables, element, scheme: { physics } } = cells;
    for (let slot = 0; slot < cells.count; slot++) {
      const { x } = mesh.cell(work.reset(), cells, slot);
      const inside = x.map((coordinate) => work.apply(element.volume.V, coordinate));
      const onFaces = this.#askedOnFaces(slot, x, inside);
      tables[MEDIUM_ON_FACES].write(slot, weightsAt(problem, physics, onFaces, t));
      tables[MEDIUM_INSIDE]?.write(slot, weightsAt(problem, physics, placesOf(problem, cells, slot, inside), t));
    }
    // A wall must see the very numbers that its cell does, or a constant state would be disturbed.
    for (const faces of this.#facesOfClass()) {
      faces.members.forEach(({ cellSlot, face }, slot) => {
        const { set, places } = element.faces[face];
        const all = tables[MEDIUM_ON_FACES].read(work.reset(), cellSlot);
        faces.tables[MEDIUM_ON_FACES].write(slot, all.map((values) => pick(values.subarray(set.offset), places)));
      });
    }
  }
}

/** Shows the coupled faces of other cells the medium of this equation, just beyond them. */
function writeBeyond(problem: Problem, physics: Physics, moving: boolean, t: number): void {
  const { engine, mesh, walls, work } = problem;
  const nudge = nudgeOf(problem);
  const classes = engine.couplingClasses.filter(({ cells, beyond, tables }) =>
    beyond.scheme.physics === physics && cells.moving === moving && tables[MEDIUM_BEYOND]
  );
  if (moving && classes.length) walls.moveTo(t);
  else if (classes.length) mesh.moveTo(t);
  for (const sides of classes) {
    sides.members.forEach(({ cellSlot }, slot) => {
      const points = walls.pointsOf(sides, slot);
      const beyond = times(
        physics.dimension,
        (axis) => Float64Array.from(points, ({ x, normal }) => x[axis] + nudge * normal[axis]),
      );
      work.reset();
      const places = placesOf(problem, sides.cells, cellSlot, beyond);
      sides.tables[MEDIUM_BEYOND].write(slot, weightsAt(problem, physics, places, t));
    });
  }
}

/** The largest share by which the basis misses the medium in a cell. */
function missIn(problem: Problem, cells: CellClass, slot: number, t: number): number {
  const { work } = problem;
  const { element } = cells;
  const values = mediumIn(problem, cells, slot, element.volume, t);
  // A rule with no more points than there are functions fits every medium, so there a finer one has to judge.
  const judge = element.volumePoints > 1.2 * element.size ? element.volume : element.fine;
  const exact = judge === element.volume ? values : mediumIn(problem, cells, slot, judge, t);
  return largest(values.map((weight, k) => {
    const fitted = work.apply(judge.V, projectValues(work, element, weight));
    return largest(exact[k].map((value, i) => fitted[i] / value - 1));
  }));
}

/** Warns if the medium is too rough for some cells at time `t`, and says whether it did. */
function warnOfRoughness(problem: Problem, classes: readonly CellClass[], t: number): boolean {
  const { mesh, work } = problem;
  mesh.moveTo(t);
  for (const cells of classes) {
    for (let slot = 0; slot < cells.count; slot++) {
      work.reset();
      const miss = missIn(problem, cells, slot, t);
      if (miss <= TOLERATED_MISS) continue;
      const centre = mesh.positions(work, cells, slot, cells.element.volume).map((x) => sum(x) / x.length);
      problem.warn(
        `The equation's medium varies too fast for the cell at x = ${formatNumbers(centre)}, t = ${
          formatNumbers(t)
        }, ` +
          `whose basis misses it by ${
            Math.round(100 * miss)
          }%. Use smaller cells or a higher degree. A jump belongs on ` +
          'faces at rest, between the regions of "media"',
      );
      return true;
    }
  }
  return false;
}

function requireAwareConditions({ engine }: Problem, physics: Physics): void {
  for (const { cells, condition: { name, boundary } } of engine.faceClasses) {
    if (cells.scheme.physics !== physics || boundary.anyMedium) continue;
    throw new Error(
      `The condition on boundary "${name}" is not known to hold in a medium that varies, such as one whose "soundSpeed" ` +
        'or "density" is a function. Give the cells along it a uniform medium with "media". A condition of your own ' +
        'can read the local scales from its face\'s "medium", and then say "anyMedium: true"',
    );
  }
}

function start(problem: Problem, physics: Physics): ExtensionRun {
  requireAwareConditions(problem, physics);
  const { engine } = problem;
  const isOwn = ({ scheme }: CellClass) => scheme.physics === physics;
  const { resting = [], moving = [] } = Object.groupBy(
    engine.allCellClasses.filter(isOwn),
    (cells) => cells.moving ? "moving" : "resting",
  );
  for (const cells of resting) new MediumTables(problem, cells).write(0);
  writeBeyond(problem, physics, false, 0);
  const tables = moving.map((cells) => new MediumTables(problem, cells));
  const users = engine.cellClasses.filter(isOwn);
  let warned = warnOfRoughness(problem, resting.filter((cells) => users.includes(cells)), 0);
  return {
    beforeStage(t) {
      for (const own of tables) own.write(t);
      writeBeyond(problem, physics, true, t);
    },
    checkMesh(t) {
      warned ||= warnOfRoughness(problem, moving, t);
    },
    identity: {
      given: "a medium that varies",
      numbers: physics.equation.medium!.weightOf,
      cells: users.flatMap((cells) => times(cells.count, (slot) => cells.idOf(slot))),
      atPoint: (x, t) => mediumAt(physics, x, t),
      samples: Math.ceil(sum(users.map(({ count }) => count)) / TURNS),
    },
  };
}

/** An extension for each equation of a problem whose medium varies. */
export function mediumExtensions({ engine }: Problem): Extension[] {
  const all = new Set(engine.cellClasses.map(({ scheme }) => scheme.physics));
  return [...all].filter(({ equation }) => equation.medium).map((physics, k) => ({
    name: `the equation's medium${k ? ` ${k + 1}` : ""}`,
    start: (problem) => start(problem, physics),
  }));
}
