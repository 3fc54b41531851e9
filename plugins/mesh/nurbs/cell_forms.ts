/**
 * Writes each cell's map as weights on nodes that lie in the cell. On a smooth piece the map is a quotient of two
 * polynomials, so its values and its denominator's on a lattice give it exactly.
 */
import type { Point } from "../../../core/mod.ts";
import { distance } from "../../shared/points.ts";
import { blend, chebyshevPoints, grid, lagrangeWeights } from "./lattice.ts";
import { extentOf } from "./patch.ts";
import type { Piece } from "./piece.ts";

/** Each form is a group of cells, and the solver's set-up grows with the number of groups. */
const MAX_EXACT_FORMS = 8;

/** The orders that are tried for a polynomial in the place of a quotient. */
const ORDERS = [1, 2, 3, 4, 6, 8, 10, 12, 16, 20, 24];

/** The lattice and the denominator that some cells share. */
export interface CellForm {
  /** The places of those cells in the list of all. */
  readonly cells: readonly number[];
  /** The reference positions of the nodes, with the corners first. */
  readonly nodes: readonly Point[];
  nodeWeights(r: Point): number[];
}

/** The places along each axis of a lattice's nodes, with the corners first. */
function latticeIndices(orders: readonly number[]): number[][] {
  const all = grid(orders.map((order) => Array.from({ length: order + 1 }, (_, k) => k)));
  const isCorner = (index: number[]) => index.every((k, a) => k === 0 || k === orders[a]);
  return [...all.filter(isCorner), ...all.filter((index) => !isCorner(index))];
}

function latticeNodes(orders: readonly number[]): Point[] {
  const lines = orders.map(chebyshevPoints);
  return latticeIndices(orders).map((index) => index.map((k, a) => lines[a][k]));
}

/** Without `denominators`, which are the values at the nodes, the form is a polynomial. */
function formOf(cells: readonly number[], orders: readonly number[], denominators?: readonly number[]): CellForm {
  const lines = orders.map(chebyshevPoints);
  const indices = latticeIndices(orders);
  function nodeWeights(r: Point): number[] {
    const factors = lines.map((line, a) => lagrangeWeights(line, r[a]));
    const terms = indices.map((index, node) => index.reduce((w, k, a) => w * factors[a][k], denominators?.[node] ?? 1));
    const total = terms.reduce((a, b) => a + b);
    return terms.map((term) => term / total);
  }
  return { cells, nodes: latticeNodes(orders), nodeWeights };
}

/** The cells with these places, grouped by their degrees and denominators. */
function exactForms(all: readonly Piece[], cells: readonly number[]): CellForm[] {
  const described = cells.map((cell) => {
    const orders = all[cell].patch.axes.map(({ degree }) => degree);
    const values = latticeNodes(orders).map((r) => all[cell].denominator(r));
    return { cell, orders, denominators: values.map((value) => value / values[0]) };
  });
  const alike = Map.groupBy(
    described,
    ({ orders, denominators }) => `${orders} ${denominators.map((x) => x.toFixed(13))}`,
  );
  return [...alike.values()].map((some) => formOf(some.map(({ cell }) => cell), some[0].orders, some[0].denominators));
}

/** The lowest order of a polynomial along an axis that equals a cell's map but for round-off, or infinity. */
function sufficientOrder(cell: Piece, axis: number): number {
  const lines = grid(cell.intervals.map((_, a) => a === axis ? [0] : [-1, 0.2, 1]));
  const tolerance = 1e-14 * extentOf(cell.patch.points);
  return ORDERS.find((order) => {
    const nodes = chebyshevPoints(order);
    return lines.every((r) => {
      const values = nodes.map((x) => cell.offset(r.with(axis, x)));
      const error = (x: number) => distance(blend(lagrangeWeights(nodes, x), values), cell.offset(r.with(axis, x)));
      return [-0.83, -0.11, 0.37, 0.94].every((x) => error(x) <= tolerance);
    });
  }) ?? Infinity;
}

/** A few forms that hold all cells. Where the exact ones are too many, one polynomial takes the place of most. */
export function cellForms(cells: readonly Piece[]): CellForm[] {
  const places = [...cells.keys()];
  const exact = exactForms(cells, places);
  if (exact.length <= MAX_EXACT_FORMS) return exact;
  const orders = cells.map((cell) => cell.intervals.map((_, axis) => sufficientOrder(cell, axis)));
  const { smooth = [], steep = [] } = Object.groupBy(places, (k) => orders[k].includes(Infinity) ? "steep" : "smooth");
  if (smooth.length === 0) return exact;
  const highest = orders[0].map((_, axis) => smooth.reduce((most, k) => Math.max(most, orders[k][axis]), 1));
  return [formOf(smooth, highest), ...exactForms(cells, steep)];
}
