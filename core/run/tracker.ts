/** Follows the place of a source or a receiver through the moving mesh. */
import { formatNumbers } from "../basics/options.ts";
import type { Point } from "../basics/shapes.ts";
import type { Problem } from "../problem/problem.ts";
import { type Place, pointAt } from "../spec/place.ts";
import { type StoredLocation, withStorage } from "./point_values.ts";

/** Says that a point is outside the domain, and by how much. */
export function outsideMessage({ locator }: Problem, x: Point, t: number): string {
  const distance = locator.distanceToBoundary(x, t);
  const how = Number.isFinite(distance) ? `, at a distance of ${Number(distance.toPrecision(3))} from it` : "";
  return `${formatNumbers(x)} is outside the domain at t = ${formatNumbers(t)}${how}`;
}

/** Follows a place through the mesh. */
export class Tracker {
  #holders: StoredLocation[] = [];

  constructor(readonly problem: Problem, readonly label: string, readonly place: Place) {}

  get moves(): boolean {
    return typeof this.place === "function";
  }

  pointAt(t: number): Point {
    return pointAt(this.place, t, this.problem.physics.dimension, this.label);
  }

  /** A fixed place in a cell at rest, or on its face, never has to be looked for again. */
  get isSettled(): boolean {
    return !this.moves && this.#holders.some(({ moving }) => !moving);
  }

  /** The holders at a time. There are none outside the domain. */
  find(t: number): readonly StoredLocation[] {
    if (this.isSettled) return this.#holders;
    const locations = this.problem.locator.find(this.pointAt(t), t, this.#holders);
    return this.#holders = locations.map((location) => withStorage(this.problem, location));
  }

  at(t: number): readonly StoredLocation[] {
    if (this.find(t).length) return this.#holders;
    const { problem, label } = this;
    const { min, max } = problem.bounds;
    throw new Error(
      `The ${label} at ${outsideMessage(problem, this.pointAt(t), t)}. ` +
        `The undeformed mesh lies between ${formatNumbers(min)} and ${formatNumbers(max)}`,
    );
  }
}

export function sourceTrackers(problem: Problem): Tracker[] {
  return problem.sources.map(({ name, at }, k) => new Tracker(problem, `source ${name ? `"${name}"` : k}`, at));
}

export function receiverTrackers(problem: Problem): Tracker[] {
  return Object.entries(problem.receivers).map(([name, x]) => new Tracker(problem, `receiver "${name}"`, x));
}
