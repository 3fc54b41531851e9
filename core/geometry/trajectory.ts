/** The three kinds of motion in one form: an array of numbers and its rate, as functions of time. */
import { largest } from "../basics/lists.ts";
import { failedAt, formatNumbers, isPoint, show } from "../basics/options.ts";
import type { Bounds } from "../basics/shapes.ts";
import type { MeshMotion, MeshNodes, NodalMotion, PointMotion, SeparableMotion } from "../slots/motion.ts";
import { Differentiator, type Fill } from "./derivative.ts";
import { distinctPoints } from "./repeats.ts";

/** The directions of a separable motion, or else the positions of all nodes. */
export interface Trajectory {
  readonly length: number;
  /** A motion that places all nodes at once takes its derivatives with `differences`, if that is given. */
  at(t: number, values: Float64Array, rates: Float64Array, differences?: Differentiator): void;
  /** The values alone, where the user gave the rates and they need checking. */
  readonly values?: Fill;
  /** The term or node that an entry belongs to, for messages. */
  describe(index: number): string;
}

export function isSeparable(motion: MeshMotion): motion is SeparableMotion {
  return "directions" in motion;
}

function ofTerms(motion: SeparableMotion, nodes: MeshNodes, dimension: number): Trajectory {
  const terms = motion.directions(0).length;
  const fill = (name: "directions" | "rates"): Fill => (t, values) => {
    const points = motion[name]!(t);
    if (points?.length !== terms || !points.every((point) => isPoint(point, dimension))) {
      throw new Error(
        `The motion's ${name} must be ${terms} lists of ${dimension} finite numbers; ` +
          `got ${show(points)} at t = ${formatNumbers(t)}`,
      );
    }
    points.forEach((point, k) => values.set(point, k * dimension));
  };
  const fillDirections = fill("directions");
  const fillRates = motion.rates && fill("rates");
  return {
    length: terms * dimension,
    at(t, directions, rates) {
      fillDirections(t, directions);
      if (fillRates) fillRates(t, rates);
      else nodes.differentiate(fillDirections, t, rates);
    },
    values: fillRates && fillDirections,
    describe: (index) => `term ${Math.floor(index / dimension)}`,
  };
}

/** A new list for the point that begins at an index, since the user's function may change what it is given. */
function pointAt(coordinates: Float64Array, index: number, dimension: number): number[] {
  if (dimension === 3) return [coordinates[index], coordinates[index + 1], coordinates[index + 2]];
  return dimension === 2 ? [coordinates[index], coordinates[index + 1]] : [coordinates[index]];
}

function describeNode(coordinates: Float64Array, index: number, dimension: number): string {
  return `X = ${formatNumbers(pointAt(coordinates, index - index % dimension, dimension))}`;
}

function notAPoint(name: string, dimension: number, value: unknown, place: string, t: number): Error {
  return new Error(
    `The motion's ${name} must be ${dimension} finite numbers; got ${show(value)} at ${place}, t = ${formatNumbers(t)}`,
  );
}

/** A sum that is finite if all the numbers are. It has no branches, and four parts that do not wait for each other. */
function quickSum(numbers: Float64Array): number {
  let first = 0;
  let second = 0;
  let third = 0;
  let fourth = 0;
  let i = 0;
  for (const end = numbers.length - 3; i < end; i += 4) {
    first += numbers[i];
    second += numbers[i + 1];
    third += numbers[i + 2];
    fourth += numbers[i + 3];
  }
  for (; i < numbers.length; i++) first += numbers[i];
  return first + second + third + fourth;
}

function ofNodes(motion: NodalMotion, nodes: MeshNodes, dimension: number): Trajectory {
  const { length } = nodes.coordinates;
  const describe = (index: number) => describeNode(nodes.coordinates, index, dimension);
  let differencesInUse: Differentiator | undefined;
  const place = motion.bind({
    ...nodes,
    differentiate: (fill, t, rate) => (differencesInUse ?? nodes).differentiate(fill, t, rate),
  });
  const checkFinite = (name: string, values: Float64Array, t: number) => {
    if (Number.isFinite(quickSum(values))) return;
    const index = values.findIndex((x) => !Number.isFinite(x));
    if (index >= 0) throw notAPoint(name, dimension, values[index], describe(index), t);
  };
  const at: Trajectory["at"] = (t, position, velocity, differences) => {
    differencesInUse = differences;
    place(t, position, velocity);
    checkFinite("position", position, t);
    checkFinite("velocity", velocity, t);
  };
  let unused: Float64Array | undefined;
  return { length, describe, at, values: (t, position) => at(t, position, unused ??= new Float64Array(length)) };
}

