/** Sources and receivers: physical places, fixed or on a path, with the mesh moving under them. */
import { meshFrequency } from "../accuracy/mesh_frequency.ts";
import type { Stencil } from "../element/stencils.ts";
import type { CellPlace } from "../engine/engine.ts";
import type { CellId } from "../geometry/topology.ts";
import { memoized, sum } from "../basics/lists.ts";
import { failedAt, formatNumbers, show } from "../basics/options.ts";
import type { Problem } from "../problem/problem.ts";
import type { Location } from "../problem/locator.ts";
import type { Point } from "../basics/shapes.ts";
import type { Fields } from "../slots/equation.ts";
import type { Recording } from "../slots/output.ts";
import { type Place, pointAt } from "../spec/place.ts";
import type { MovingSource } from "../spec/spec.ts";
import { stationsOn } from "./source_path.ts";
import { onAnyRank } from "../ranks/reductions.ts";

/** A location, with its cell's place in the engine and the basis there. In another rank's cell it has neither. */
interface Spot extends Location {
  readonly own?: OwnSpot;
}

interface OwnSpot extends CellId, CellPlace {
  readonly stencil: Stencil;
}

function spotOf({ engine, locator }: Problem, location: Location): Spot {
  const cell = locator.ownCell(location);
  if (!cell) return location;
  const place = engine.locate(cell);
  return { ...location, own: { ...cell, ...place, stencil: place.cells.element.stencil(location.r) } };
}

/**
 * The fields at some points in physical units, from `q` as last recovered. On a face, it is the mean of the cells that
 * meet there, which every rank adds up in the same order.
 */
function valuesAt({ physics, ranks }: Problem, points: readonly (readonly Spot[])[]): number[][] {
  const fields = physics.fields.length;
  const terms = new Float64Array(fields * sum(points.map(({ length }) => length)));
  let first = 0;
  for (const spots of points) {
    for (const { own } of spots) {
      for (let f = 0; own && f < fields; f++) {
        const { cells: { tables: { q }, scheme }, slot, stencil: { indices, weights } } = own;
        let value = 0;
        for (let k = 0; k < indices.length; k++) value += weights[k] * q.get(slot, f, indices[k]);
        terms[first + f] = scheme.physics.scales[f] * value / spots.length;
      }
      first += fields;
    }
  }
  if (terms.length) ranks.addUp(terms);
  let next = 0;
  return points.map(({ length }) => {
    const values = new Array<number>(fields).fill(0);
    for (let i = 0; i < length * fields; i++) values[i % fields] += terms[next++];
    return values;
  });
}

export function fieldsAt(problem: Problem, locations: readonly Location[]): Fields {
  const [values] = valuesAt(problem, [locations.map((location) => spotOf(problem, location))]);
  return Object.fromEntries(problem.physics.fields.map((name, f) => [name, values[f]]));
}

/** Says that a point is outside the domain, and by how much. */
export function outsideMessage({ locator }: Problem, x: Point, t: number): string {
  const distance = locator.distanceToBoundary(x, t);
  const how = Number.isFinite(distance) ? `, at a distance of ${Number(distance.toPrecision(3))} from it` : "";
  return `${formatNumbers(x)} is outside the domain at t = ${formatNumbers(t)}${how}`;
}

/** Follows a place through the mesh. */
class Tracker {
  #spots: Spot[] = [];

  constructor(readonly problem: Problem, readonly label: string, readonly place: Place) {}

  get moves(): boolean {
    return typeof this.place === "function";
  }

  pointAt(t: number): Point {
    return pointAt(this.place, t, this.problem.physics.dimension, this.label);
  }

  /** A fixed place in a cell at rest, or on its face, never has to be looked for again. */
  get isSettled(): boolean {
    return !this.moves && this.#spots.some(({ moving }) => !moving);
  }

