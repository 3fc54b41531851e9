/**
 * The highest frequency that a mesh carries well: a plane wave is off by a tenth after ten wavelengths, in amplitude
 * and phase together. The constants are fitted to runs with the upwind flux on periodic boxes, in the worst direction.
 */
import { EigenvalueDecomposition } from "ml-matrix";
import { dot, memoized, noise, times } from "../basics/lists.ts";
import { affineFunctions } from "../element/affine.ts";
import type { Element } from "../element/element.ts";
import type { CellClass } from "../engine/classes.ts";
import { gradient, jacobian } from "../geometry/metrics.ts";
import { speedRatiosIn } from "../problem/medium_values.ts";
import type { Problem } from "../problem/problem.ts";
import type { Physics } from "../scheme/physics.ts";
import { spread } from "./drivers.ts";

/** A simplex is narrower than its longest edge nearly everywhere, and so carries shorter waves than a line as long. */
const SIMPLEX_GAIN: Partial<Record<Element["shape"], number>> = { triangle: 1.2, tetrahedron: 1.35 };

/** A larger class is judged by this many of its cells. */
const MOST_CELLS = 4000;

/** The number of times at which moving cells are measured. */
const MOMENTS = 6;

/** The largest wavenumber that is carried well, times the length of a cell's longest edge. */
function phasePerCell({ shape, degree, spans }: Element): number {
  // The error falls steeply once 2N + 1 exceeds the phase by a multiple of its cube root.
  const onePiece = Math.max(0.5, 2 * degree + 1 - 2 * Math.cbrt(2 * degree + 1));
  const perSpan = Math.PI * (degree - 0.3) / (degree + 2);
  return (spans * perSpan + (onePiece - perSpan) / spans) * (SIMPLEX_GAIN[shape] ?? 1);
}

/** The speed of the slowest waves in the fluid. If the matrices hold a drift, it is those that run against it. */
const slowestSpeed = memoized(({ equation: { fields, matrices }, dimension, isotropic, waveSpeed }: Physics) => {
  const random = noise();
  const speeds = times(isotropic ? 1 : 64, () => {
    const direction = times(dimension, random);
    const entry = (a: number, b: number) => dot(direction, matrices.map((A) => A[a][b])) / Math.hypot(...direction);
    const matrix = fields.map((_, a) => fields.map((_, b) => entry(a, b)));
    const { realEigenvalues } = new EigenvalueDecomposition(matrix, { assumeSymmetric: true });
    return isotropic ? Math.min(...realEigenvalues.filter((x) => x > 1e-9 * waveSpeed)) : Math.max(...realEigenvalues);
  });
  const slowest = Math.min(...speeds);
  // Where nothing runs against the drift, as in plain transport, everything goes along with it.
  return slowest > 1e-9 * waveSpeed && slowest < Infinity ? slowest : waveSpeed;
});

/** The longest edge of the cell that has the same slopes as a cell has at its point `i`. */
function longestEdge({ dimension: d, axes }: Element, slopes: readonly Float64Array[], i: number): number {
  let longest = 0;
  for (let j = 0; j < d; j++) {
    // A simplex also has an edge between the ends of any two of its axes.
    for (let other = -1; other < (axes === 1 ? j : 0); other++) {
      let square = 0;
      for (let a = 0; a < d; a++) square += (slopes[j * d + a][i] - (other < 0 ? 0 : slopes[other * d + a][i])) ** 2;
      longest = Math.max(longest, square);
    }
  }
  return 2 * Math.sqrt(longest);
}

/** A share of the domain, and the shortest period that is carried well there. */
interface Part {
  readonly volume: number;
  readonly period: number;
}

function partsOf(problem: Problem, cells: CellClass, power: number, t: number): Part[] {
  const { mesh, work } = problem;
  const { element, scheme, tables, count } = cells;
  // Waves that run against a flow are the shortest.
  const speed = Math.abs(slowestSpeed(scheme.physics) - Math.hypot(...scheme.physics.equation.flow ?? []));
  if (!speed) return [];
  const isStraight = scheme.geometry.kind === "straight";
  const points = isStraight ? affineFunctions(element) : element.atNodes;
  const tried = Math.min(count, MOST_CELLS);
  const referenceVolume = element.fine.weights.reduce((total, weight) => total + weight);
  return times(tried, (k) => {
    const slot = tried === count ? k : Math.floor(spread(k) * count);
    const x = isStraight ? tables.X.read(work.reset(), slot) : mesh.local(work.reset(), cells, slot).x;
    const slopes = gradient(work, points, x);
    const slowest = Math.min(...speedRatiosIn(problem, cells, slot, element.volume, t) ?? [1]);
    const inside = Array.from(jacobian(work, points, x), (J, i) => ({
      volume: Math.abs(J),
      period: 2 * Math.PI * longestEdge(element, slopes, i) / (phasePerCell(element) * speed * slowest),
    }));
    const { volume, period } = merged(inside, power);
    return { volume: volume / inside.length * referenceVolume * count / tried, period };
  });
}

/** A wave's error grows as a high power of the period that a part needs, and it meets each part by its volume. */
function merged(parts: readonly Part[], power: number): Part {
  const longest = parts.reduce((most, { period }) => Math.max(most, period), 0);
  let volume = 0;
  let error = 0;
  for (const part of parts) {
    volume += part.volume;
    error += part.volume * (part.period / longest) ** power;
  }
  return { volume, period: longest && longest * (error / volume) ** (1 / power) };
}

/** The times of a run at which a mesh whose course is known is looked at. */
export function momentsUpTo(end: number): number[] {
  return times(MOMENTS, (k) => end * (k < 2 ? k : spread(k)));
}

/** In cycles per unit of time, at the worst of some times of a run. It is infinite if nothing travels. */
export function meshFrequency(problem: Problem, moments: readonly number[]): number {
  const { engine: { cellClasses }, mesh, elements } = problem;
  const power = 2 * elements[0].degree + 1;
  const partsThat = (move: boolean, t: number) =>
    cellClasses.filter(({ moving }) => moving === move).flatMap((cells) => partsOf(problem, cells, power, t));
  const resting = partsThat(false, 0);
  const periods = moments.slice(0, mesh.moving ? undefined : 1).map((time) => {
    mesh.moveTo(time);
    return merged([...resting, ...partsThat(true, time)], power).period;
  });
  return 1 / Math.max(...periods);
}
