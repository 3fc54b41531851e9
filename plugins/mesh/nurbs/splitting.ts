/**
 * Cuts patches where their map is not smooth. The solver interpolates the map in its own basis, which is smooth within
 * a cell, so a kink of any order inside a cell would cap the order of convergence.
 */
import type { Point } from "../../../core/mod.ts";
import { distance } from "../../shared/points.ts";
import { type Axis, distinctKnots, splineCount, splinesAt } from "./knots.ts";
import { blend, chebyshevPoints, lagrangeWeights } from "./lattice.ts";
import { extentOf, type Patch, SAME_POINT } from "./patch.ts";
import { orient, Piece } from "./piece.ts";
import { type Match, matchSides, type Side, sidesOf } from "./sides.ts";

/** The rows of control points along an axis, in homogeneous coordinates of about size 1. */
function rowsAlong({ axes, points, weights }: Patch, axis: number): Point[][] {
  const size = extentOf(points) || 1;
  const heaviest = weights.reduce((a, b) => Math.max(a, b));
  const homogeneous = points.map((x, k) =>
    [...x.map((c, a) => (c - points[0][a]) / size), 1].map((c) => c * weights[k] / heaviest)
  );
  const stride = axes.slice(0, axis).reduce((product, before) => product * splineCount(before), 1);
  const count = splineCount(axes[axis]);
  const starts = [...points.keys()].filter((k) => Math.floor(k / stride) % count === 0);
  return starts.map((start) => Array.from({ length: count }, (_, i) => homogeneous[start + i * stride]));
}

/** Whether every row is one polynomial from the first to the last of some knots, as after knot insertion. */
function isOnePolynomial(axis: Axis, rows: readonly Point[][], knots: readonly number[]): boolean {
  const pointsBetween = (low: number, high: number) =>
    chebyshevPoints(axis.degree).map((r) => (low * (1 - r) + high * (1 + r)) / 2);
  const valuesAt = (share: number) => {
    const { first, values } = splinesAt(axis, share);
    return rows.map((row) => blend(values, row.slice(first, first + values.length)));
  };
  const nodes = pointsBetween(knots[0], knots.at(-1)!);
  const atNodes = nodes.map(valuesAt);
  return knots.slice(1).flatMap((knot, k) => pointsBetween(knots[k], knot)).every((share) => {
    const weights = lagrangeWeights(nodes, share);
    const interpolated = (row: number) => blend(weights, atNodes.map((values) => values[row]));
    return valuesAt(share).every((value, row) => distance(value, interpolated(row)) < SAME_POINT / 5);
  });
}

/** The ends of an axis, and the knots between them at which the map changes its formula. */
function breaksAlong(patch: Patch, axis: number): number[] {
  const knots = distinctKnots(patch.axes[axis]);
  const rows = rowsAlong(patch, axis);
  const breaks = [0];
  let start = 0;
  for (let k = 1; k < knots.length - 1; k++) {
    if (isOnePolynomial(patch.axes[axis], rows, knots.slice(start, k + 2))) continue;
    breaks.push(knots[k]);
    start = k;
  }
  return [...breaks, 1];
}

/** Gives each of two joined sides the other's breaks. Tells whether any was new. */
function shareBreaks({ first, second, turn }: Match, breaks: ReadonlyMap<Piece, number[][]>): boolean {
  const along = ({ piece, side }: Side) => breaks.get(piece)!.toSpliced(side >> 1, 1);
  let hasGrown = false;
  turn.forEach(({ axis, sign }, a) => {
    const lists = [along(first)[a], along(second)[axis]];
    for (const [from, to] of [lists, lists.toReversed()]) {
      for (const share of from.map((x) => sign > 0 ? x : 1 - x)) {
        if (to.some((known) => Math.abs(known - share) < SAME_POINT)) continue;
        to.splice(to.findIndex((known) => known > share), 0, share);
        hasGrown = true;
      }
    }
  });
  return hasGrown;
}

/** The smooth pieces of all patches, with positive Jacobians. A cut goes on through the patches that it runs into. */
export function smoothPieces(patches: readonly Patch[], tolerance: number): Piece[] {
  const wholes = patches.map(Piece.whole);
  const breaks = new Map(wholes.map((whole) => [whole, whole.intervals.map((_, a) => breaksAlong(whole.patch, a))]));
  const matches = matchSides(sidesOf(wholes), tolerance);
  let hasGrown = true;
  while (hasGrown) hasGrown = matches.filter((match) => shareBreaks(match, breaks)).length > 0;
  return wholes.flatMap((whole) => orient(whole.cut(breaks.get(whole)!)));
}
