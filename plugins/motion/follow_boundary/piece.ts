/** Fills in a connected set of vertices from the values around it. */
import { multigrid } from "./multigrid.ts";
import type { Skeleton } from "./skeleton.ts";
import { Sparse } from "./sparse.ts";
import { dot, mean, minus, principalAxes } from "./vectors.ts";

/** Writes some vertices of a field from others. */
export type Fill = (field: Float64Array) => void;

/** A function of position, by its values at the known and at the unknown vertices. */
interface Trend {
  readonly known: Float64Array;
  readonly unknown: Float64Array;
}

/** The periodic affine functions, orthonormal on the known vertices. */
function affineTrends(skeleton: Skeleton, known: readonly number[], unknown: readonly number[]): Trend[] {
  const [outer, inner] = [known, unknown].map((vertices) => vertices.map((vertex) => skeleton.acrossPeriods(vertex)));
  const centre = mean(outer);
  const extent = inner.reduce((most, x) => Math.max(most, Math.hypot(...minus(x, centre))), 0);
  const floor = known.length * Math.max(1e-4 * extent, 1e-12 * Math.hypot(...skeleton.position(known[0]))) ** 2;
  const slopes = principalAxes(outer.map((x) => minus(x, centre))).filter(({ spread }) => spread > floor)
    .map(({ axis, spread }) => (x: readonly number[]) => dot(minus(x, centre), axis) / Math.sqrt(spread));
  return [() => 1 / Math.sqrt(known.length), ...slopes]
    .map((trend) => ({ known: new Float64Array(outer.map(trend)), unknown: new Float64Array(inner.map(trend)) }));
}

/**
 * The affine function that fits the known values best is carried over as it is, and only the rest goes through the
 * approximate solver. A stretch, or a translation or rotation of any size, is then exact.
 */
function pieceFill(skeleton: Skeleton, matrix: Sparse, unknown: readonly number[], known: readonly number[]): Fill {
  const [inner, outer] = [unknown, known].map((vertices) => {
    const places = new Map(vertices.map((vertex, k) => [vertex, k]));
    return Sparse.fromRows(unknown.length, vertices.length, (i, add) => {
      matrix.each(unknown[i], (vertex, value) => places.has(vertex) && add(places.get(vertex)!, value));
    });
  });
  const solve = multigrid(inner);
  const trends = affineTrends(skeleton, known, unknown);
  const [rest, load, values] = [known, unknown, unknown].map(({ length }) => new Float64Array(length));
  return (field) => {
    for (let k = 0; k < known.length; k++) rest[k] = field[known[k]];
    for (const vertex of unknown) field[vertex] = 0;
    if (rest.every((value) => value === 0)) return;
    for (const trend of trends) {
      let share = 0;
      for (let k = 0; k < rest.length; k++) share += trend.known[k] * rest[k];
      for (let k = 0; k < rest.length; k++) rest[k] -= share * trend.known[k];
      for (let i = 0; i < unknown.length; i++) field[unknown[i]] += share * trend.unknown[i];
    }
    for (let i = 0; i < unknown.length; i++) load[i] = -outer.rowTimes(i, rest);
    solve(load, values);
    for (let i = 0; i < unknown.length; i++) field[unknown[i]] += values[i];
  };
}

/** Solves `matrix · field = 0` at the unknown vertices, for each connected piece of them on its own. */
export function harmonicFill(skeleton: Skeleton, matrix: Sparse, isUnknown: (vertex: number) => boolean): Fill {
  const fills: Fill[] = [];
  const reached = new Uint8Array(matrix.height);
  for (let seed = 0; seed < matrix.height; seed++) {
    if (reached[seed] || matrix.starts[seed] === matrix.starts[seed + 1] || !isUnknown(seed)) continue;
    const [unknown, known] = [[seed], new Set<number>()];
    reached[seed] = 1;
    for (const from of unknown) {
      matrix.each(from, (vertex) => {
        if (!isUnknown(vertex)) known.add(vertex);
        else if (!reached[vertex]) unknown.push(vertex);
        reached[vertex] = 1;
      });
    }
    if (known.size > 0) fills.push(pieceFill(skeleton, matrix, unknown, [...known]));
  }
  return (field) => fills.forEach((fill) => fill(field));
}
