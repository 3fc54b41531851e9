/** Fills the tables of a medium that varies inside cells. It is fixed in space, so moving cells ask it at every stage. */
import { largest, pick, sum, times } from "../basics/lists.ts";
import type { Point } from "../basics/shapes.ts";
import type { CellClass } from "../engine/classes.ts";
import type { Topology } from "../geometry/topology.ts";
import { MEDIUM_BEYOND, MEDIUM_INSIDE, MEDIUM_ON_FACES } from "../scheme/local_medium.ts";
import type { Physics } from "../scheme/physics.ts";
import { placesOf, weightsAt } from "./medium_values.ts";
import type { Problem } from "./problem.ts";

/**
 * A function may jump just on a face, and then round-off must not decide which value a cell sees. So it is asked this
 * far from the face, as a share of the largest coordinate.
 */
const NUDGE = 1e-12;

/** Two cells must see the same value on the face between them. They both step this way, which no face is likely to hold. */
const ASIDE = [0.53, 0.71, 0.47];

function nudgeOf({ bounds }: Problem): number {
  return NUDGE * largest([...bounds.min, ...bounds.max]);
}

/** Moves point `i` of some coordinates by a distance towards a target. */
function nudgeTowards(target: Point, coordinates: readonly Float64Array[], i: number, distance: number): void {
  const way = coordinates.map((values, axis) => target[axis] - values[i]);
  const share = distance / Math.hypot(...way);
  way.forEach((step, axis) => coordinates[axis][i] += share * step);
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
export class MediumTables {
  /** The faces at which the cells' medium ends, each as `slot · faces + face`. */
  readonly #ends = new Set<number>();
  /** The periodic faces that take the medium of the opposite side, with the way there. */
  readonly #periods = new Map<number, Point>();
  readonly #nudge: number;

  constructor(readonly problem: Problem, readonly cells: CellClass) {
    this.#nudge = nudgeOf(problem);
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
    const { facePoints, faceSets, faces } = cells.element;
    const nudge = this.#nudge;
    const hasEnd = faces.some((_, face) => this.#ends.has(slot * faces.length + face));
    const centre = hasEnd ? inside.map((coordinate) => sum(coordinate) / coordinate.length) : [];
    const asked = x.map(() => problem.work.take(facePoints));
    for (const { V, offset } of faceSets) {
      x.forEach((coordinate, axis) => asked[axis].set(problem.work.apply(V, coordinate), offset));
    }
    faces.forEach(({ set: { offset }, places }, face) => {
      const key = slot * faces.length + face;
      if (this.#ends.has(key)) {
        for (const place of places) nudgeTowards(centre, asked, offset + place, nudge);
        return;
      }
      const period = this.#periods.get(key);
      for (let axis = 0; axis < asked.length; axis++) {
        const shift = nudge * ASIDE[axis] + (period?.[axis] ?? 0);
        for (let i = 0; i < places.length; i++) asked[axis][offset + places[i]] += shift;
      }
    });
    return placesOf(problem, cells, slot, asked);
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
export function writeBeyond(problem: Problem, physics: Physics, moving: boolean, t: number): void {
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
