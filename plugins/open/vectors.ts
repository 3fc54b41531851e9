/** Arithmetic on points. */
import type { Point } from "../../core/mod.ts";
import { dot } from "../../core/unstable.ts";

export const plus = (a: Point, b: Point): Point => a.map((x, axis) => x + b[axis]);
export const minus = (a: Point, b: Point): Point => a.map((x, axis) => x - b[axis]);
export const scaled = (a: Point, factor: number): Point => a.map((x) => factor * x);
export const distance = (a: Point, b: Point): number => Math.hypot(...minus(a, b));
export const unit = (a: Point): Point => scaled(a, 1 / Math.hypot(...a));

/** `Σ weights[k] · points[k]` */
export function combine(weights: readonly number[], points: readonly Point[]): Point {
  return points[0].map((_, axis) => weights.reduce((total, weight, k) => total + weight * points[k][axis], 0));
}

/** The part of a vector that is normal to a unit vector. */
export function across(a: Point, direction: Point): Point {
  return minus(a, scaled(direction, dot(a, direction)));
}

/** The determinant of one, two or three vectors. */
export function determinant([a, b, c]: readonly Point[]): number {
  if (!b) return a[0];
  if (!c) return a[0] * b[1] - a[1] * b[0];
  return dot(a, [b[1] * c[2] - b[2] * c[1], b[2] * c[0] - b[0] * c[2], b[0] * c[1] - b[1] * c[0]]);
}
