/** Arithmetic on points that plugins of several slots share. */
import type { Point } from "../../core/mod.ts";

export function mean(points: readonly Point[]): Point {
  return points[0].map((_, a) => points.reduce((sum, x) => sum + x[a], 0) / points.length);
}