/** Calls and differences are made once for each distinct point, and only the results go to all its cells. */
function ofPoints(motion: PointMotion, nodes: MeshNodes, bounds: Bounds): Trajectory {
  const dimension = bounds.min.length;
  const { coordinates } = nodes;
  const { points, places } = distinctPoints(coordinates, bounds);
  const fill = (name: "position" | "velocity"): Fill => (t, values) => {
    const map = motion[name]!.bind(motion);
    for (let index = 0; index < points.length; index += dimension) {
      let point;
      try {
        point = map(pointAt(points, index, dimension), t);
      } catch (error) {
        throw failedAt(`the motion's ${name}`, pointAt(points, index, dimension), t, error);
      }
      if (!isPoint(point, dimension)) {
        throw notAPoint(name, dimension, point, describeNode(points, index, dimension), t);
      }
      for (let axis = 0; axis < dimension; axis++) values[index + axis] = point[axis];
    }
  };
  const fillPositions = fill("position");
  const fillVelocities: Fill = motion.velocity
    ? fill("velocity")
    : (t, rates) => nodes.differentiate(fillPositions, t, rates);
  const atPoints = new Float64Array(points.length);
  const positions: Fill = (t, values) => {
    fillPositions(t, atPoints);
    // Each node keeps its own distance from the point that stands for it, so that one at rest stays exactly in place.
    for (let index = 0; index < places.length; index++) {
      const place = places[index];
      values[index] = atPoints[place] + (coordinates[index] - points[place]);
    }
  };
  const velocities: Fill = (t, values) => {
    fillVelocities(t, atPoints);
    for (let index = 0; index < places.length; index++) values[index] = atPoints[places[index]];
  };
  return {
    length: places.length,
    at(t, position, velocity) {
      positions(t, position);
      velocities(t, velocity);
    },
    values: motion.velocity && positions,
    describe: (index) => describeNode(coordinates, index, dimension),
  };
}

/** Whether a mesh is so far from the origin that its positions lose three digits or more. */
function isFarAway({ min, max }: Bounds): boolean {
  return largest([...min, ...max]) > 1e3 * largest(max.map((high, axis) => high - min[axis]));
}

/**
 * Differences magnify the round-off of positions in inverse proportion to their spacing. These are eight times as
 * wide, about a whole step. Running the clock faster does that without a time before zero, and without round-off.
 */
function withWideDifferences(nodes: MeshNodes): MeshNodes {
  return {
    ...nodes,
    differentiate(fill, t, rate) {
      nodes.differentiate((slowTime, values) => fill(8 * slowTime, values), t / 8, rate);
      for (let i = 0; i < rate.length; i++) rate[i] /= 8;
    },
  };
}

export function trajectoryOf(motion: MeshMotion, nodes: MeshNodes, bounds: Bounds): Trajectory {
  const dimension = bounds.min.length;
  if (isSeparable(motion)) return ofTerms(motion, nodes, dimension);
  const tuned = isFarAway(bounds) ? withWideDifferences(nodes) : nodes;
  return "bind" in motion ? ofNodes(motion, tuned, dimension) : ofPoints(motion, tuned, bounds);
}

/** The entry at which a motion's rate is furthest from the differences of its values. */
interface Comparison {
  readonly index: number;
  readonly given: number;
  readonly derived: number;
  readonly gap: number;
  /** The gap that round-off in the values explains. */
  readonly noise: number;
  readonly agrees: boolean;
}

function compareRates({ length, at }: Trajectory, fillValues: Fill, t: number, spacing: number): Comparison {
  const values = new Float64Array(length);
  const given = new Float64Array(length);
  const derived = new Float64Array(length);
  const differences = new Differentiator(spacing);
  // A motion that derives its own rates does so with the same spacing, or its round-off would pass for a contradiction.
  at(t, values, given, differences);
  differences.differentiate(fillValues, t, derived);
  let index = 0;
  for (let i = 1; i < length; i++) {
    if (Math.abs(given[i] - derived[i]) > Math.abs(given[index] - derived[index])) index = i;
  }
  const gap = Math.abs(given[index] - derived[index]);
  const noise = 2e-15 * largest(values) / differences.spacing + 1e-200;
  const agrees = !(gap > 1e-5 * largest(given) + noise);
  return { index, given: given[index], derived: derived[index], gap, noise, agrees };
}

/** Whether the rate itself changes so much within a few spacings that differences cannot follow it. */
function outrunsSpacing({ length, at }: Trajectory, t: number, spacing: number, found: Comparison): boolean {
  const rates = new Float64Array(length);
  return [0.37, 1, 2.3].some((spacings) => {
    at(Math.max(0, t - spacings * spacing), new Float64Array(length), rates);
    return Math.abs(rates[found.index] - found.given) > found.gap / 10;
  });
}

/** Throws if the rates that a user gave are not the derivative of the values, at some of the times up to `end`. */
export function checkVelocity(trajectory: Trajectory, times: readonly number[], end: number): void {
  const { values, describe } = trajectory;
  if (!values) return;
  for (const t of times) {
    const wide = compareRates(trajectory, values, t, 1e-4 * end);
    if (wide.agrees) continue;
    // A fast motion or a nearby kink fails the wide spacing, and a finer one overrules it. Where round-off blinds the
    // finer one, the wide one stands only if it can follow the motion.
    const overruled = [1e-6, 1e-8].some((share) => {
      const finer = compareRates(trajectory, values, t, share * end);
      return finer.agrees && (finer.noise < wide.gap / 10 || outrunsSpacing(trajectory, t, 1e-4 * end, wide));
    });
    if (overruled) continue;
    throw new Error(
      `The motion's velocity contradicts its position: at ${describe(wide.index)}, t = ${formatNumbers(t)} a ` +
        `component is ${formatNumbers(wide.given)}, but the position changes at ${formatNumbers(wide.derived)}. ` +
        "Correct it or leave it out",
    );
  }
}
