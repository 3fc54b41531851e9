/** Reference cells split evenly into simplices. */
import { type Point, referenceCells, type Shape } from "../../../core/mod.ts";

export interface Lattice {
  readonly points: readonly Point[];
  /** The corners of each segment, triangle or tetrahedron, as places in `points`. */
  readonly simplices: readonly (readonly number[])[];
}

/** Every list of `length` whole numbers below `count`, the first varying fastest. */
export function tuples(length: number, count: number): number[][] {
  return Array.from(
    { length: count ** length },
    (_, k) => Array.from({ length }, (_, axis) => Math.floor(k / count ** axis) % count),
  );
}

/** The walks from a cube's corner to the opposite one, a step along each axis. Their simplices fill the cube. */
function walks(from: number[], axes: number[]): number[][][] {
  if (axes.length === 0) return [[from]];
  return axes.flatMap((axis) =>
    walks(from.with(axis, from[axis] + 1), axes.filter((other) => other !== axis)).map((rest) => [from, ...rest])
  );
}

/** Splits each edge of a shape in `n`. A simplex is the part `y₀ ≥ y₁ ≥ y₂` of a cube, sheared. */
export function lattice(shape: Shape, n: number): Lattice {
  const { dimension, factors } = referenceCells[shape];
  const sheared = factors.length < dimension;
  const points: Point[] = [];
  const places: number[] = [];
  function place(index: number[]): number {
    const key = index.reduce((sum, i) => sum * (n + 1) + i);
    if (places[key] === undefined) {
      places[key] = points.length;
      points.push(index.map((i) => 2 * i / n - 1));
    }
    return places[key];
  }
  const simplices = tuples(dimension, n)
    .flatMap((corner) => walks(corner, [...corner.keys()]))
    .map((walk) => sheared ? walk.map((y) => y.map((i, axis) => i - (y[axis + 1] ?? 0))) : walk)
    .filter((walk) => walk.every((index) => index.every((i) => i >= 0)))
    .map((walk) => walk.map(place));
  return { points, simplices };
}

/** The point a share of the way from `a` to `b`. */
export function between<P extends Point>(a: P, b: P, share: number): P {
  return a.map((c, axis) => c + share * (b[axis] - c)) as Point as P;
}
