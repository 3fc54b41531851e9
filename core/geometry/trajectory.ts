/** The three kinds of motion in one form: an array of numbers and its rate, as functions of time. */
import { largest } from "../lists.ts";
import { failedAt, formatNumbers, isPoint, show } from "../options.ts";
import type { MeshMotion, MeshNodes, PointMotion, SeparableMotion } from "../slots/motion.ts";
import { Differentiator, type Fill } from "./derivative.ts";
import { firstOccurrences } from "./repeats.ts";

/** The directions of a separable motion, or else the positions of all nodes. */
export interface Trajectory {
  readonly length: number;
  at(t: number, values: Float64Array, rates: Float64Array): void;
  /** The values alone, where the user gave the rates and they need checking. */
  readonly values?: Fill;
  /** The term or node that an entry belongs to, for messages. */
  describe(index: number): string;
}

export function isSeparable(motion: MeshMotion): motion is SeparableMotion {
  return "directions" in motion;
}

function combine(values: Fill, rates: Fill | undefined, nodes: MeshNodes): Pick<Trajectory, "at" | "values"> {
  return {
    at(t, position, velocity) {
      values(t, position);
      if (rates) rates(t, velocity);
      else nodes.differentiate(values, t, velocity);
    },
    values: rates && values,
  };
}

function ofTerms(motion: SeparableMotion, nodes: MeshNodes, d: number): Trajectory {
  const terms = motion.directions(0).length;
  const fill = (name: "directions" | "rates"): Fill => (t, values) => {
    const points = motion[name]!(t);
    if (points?.length !== terms || !points.every((point) => isPoint(point, d))) {
      throw new Error(
        `The motion's ${name} must be ${terms} lists of ${d} finite numbers; got ${show(points)} at t = ${
          formatNumbers(t)
        }`,
      );
    }
    points.forEach((point, k) => values.set(point, k * d));
  };
  return {
    length: terms * d,
    ...combine(fill("directions"), motion.rates && fill("rates"), nodes),
    describe: (index) => `term ${Math.floor(index / d)}`,
  };
}

function ofNodes(motion: Exclude<MeshMotion, SeparableMotion>, nodes: MeshNodes, d: number): Trajectory {
  const { coordinates } = nodes, { length } = coordinates;
  const node = (i: number) =>
    d === 1
      ? [coordinates[i]]
      : d === 2
      ? [coordinates[i], coordinates[i + 1]]
      : [coordinates[i], coordinates[i + 1], coordinates[i + 2]];
  const describe = (index: number) => `X = ${formatNumbers(node(index - index % d))}`;
  const refuse = (name: string, index: number, t: number, value: unknown) =>
    new Error(
      `The motion's ${name} must be ${d} finite numbers; got ${show(value)} at ${describe(index)}, t = ${
        formatNumbers(t)
      }`,
    );

  if ("bind" in motion) {
    const place = motion.bind(nodes);
    let unused: Float64Array | undefined;
    const at: Trajectory["at"] = (t, position, velocity) => {
      place(t, position, velocity);
      for (const [name, values] of [["position", position], ["velocity", velocity]] as const) {
        if (Number.isFinite(largest(values))) continue;
        const index = values.findIndex((x) => !Number.isFinite(x));
        throw refuse(name, index, t, values[index]);
      }
    };
    return { length, describe, at, values: (t, position) => at(t, position, unused ??= new Float64Array(length)) };
  }
  const first = firstOccurrences(coordinates, d);
  const fill = (name: "position" | "velocity"): Fill => (t, values) => {
    const map = motion[name]!;
    for (let i = 0, n = 0; i < length; i += d, n++) {
      if (first[n] < n) {
        for (let a = 0; a < d; a++) values[i + a] = values[first[n] * d + a];
        continue;
      }
      let point;
      try {
        point = map.call(motion, node(i), t);
      } catch (error) {
        throw failedAt(`the motion's ${name}`, node(i), t, error);
      }
      if (!isPoint(point, d)) throw refuse(name, i, t, point);
      for (let a = 0; a < d; a++) values[i + a] = point[a];
    }
  };
  return { length, describe, ...combine(fill("position"), motion.velocity && fill("velocity"), nodes) };
}

export function trajectoryOf(motion: MeshMotion, nodes: MeshNodes, dimension: number): Trajectory {
  return isSeparable(motion) ? ofTerms(motion, nodes, dimension) : ofNodes(motion, nodes, dimension);
}

/** Throws if the rates that a user gave are not the derivative of the values, at some of the times up to `end`. */
export function checkVelocity(
  { length, at, values, describe }: Trajectory,
  times: readonly number[],
  end: number,
): void {
  if (!values) return;
  const [position, given, derived] = [0, 1, 2].map(() => new Float64Array(length));
  for (const t of times) {
    at(t, position, given);
    const compare = (share: number) => {
      const differences = new Differentiator(share * end);
      differences.differentiate(values, t, derived);
      const worst = given.reduce(
        (at, x, i) => Math.abs(x - derived[i]) > Math.abs(given[at] - derived[at]) ? i : at,
        0,
      );
      const gap = Math.abs(given[worst] - derived[worst]),
        noise = 1e-15 * largest(position) / differences.spacing + 1e-200;
      return { worst, rate: derived[worst], gap, noise, agrees: !(gap > 1e-5 * largest(given) + noise) };
    };
    // A fast motion or a nearby kink fails the wide spacing. A finer one overrules it, unless round-off blinds that.
    const { worst, rate, gap, agrees } = compare(1e-4);
    if (agrees || [1e-6, 1e-8].map(compare).some((finer) => finer.agrees && finer.noise < gap / 10)) continue;
    throw new Error(
      `The motion's velocity contradicts its position: at ${describe(worst)}, t = ${formatNumbers(t)} a component is ` +
        `${formatNumbers(given[worst])}, but the position changes at ${
          formatNumbers(rate)
        }. Correct it or leave it out`,
    );
  }
}
