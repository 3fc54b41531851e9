/** Arithmetic on points that plugins of several slots share. */
import type { Point } from "../../core/mod.ts";

export function mean(points: readonly Point[]): Point {
  return points[0].map((_, a) => points.reduce((sum, x) => sum + x[a], 0) / points.length);
}

export function plus(a: Point, b: Point): Point {
  return a.map((x, axis) => x + b[axis]);
}

export function minus(a: Point, b: Point): Point {
  return a.map((x, axis) => x - b[axis]);
}

/** The vector from `start` to `end`. */
export function between(start: Point, end: Point): Point {
  return minus(end, start);
}

export function scaled(a: Point, factor: number): Point {
  return a.map((x) => factor * x);
}

export function dot(a: Point, b: Point): number {
  let total = 0;
  for (let axis = 0; axis < a.length; axis++) total += a[axis] * b[axis];
  return total;
}

export function distance(a: Point, b: Point): number {
  return Math.hypot(...minus(a, b));
}

export function unit(a: Point): Point {
  return scaled(a, 1 / Math.hypot(...a));
}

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
