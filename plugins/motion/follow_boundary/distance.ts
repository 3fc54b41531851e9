/** Distances to points, segments and flat faces. */
import type { Point } from "../../../core/mod.ts";
import { dot, minus } from "../../shared/points.ts";

export function distanceToSegment(x: Point, from: Point, to: Point): number {
  let projection = 0;
  let squaredLength = 0;
  for (let a = 0; a < x.length; a++) {
    projection += (x[a] - from[a]) * (to[a] - from[a]);
    squaredLength += (to[a] - from[a]) ** 2;
  }
  const share = Math.max(0, Math.min(1, projection / squaredLength || 0));
  let squared = 0;
  for (let a = 0; a < x.length; a++) squared += (x[a] - from[a] - share * (to[a] - from[a])) ** 2;
  return Math.sqrt(squared);
}

function distanceToTriangle(x: Point, a: Point, b: Point, c: Point): number {
  const u = minus(b, a);
  const v = minus(c, a);
  const offset = minus(x, a);
  const determinant = dot(u, u) * dot(v, v) - dot(u, v) ** 2;
  const alongU = (dot(offset, u) * dot(v, v) - dot(offset, v) * dot(u, v)) / determinant;
  const alongV = (dot(offset, v) * dot(u, u) - dot(offset, u) * dot(u, v)) / determinant;
  if (alongU >= 0 && alongV >= 0 && alongU + alongV <= 1) {
    return Math.hypot(...offset.map((part, axis) => part - alongU * u[axis] - alongV * v[axis]));
  }
  return Math.min(distanceToSegment(x, a, b), distanceToSegment(x, b, c), distanceToSegment(x, c, a));
}

/** The distance to a face with one to four corners, in the reference cell's order. */
export function distanceToFace(x: Point, corners: readonly Point[]): number {
  if (corners.length < 3) return distanceToSegment(x, corners[0], corners.at(-1)!);
  const first = distanceToTriangle(x, corners[0], corners[1], corners[2]);
  return corners.length === 3 ? first : Math.min(first, distanceToTriangle(x, corners[1], corners[2], corners[3]));
}
