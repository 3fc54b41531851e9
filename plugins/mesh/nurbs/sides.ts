/** Finds sides of pieces that are the same curve or surface, with the same parameters. */
import type { Point } from "../../../core/mod.ts";
import { PointTree } from "../shared/point_tree.ts";
import { distance } from "../../shared/points.ts";
import { grid } from "./lattice.ts";
import { onSide, type Piece } from "./piece.ts";

/** One side of one piece. */
export interface Side {
  readonly piece: Piece;
  readonly side: number;
}

/** For each axis along one side, the axis along the other that it becomes, and whether it keeps its direction. */
export type Turn = readonly { readonly axis: number; readonly sign: number }[];

/** Two sides that coincide. */
export interface Match {
  readonly first: Side;
  readonly second: Side;
  readonly turn: Turn;
}

/** Where sides are compared. The points are uneven, so that no symmetry hides a difference. */
const SAMPLES = [-1, -0.83, -0.41, 0.07, 0.52, 0.91, 1];

/** The point of a side with the coordinates `along` it. By default, its middle. */
export function pointOn({ piece, side }: Side, along: Point = piece.intervals.slice(1).map(() => 0)): Point {
  return piece.position(onSide(side, along));
}

/** All sides of some pieces, by piece and then by side. */
export function sidesOf(pieces: readonly Piece[]): Side[] {
  return pieces.flatMap((piece) => Array.from({ length: 2 * piece.intervals.length }, (_, side) => ({ piece, side })));
}

function allTurns(dimension: number): Turn[] {
  const orders = dimension === 2 ? [[0]] : [[0, 1], [1, 0]];
  return orders.flatMap((order) => grid(order.map((axis) => [1, -1].map((sign) => ({ axis, sign })))));
}

function coincide(first: Side, second: Side, turn: Turn, tolerance: number): boolean {
  return grid(turn.map(() => SAMPLES)).every((along) => {
    const turned = [...along];
    turn.forEach(({ axis, sign }, a) => turned[axis] = sign * along[a]);
    return distance(pointOn(first, along), pointOn(second, turned)) <= tolerance;
  });
}

/** Every pair of the sides that coincide. */
export function matchSides(sides: readonly Side[], tolerance: number): Match[] {
  const middles = sides.map((side) => pointOn(side));
  const tree = new PointTree(middles);
  const turns = allTurns(middles[0].length);
  return sides.flatMap((first, k) =>
    tree.search(middles[k], middles[k], tolerance).filter((other) => other > k).flatMap((other) => {
      const second = sides[other];
      const turn = turns.find((turn) => coincide(first, second, turn, tolerance));
      return turn ? { first, second, turn } : [];
    })
  );
}