  /** The spots at a time. There are none outside the domain. */
  find(t: number): readonly Spot[] {
    if (this.isSettled) return this.#spots;
    const locations = this.problem.locator.find(this.pointAt(t), t, this.#spots);
    return this.#spots = locations.map((location) => spotOf(this.problem, location));
  }

  at(t: number): readonly Spot[] {
    if (this.find(t).length) return this.#spots;
    const { problem, label } = this;
    const { min, max } = problem.bounds;
    throw new Error(
      `The ${label} at ${outsideMessage(problem, this.pointAt(t), t)}. ` +
        `The undeformed mesh lies between ${formatNumbers(min)} and ${formatNumbers(max)}`,
    );
  }
}

function sourceTrackers(problem: Problem): Tracker[] {
  return problem.sources.map(({ name, at }, k) => new Tracker(problem, `source ${name ? `"${name}"` : k}`, at));
}

function receiverTrackers(problem: Problem): Tracker[] {
  return Object.entries(problem.receivers).map(([name, x]) => new Tracker(problem, `receiver "${name}"`, x));
}

/**
 * Throws if a source or a receiver will be outside the domain within `count` steps. All are looked for at some of the
 * steps, and those that move or come near a boundary at every one.
 */
export function checkProbesStayInside(problem: Problem, count: number, timeOf: (step: number) => number): void {
  const { topology, ranks } = problem;
  const touchesWall = (cell: CellId) => topology.facesOf(cell).some((id) => topology.partner[id] < 0);
  const isNearWall = ({ own }: Spot) => !!own && [own, ...topology.neighbours(own)].some(touchesWall);
  const trackers = [...sourceTrackers(problem), ...receiverTrackers(problem)];
  const samples = Math.min(count, Math.max(64, Math.ceil(count / 16)));
  // Multiples of the golden ratio fall in step with no period.
  const sampled = Array.from({ length: samples }, (_, k) => Math.floor(count * (k * 0.6180339887498949 % 1)));
  const nearWall = new Set(trackers.filter(({ moves }) => moves));
  let leaves = false;
  for (const step of [...sampled.sort((a, b) => a - b), count]) {
    for (const tracker of trackers.filter(({ isSettled }) => !isSettled)) {
      try {
        const spots = ranks.together(() => tracker.at(timeOf(step)));
        if (onAnyRank(ranks, spots.some(isNearWall)) && !tracker.isSettled) nearWall.add(tracker);
      } catch {
        // The search of every step below then finds the first time at which it is outside.
        nearWall.add(tracker);
        leaves = true;
      }
    }
    if (leaves) break;
  }
  for (let step = 0; nearWall.size && step <= count; step++) for (const tracker of nearWall) tracker.at(timeOf(step));
}

function strengthOf({ signal }: MovingSource, tracker: Tracker, t: number): number {
  try {
    const strength = signal(t);
    if (!Number.isFinite(strength)) throw new Error(`its signal must be a finite number; got ${show(strength)}`);
    return strength;
  } catch (error) {
    throw failedAt(tracker.label, tracker.pointAt(t), t, error);
  }
}

/** The spots that share a source at a time. */
type Sharing = (t: number) => { spot: Spot; share: number }[];

function sharingOf(tracker: Tracker): Sharing {
  const { problem, label } = tracker;
  const among = (spots: readonly Spot[], share: number) => spots.map((spot) => ({ spot, share: share / spots.length }));
  if (!tracker.moves) return (t) => among(tracker.at(t), 1);
  // Rounding keeps round-off in the mesh from moving the stations.
  const period = 2 ** (Math.round(-4 * Math.log2(meshFrequency(problem, [0]))) / 4);
  if (!(period > 0)) return (t) => among(tracker.at(t), 1);
  const speeds = problem.engine.cellClasses.map(({ scheme }) => scheme.physics.waveSpeed);
  const wavelength = period * Math.min(...problem.ranks.gather(Math.min(...speeds)));
  const stationsAt = stationsOn(
    (t) => tracker.pointAt(t),
    { period, wavelength },
    (x) => new Tracker(problem, label, x),
  );
  return (t) => {
    // Where a station is outside the domain, the source acts from its own place.
    const shared = stationsAt(t)?.map(({ station, share }) => among(station.find(t), share));
    return shared?.every(({ length }) => length) ? shared.flat() : among(tracker.at(t), 1);
  };
}

/** Returns a function that adds the sources' part to a stage that the engine has just made. */
export function sourceAdder(problem: Problem): (t: number, dt: number, b: number) => void {
  const { sources, work } = problem;
  if (sources.length && !problem.physics.equation.source) {
    throw new Error('This equation takes no sources: it has no "source" vector');
  }
  /** The coefficients of a delta function. */
  const deltaAt = memoized(({ cells: { element }, stencil: { indices, weights } }: OwnSpot) => {
    const tested = work.reset().take(element.size).fill(0);
    indices.forEach((index, k) => tested[index] = weights[k]);
    return work.apply(element.massInverse, tested).slice();
  });
  const trackers = sourceTrackers(problem);
  const sharings = trackers.map(sharingOf);
  return (t, dt, b) =>
    trackers.forEach((tracker, k) => {
      const shares = sharings[k](t);
      const strength = strengthOf(sources[k], tracker, t);
      for (const { spot: { own: spot }, share } of shares) {
        if (!spot) continue;
        const { tables: { U }, scheme: { physics } } = spot.cells;
        physics.equation.source!.forEach((rate, f) => {
          const amount = dt * strength * rate / physics.scales[f] * share;
          if (!amount) return;
          U.residual!.add(spot.slot, f, amount, deltaAt(spot));
          U.add(spot.slot, f, b * amount, deltaAt(spot));
        });
      }
    });
}

export function emptyRecords({ receivers, physics }: Problem): Record<string, Recording> {
  const empty = (): Recording => Object.fromEntries(["time", ...physics.fields].map((key) => [key, []]));
  return Object.fromEntries(Object.keys(receivers).map((name) => [name, empty()]));
}

/** Returns a function that adds an entry to each receiver's record: to all of them, or if it throws, to none. */
export function recorder(problem: Problem, records: Record<string, Recording>): (t: number) => void {
  const { engine, physics: { fields } } = problem;
  const trackers = receiverTrackers(problem);
  const recordings = Object.keys(problem.receivers).map((name) => records[name]);
  return (t) => {
    const points = trackers.map((tracker) => tracker.at(t));
    for (const spots of points) for (const { own } of spots) if (own) engine.recover(own);
    valuesAt(problem, points).forEach((values, k) => {
      recordings[k].time.push(t);
      values.forEach((value, f) => recordings[k][fields[f]].push(value));
    });
  };
}
