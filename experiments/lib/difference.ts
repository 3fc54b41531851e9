/** How far two solutions on [−1, 1]^d are apart, whatever their meshes. */
import type { Point, Result } from "../../mod.ts";

/** The middles of the cells of a regular grid of about 2500. */
function grid(dimension: number): Point[] {
  const side = Math.round(2500 ** (1 / dimension));
  const coordinate = (index: number, axis: number) => (2 * (Math.floor(index / side ** axis) % side) + 1) / side - 1;
  return Array.from(
    { length: side ** dimension },
    (_, i) => Array.from({ length: dimension }, (_, a) => coordinate(i, a)),
  );
}

/** The largest difference of the first field on a grid of points. Without a second result, the field's own size. */
export function largestDifference(a: Result, b?: Result): number {
  const { dimension, fields: [field] } = a.snapshot;
  return Math.max(...grid(dimension).map((x) => Math.abs(a.sample(x)[field] - (b?.sample(x)[field] ?? 0))));
}
