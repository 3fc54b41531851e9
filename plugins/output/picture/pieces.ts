/**
 * One field as plain polynomials, a piece for each span of each cell. A picture needs them at some 10⁵ scattered
 * points, for which a snapshot's own `at` and `find` are too slow.
 */
import { type Point, referenceCells, type Shape, type Snapshot } from "../../../core/mod.ts";
import { mean } from "../../shared/points.ts";
import { interpolator, lagrangeCells } from "../shared/lagrange.ts";
import { placeOf } from "../shared/names.ts";
import type { Pair } from "./font.ts";

/** Something to draw that is made of several fields, point by point. */
export interface Quantity {
  readonly label: string;
  /** The fields that it is made of. */
  readonly parts: readonly string[];
  of(...parts: number[]): number;
  /** A size is never negative, and an angle goes round from −π to π. */
  readonly kind: "size" | "angle";
}

export interface Piece {
  readonly shape: Shape;
  /** The interval that its nodes cover on each axis. */
  readonly extent: readonly Pair[];
  /** For each face, whether it lies inside a cell, between two spans. */
  readonly knots: readonly boolean[];
  /** The position at a reference point, followed by the field's value. */
  at(r: Point): number[];
}

/** How far a piece may bulge between its nodes, as a share of its extent. */
const BULGE = 0.2;
/** How far outside a piece a point may be, in its reference cell, because two meshes bend a boundary differently. */
const NEAR = 2e-3;

/** The smallest interval that holds some lists of numbers. NaN is passed over. */
export function hull(lists: Iterable<Iterable<number>>): Pair {
  let low = Infinity;
  let high = -Infinity;
  for (const values of lists) {
    for (const value of values) {
      if (value < low) low = value;
      if (value > high) high = value;
    }
  }
  return [low, high];
}

/** An interval, longer at each end by a share of its length. */
export function padded([low, high]: Pair, share: number): Pair {
  return [low - share * (high - low), high + share * (high - low)];
}

/** Whether a piece may reach into an interval of an axis. */
export function reaches({ extent }: Piece, axis: number, [from, to]: Pair): boolean {
  const [low, high] = padded(extent[axis], BULGE);
  return low <= to && from <= high;
}

/** The middle of a reference cell. */
export function centerOf(shape: Shape): Point {
  return mean(referenceCells[shape].corners);
}

export function piecesOf({ dimension, groups, fields }: Snapshot, shown: string | Quantity): Piece[] {
  const indices = (typeof shown === "string" ? [shown] : shown.parts).map((field) => placeOf("field", fields, field));
  const combine = (values: number[]) =>
    typeof shown === "string" ? values : [...values.slice(0, dimension), shown.of(...values.slice(dimension))];
  return groups.flatMap((group) => {
    const { shape, degree, spans, count } = group;
    const interpolate = interpolator(shape, degree);
    const parts = lagrangeCells(group);
    const size = parts[0].points.length;
    const valuesIn = group.at(parts.flatMap(({ points }) => points));
    return Array.from({ length: count }, (_, cell) => valuesIn(cell)).flatMap(({ position, fields }) =>
      parts.map(({ span }, k): Piece => {
        const nodal = [...position, ...indices.map((index) => fields[index])].map((values) =>
          values.subarray(k * size, (k + 1) * size)
        );
        return {
          shape,
          extent: nodal.slice(0, dimension).map((x) => hull([x])),
          knots: span.flatMap((i) => [i > 0, i < spans - 1]),
          at: (r) => combine(interpolate(r, nodal)),
        };
      })
    );
  });
}

function determinant([a, b, c]: readonly Point[]): number {
  if (!b) return a[0];
  if (!c) return a[0] * b[1] - a[1] * b[0];
  return a[0] * (b[1] * c[2] - b[2] * c[1]) - a[1] * (b[0] * c[2] - b[2] * c[0]) + a[2] * (b[0] * c[1] - b[1] * c[0]);
}

/** Newton's method for the reference point that a piece maps to `x`. It gives up on one that is far outside. */
function invert(piece: Piece, x: Point, r: Point): Point | undefined {
  for (let pass = 0; pass < 12; pass++) {
    const here = piece.at(r);
    const miss = x.map((c, axis) => c - here[axis]);
    const h = 1e-5;
    const slopes = r.map((c, j) => piece.at(r.with(j, c + h)).map((next, axis) => (next - here[axis]) / h));
    const change = r.map((_, j) => determinant(slopes.with(j, miss)) / determinant(slopes));
    r = r.map((c, j) => c + change[j]);
    if (!r.every((c) => Math.abs(c) < 3)) return undefined;
    if (change.every((c) => Math.abs(c) < 1e-7)) return r;
  }
}

/** Sorts pieces into strips across an axis, and gives those that may reach a coordinate. */
function strips(pieces: readonly Piece[], axis: number): (x: number) => readonly Piece[] {
  const [low, high] = hull(pieces.map(({ extent }) => extent[axis]));
  const width = (high - low) / Math.sqrt(pieces.length);
  const found: Piece[][] = [];
  return (x) => {
    const k = Math.floor((x - low) / width);
    return found[k] ??= pieces.filter((piece) => reaches(piece, axis, [low + k * width, low + (k + 1) * width]));
  };
}

/** Gives the value at a physical point, or NaN outside the pieces. It is fastest near the point before. */
export function valueFinder(pieces: readonly Piece[], axis: number): (x: Point) => number {
  const near = strips(pieces, axis);
  let last: { piece: Piece; r: Point } | undefined;
  function* starts(x: Point) {
    if (last) yield last;
    for (const piece of near(x[axis])) {
      if (x.every((c, a) => reaches(piece, a, [c, c]))) yield { piece, r: centerOf(piece.shape) };
    }
  }
  return (x) => {
    let deepest = -NEAR;
    for (const { piece, r: start } of starts(x)) {
      const r = invert(piece, x, start);
      const depth = r ? Math.min(...referenceCells[piece.shape].cornerWeights(r)) : -Infinity;
      if (depth > deepest) {
        deepest = depth;
        last = { piece, r: r! };
      }
      if (depth >= 0) break;
    }
    return deepest > -NEAR ? last!.piece.at(last!.r).at(-1)! : NaN;
  };
}
