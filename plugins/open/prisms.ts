/** Fills the space between two copies of a face with cells. */
import { referenceCells, type Shape } from "../../core/mod.ts";
import type { Nodes } from "./facets.ts";
import { determinant, minus } from "../shared/points.ts";

/** A corner of such a cell. */
export interface PrismCorner {
  readonly node: number;
  /** Which corner of the face it is a copy of. */
  readonly place: number;
  /** 0 on the inner copy, and 1 on the outer. */
  readonly end: number;
}

function isTensor(shape: Shape): boolean {
  return referenceCells[shape].factors[0] === "line";
}

/** Mirrors a cell whose Jacobian is negative. */
function oriented(nodes: Nodes, shape: Shape, corners: PrismCorner[]): PrismCorner[] {
  const { dimension } = referenceCells[shape];
  const neighbours = (isTensor(shape) ? [1, 2, 4] : [1, 2, 3]).slice(0, dimension);
  const origin = nodes.at(corners[0].node);
  if (determinant(neighbours.map((k) => minus(nodes.at(corners[k].node), origin))) > 0) return corners;
  const half = corners.length / 2;
  if (isTensor(shape)) return [...corners.slice(half), ...corners.slice(0, half)];
  return [corners[1], corners[0], ...corners.slice(2)];
}

/**
 * The corners of each cell. Simplices climb from the inner copy to the outer in the order of the face's `ranks`, so two
 * prisms side by side cut the wall between them along the same diagonal.
 */
export function prismCells(
  nodes: Nodes,
  shape: Shape,
  ranks: readonly number[],
  copies: readonly [inner: readonly number[], outer: readonly number[]],
): PrismCorner[][] {
  const [inner, outer] = copies.map((copy, end) => copy.map((node, place) => ({ node, place, end })));
  if (isTensor(shape)) return [oriented(nodes, shape, [...inner, ...outer])];
  const order = [...ranks.keys()].sort((a, b) => ranks[a] - ranks[b]);
  return order.map((_, k) => {
    const corners = [...order.slice(0, k + 1).map((at) => inner[at]), ...order.slice(k).map((at) => outer[at])];
    return oriented(nodes, shape, corners);
  });
}
