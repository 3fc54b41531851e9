/** A box of a patch's parameters, seen as a cell with reference coordinates from −1 to 1. */
import { formatNumbers, type Point } from "../../../core/mod.ts";
import { MeshError } from "../shared/mesh_file.ts";
import { determinant } from "../shared/determinant.ts";
import { between } from "../../shared/points.ts";
import { grid } from "./lattice.ts";
import { homogeneousAt, type Patch, type PatchSide, pointAt } from "./patch.ts";

/** The parameters at the reference coordinates −1 and 1 of one axis. They fall where the patch was mirrored. */
export type Interval = readonly [start: number, end: number];

/** A piece of a patch. */
export class Piece {
  constructor(readonly patch: Patch, readonly intervals: readonly Interval[]) {}

  /** The whole of a patch. */
  static whole(patch: Patch): Piece {
    return new Piece(patch, patch.axes.map(() => [0, 1]));
  }

  /** The point at reference position `r`. */
  position(r: Point): Point {
    return pointAt(this.patch, this.#parameters(r));
  }

  /** The same point from the patch's first control point, which has less round-off. */
  offset(r: Point): Point {
    const sums = homogeneousAt(this.patch, this.#parameters(r));
    return r.map((_, a) => sums[a] / sums[r.length]);
  }

  /** The denominator of the map at `r`. */
  denominator(r: Point): number {
    return homogeneousAt(this.patch, this.#parameters(r))[r.length];
  }

  /** ∂x/∂r by rows, padded to 3 × 3 with the identity. The differences stay inside the piece, where it is smooth. */
  tangents(r: Point): number[] {
    const rows = [1, 0, 0, 0, 1, 0, 0, 0, 1];
    r.forEach((x, j) => {
      const low = Math.max(x - 1e-6, -1);
      const high = Math.min(x + 1e-6, 1);
      const change = between(this.offset(r.with(j, low)), this.offset(r.with(j, high)));
      change.forEach((dx, a) => rows[3 * j + a] = dx / (high - low));
    });
    return rows;
  }

  /** The patch's side that one of the piece's sides lies on, if it is not inside the patch. */
  patchSide(side: number): PatchSide | undefined {
    const parameter = this.intervals[side >> 1][side & 1];
    return parameter === 0 || parameter === 1 ? { patch: this.patch, side: (side & ~1) + parameter } : undefined;
  }

  /** Cuts the piece. For each axis, `shares` rise from 0 to 1. */
  cut(shares: readonly (readonly number[])[]): Piece[] {
    const intervals = this.intervals.map(([start, end], a) => {
      const at = shares[a].map((share) => share === 0 ? start : share === 1 ? end : start + share * (end - start));
      return at.slice(1).map((next, k): Interval => [at[k], next]);
    });
    return grid(intervals).map((box) => new Piece(this.patch, box));
  }

  /** Cuts the piece into `count` equal ones along each axis. */
  divide(count: number): Piece[] {
    return this.cut(this.intervals.map(() => Array.from({ length: count + 1 }, (_, k) => k / count)));
  }

  /** Its mirror image, which has the same points. */
  mirrored(): Piece {
    const [start, end] = this.intervals[0];
    return new Piece(this.patch, this.intervals.with(0, [end, start]));
  }

  #parameters(r: Point): Point {
    return this.intervals.map(([start, end], a) => (start * (1 - r[a]) + end * (1 + r[a])) / 2);
  }
}

/** The reference point on a side that has the coordinates `along` on the other axes. */
export function onSide(side: number, along: Point): Point {
  return along.toSpliced(side >> 1, 0, 2 * (side & 1) - 1);
}

/** Gives all pieces of one patch a positive Jacobian, or says where the patch folds over. */
export function orient(pieces: readonly Piece[]): Piece[] {
  const { axes, label } = pieces[0].patch;
  // A patch may have a zero Jacobian at a corner, as the disk of one patch has, so the probes keep just inside.
  const probes = grid(axes.map(({ degree }) => {
    const count = Math.min(2 * degree + 1, axes.length === 2 ? 8 : 4);
    return Array.from({ length: count + 1 }, (_, k) => 0.999 * (2 * k / count - 1));
  }));
  const samples = pieces.flatMap((piece) =>
    probes.map((r) => ({ piece, r, jacobian: determinant(piece.tangents(r)) }))
  );
  const sign = Math.sign(samples.reduce((sum, { jacobian }) => sum + jacobian, 0));
  const worst = samples.reduce((low, sample) => sign * sample.jacobian < sign * low.jacobian ? sample : low);
  if (!(sign * worst.jacobian > 0)) {
    throw new MeshError(
      `${label} folds over or is flat at ${formatNumbers(worst.piece.position(worst.r))}: its Jacobian does not keep ` +
        "one sign. Check its control points, which are listed with the first axis varying fastest",
    );
  }
  return pieces.map((piece) => sign > 0 ? piece : piece.mirrored());
}
