/** The operations on one cell's arrays that the geometry and the mass inverse are written in, once for both engines. */
import type { Element, VolumePoints } from "../element/element.ts";
import type { Formula } from "./formula.ts";
import type { Operator } from "./operator.ts";

/** An operator and the array that it acts on. */
export type Term<A> = readonly [Operator, A];

/** `A` is an array of numbers in the workspace, and the name of one in a kernel. No operation changes its inputs. */
export interface Algebra<A> {
  apply(operator: Operator, x: A): A;
  /** The sum of the terms. */
  sum(terms: readonly Term<A>[]): A;
  /** A formula at each point. An input with a single entry is the same at every point. */
  map(formula: Formula, inputs: readonly A[]): A[];
  /**
   * The coefficients of some functions, each given as terms in `P`, `S` and `L`. The `integrand` may be called for
   * one part of the points at a time. The terms of `faces` are added once.
   */
  integrate(element: Element, integrand: (points: VolumePoints) => Term<A>[][], faces?: Term<A>[][]): A[];
  /** Replaces `state` by `next(state)` while its first array, a single number, is positive. */
  iterate(state: readonly A[], next: (state: readonly A[]) => A[]): readonly A[];
}

/** No iteration goes on for longer than this. */
export const MAX_ITERATIONS = 1000;
