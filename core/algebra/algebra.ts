/** The operations that the scheme is written in, once for every engine. */
import type { Scalar, Vector } from "../basics/expression.ts";
import type { Operator } from "./operator.ts";

/** An operator, and the arrays that it acts on one by one. */
export type Term = readonly [Operator, Vector];

/** How points lie on `count` faces: point `i + inner·(k + count·o)` is on face `k`. */
export interface FaceLayout {
  /** The number of faces. */
  readonly count: number;
  /** How many points in a row are on the same face. */
  readonly inner: number;
}

/** A cell's quadrature, in parts of type `P` that are small enough for the cache. */
export interface Quadrature<P> {
  /** The operators at each part of the points. */
  readonly parts: readonly P[];
  /** What completes a sum of terms. */
  readonly finish: Operator;
}

/** Some consecutive entries of each array of a table. */
export interface EntryRange {
  /** The first of them. */
  readonly first: number;
  /** How many there are. */
  readonly size: number;
}

/**
 * Describes a pass over one cell or one face. Here a `Scalar` stands for a whole array, such as a field's coefficients
 * or its values at some points, and its arithmetic goes entry by entry. An array with one entry counts for all.
 * Arithmetic costs no memory until an operator needs its result, and what is never used is never computed.
 */
export interface Algebra {
  /** The arrays of a table, as they were at the start of the pass. */
  read(table: string, range?: EntryRange): Vector;
  /** Sets the arrays of a derived table. */
  write(table: string, values: Vector, range?: EntryRange): void;
  /** Makes one stage for an evolved table that changes at this rate. */
  advance(table: string, rate: Vector): void;
  /** Applies an operator to each array. */
  apply(operator: Operator, x: Vector): Vector;
  /** The sum of the terms. */
  sum(terms: readonly Term[]): Vector;
  /** The completed sum of terms at the volume points, for each part of those in turn, and of some `further` terms. */
  integrate<P>(cell: Quadrature<P>, integrand: (points: P) => Term[], further?: readonly Term[]): Vector;
  /** Computes some arrays now and in one sweep, since several later steps will use them. */
  compute(...values: Vector[]): void;
  /** Marks arrays with an entry per face, so that they can meet arrays with an entry per point. */
  perFace(values: Vector, layout: FaceLayout): Vector;
  /** Stops the run where a value is not positive. */
  requirePositive(value: Scalar): void;
  /** Reads the first `arrays` of another class's table, whose arrays have `stride` entries, through a table of links. */
  gather(links: string, range: EntryRange, arrays: number, stride: number): Vector;
  /** Arrays of `size` entries, in which those on one of the cell's lists are replaced by what a class of faces wrote. */
  withOverrides(values: Vector, size: number, list: number, stride: number): Vector;
  /** Replaces `state` by `next(state)` while its very first array, a single number, is positive. */
  iterate(state: readonly Vector[], next: (state: readonly Vector[]) => Vector[]): Vector[];
  /** A formula that sees each entry of the inputs by itself, and gives each entry of its results. */
  entrywise(inputs: Vector, define: (entries: Scalar[][]) => Scalar[][]): Vector;
}
