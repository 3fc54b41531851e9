/** Fills in a connected set of vertices from the values around it. */
import type { Point } from "../../../core/mod.ts";
import { dot, mean, minus } from "../../shared/points.ts";
import { multigrid } from "./multigrid.ts";
import type { Skeleton } from "./skeleton.ts";
import { type Pairs, pairs, Sparse } from "./sparse.ts";
import { principalAxes } from "./vectors.ts";

/** Writes some vertices of a field from others. */
export type Fill = (field: Pairs) => void;

/** The periodic affine functions, orthonormal on the known vertices: a matrix that fits them, and two that evaluate. */
function affineTrends(skeleton: Skeleton, known: readonly number[], unknown: readonly number[]) {
  const outer = known.map((vertex) => skeleton.acrossPeriods(vertex));
  const inner = unknown.map((vertex) => skeleton.acrossPeriods(vertex));
  const centre = mean(outer);
  const extent = inner.reduce((most, x) => Math.max(most, Math.hypot(...minus(x, centre))), 0);
  const floor = known.length * Math.max(1e-4 * extent, 1e-12 * Math.hypot(...skeleton.position(known[0]))) ** 2;
  const slopes = principalAxes(outer.map((x) => minus(x, centre))).filter(({ spread }) => spread > floor)
    .map(({ axis, spread }) => (x: readonly number[]) => dot(minus(x, centre), axis) / Math.sqrt(spread));
  const trends = [() => 1 / Math.sqrt(known.length), ...slopes];
  const trendsAt = (points: readonly Point[]) =>
    Sparse.fromRows(points.length, trends.length, (i, add) => trends.forEach((trend, k) => add(k, trend(points[i]))));
  const atKnown = trendsAt(outer);
  return { fit: atKnown.transposed(), atKnown, atUnknown: trendsAt(inner) };
}

/**
 * The affine function that fits the known values best is carried over as it is, and only the rest goes through the
 * approximate solver. A stretch, or a translation or rotation of any size, is then exact.
 */
function pieceFill(skeleton: Skeleton, matrix: Sparse, unknown: readonly number[], known: readonly number[]): Fill {
  const couplingsTo = (vertices: readonly number[]) => {
    const places = new Map(vertices.map((vertex, k) => [vertex, k]));
    return Sparse.fromRows(unknown.length, vertices.length, (i, add) => {
      matrix.each(unknown[i], (vertex, value) => places.has(vertex) && add(places.get(vertex)!, value));
    });
  };
  const outer = couplingsTo(known);
  const solve = multigrid(couplingsTo(unknown));
  const { fit, atKnown, atUnknown } = affineTrends(skeleton, known, unknown);
  const rest = pairs(known.length);
  const shares = pairs(fit.height);
  const load = pairs(unknown.length);
  const values = pairs(unknown.length);
  return (field) => {
    for (let k = 0; k < rest.length; k++) rest[k] = field[2 * known[k >> 1] + k % 2];
    if (rest.every((value) => value === 0)) values.fill(0);
    else {
      fit.addProduct(1, rest, shares.fill(0));
      atKnown.addProduct(-1, shares, rest);
      outer.addProduct(-1, rest, load.fill(0));
      solve(load, values);
      atUnknown.addProduct(1, shares, values);
    }
    for (let k = 0; k < values.length; k++) field[2 * unknown[k >> 1] + k % 2] = values[k];
  };
}

/** Solves `matrix · field = 0` at the unknown vertices, for each connected piece of them on its own. */
export function harmonicFill(skeleton: Skeleton, matrix: Sparse, isUnknown: (vertex: number) => boolean): Fill {
  const fills: Fill[] = [];
  const reached = new Uint8Array(matrix.height);
  for (let seed = 0; seed < matrix.height; seed++) {
    if (reached[seed] || matrix.starts[seed] === matrix.starts[seed + 1] || !isUnknown(seed)) continue;
    const unknown = [seed];
    const known = new Set<number>();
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
