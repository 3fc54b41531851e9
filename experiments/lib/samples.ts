/** Solutions on [−1, 1]^d at the same points, so that they can be compared whatever their meshes. */
import type { Result } from "../../mod.ts";

/** The first field at the middles of the cells of a regular grid of about 1000. */
export function samples({ sample, snapshot: { dimension, fields } }: Result): number[] {
  // A prime side keeps the points from lining up with a mesh.
  const side = [997, 31, 11][dimension - 1];
  const point = (index: number) =>
    Array.from({ length: dimension }, (_, axis) => (2 * (Math.floor(index / side ** axis) % side) + 1) / side - 1);
  return Array.from({ length: side ** dimension }, (_, index) => sample(point(index))[fields[0]]);
}

/** The root mean square of samples, or of their difference from others. */
export function rms(values: readonly number[], less?: readonly number[]): number {
  return Math.hypot(...values.map((value, i) => value - (less?.[i] ?? 0))) / Math.sqrt(values.length);
}
