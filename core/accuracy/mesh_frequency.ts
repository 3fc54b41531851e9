/**
 * The highest frequency that a mesh carries well: a plane wave is off by a tenth after ten wavelengths, in amplitude
 * and phase together. The constants are fitted to runs with the upwind flux on periodic boxes, in the worst direction.
 */
import { EigenvalueDecomposition } from "ml-matrix";
import { dot, evenlySpread, memoized, noise, times } from "../basics/lists.ts";
import { affineFunctions } from "../element/affine.ts";
import type { Element } from "../element/element.ts";
import type { CellClass } from "../engine/classes.ts";
import { gradient, jacobian } from "../geometry/metrics.ts";
import { speedRatiosIn } from "../problem/medium_values.ts";
import type { Problem } from "../problem/problem.ts";
import { ALONE, type Ranks } from "../ranks/ranks.ts";
import { largestOverRanks, sumOverRanks } from "../ranks/reductions.ts";
import type { Physics } from "../scheme/physics.ts";

/** A simplex is narrower than its longest edge nearly everywhere, and so carries shorter waves than a line as long. */
const SIMPLEX_GAIN: Partial<Record<Element["shape"], number>> = { triangle: 1.2, tetrahedron: 1.35 };

/** More cells of one kind are judged by about this many. */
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

/** For each class, the share of its cells that is tried. It does not depend on how the ranks divide them. */
function sharesTried({ engine: { cellClasses }, ranks }: Problem): Map<CellClass, number> {
  const kindOf = ({ group, scheme }: CellClass) => [group, scheme.geometry.kind, scheme.physics.waveSpeed].join();
  const counts = new Map<string, number>();
  for (const [kind, count] of ranks.gather(cellClasses.map((cells) => [kindOf(cells), cells.count] as const)).flat()) {
    counts.set(kind, (counts.get(kind) ?? 0) + count);
  }
  return new Map(cellClasses.map((cells) => [cells, Math.min(1, MOST_CELLS / counts.get(kindOf(cells))!)]));
}

function partsOf(problem: Problem, cells: CellClass, share: number, power: number, t: number): Part[] {
  const { mesh, work, topology } = problem;
  const { element, scheme, tables, count } = cells;
  // Waves that run against a flow are the shortest.
  const speed = Math.abs(slowestSpeed(scheme.physics) - Math.hypot(...scheme.physics.equation.flow ?? []));
  if (!speed) return [];
  const isStraight = scheme.geometry.kind === "straight";
  const points = isStraight ? affineFunctions(element) : element.atNodes;
  const tried = times(count, (slot) => slot).filter((slot) =>
    evenlySpread(topology.wholeNumber(cells.idOf(slot)) + 1) < share
  );
  const referenceVolume = element.fine.weights.reduce((total, weight) => total + weight);
  return tried.map((slot) => {
    const x = isStraight ? tables.X.read(work.reset(), slot) : mesh.local(work.reset(), cells, slot).x;
    const slopes = gradient(work, points, x);
    const slowest = Math.min(...speedRatiosIn(problem, cells, slot, element.volume, t) ?? [1]);
    const inside = Array.from(jacobian(work, points, x), (J, i) => ({
      volume: Math.abs(J),
      period: 2 * Math.PI * longestEdge(element, slopes, i) / (phasePerCell(element) * speed * slowest),
    }));
    const { volume, period } = merged(ALONE, inside, power);
    return { volume: volume / inside.length * referenceVolume / share, period };
  });
}

/** A wave's error grows as a high power of the period that a part needs, and it meets each part by its volume. */
function merged(ranks: Ranks, parts: readonly Part[], power: number): Part {
  const longest = largestOverRanks(ranks, parts.map(({ period }) => period));
  const volume = sumOverRanks(ranks, parts.map((part) => part.volume));
  const error = sumOverRanks(ranks, parts.map((part) => part.volume * (part.period / longest) ** power));
  return { volume, period: longest && longest * (error / volume) ** (1 / power) };
}

/** The times of a run at which a mesh whose course is known is looked at. */
export function momentsUpTo(end: number): number[] {
  return times(MOMENTS, (k) => end * (k < 2 ? k : evenlySpread(k + 1)));
}

/** In cycles per unit of time, at the worst of some times of a run. It is infinite if nothing travels. */
export function meshFrequency(problem: Problem, moments: readonly number[]): number {
  const { ranks, mesh, elements } = problem;
  const power = 2 * elements[0].degree + 1;
  const shares = [...sharesTried(problem)];
  const partsThat = (move: boolean, t: number) =>
    shares.flatMap(([cells, share]) => cells.moving === move ? partsOf(problem, cells, share, power, t) : []);
  const resting = partsThat(false, 0);
  const periods = moments.slice(0, mesh.moving ? undefined : 1).map((time) => {
    mesh.moveTo(time);
    return merged(ranks, [...resting, ...partsThat(true, time)], power).period;
  });
  return 1 / Math.max(...periods);
}
