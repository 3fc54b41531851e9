/** The reflections of a triangle or a tetrahedron, each of which exchanges two corners. */
import { type Mirror, suggestMirrors } from "../algebra/mirrors.ts";
import type { Operator } from "../algebra/operator.ts";
import { memoized, times } from "../basics/lists.ts";
import { type Point, referenceCells, type Shape } from "../basics/shapes.ts";
import type { FacePoint } from "./faces.ts";

/** An operator, with the points that its rows and its columns belong to. */
export type Between = readonly [operator: Operator, rows: readonly Point[], columns: readonly Point[]];

/** Points on faces, each drawn a little towards its face's centre, so that those on a shared edge differ. */
export function apart(shape: Shape, points: readonly FacePoint[]): Point[] {
  const { corners, faces } = referenceCells[shape];
  return points.map(({ face, r }) =>
    r.map((x, a) => faces[face].reduce((moved, corner) => moved + 0.1 * (corners[corner][a] - x), x))
  );
}

/** For each reflection, the place of each point's image, if all images are among the points. */
export function imagesOf(shape: Shape, points: readonly Point[]): (number[] | undefined)[] {
  const { corners, cornerWeights } = referenceCells[shape];
  const weights = points.map(cornerWeights);
  const swaps = corners.flatMap((_, a) => times(a, (b) => [a, b]));
  return swaps.map(([a, b]) => {
    const images = weights.map((own) => {
      const image = own.with(a, own[b]).with(b, own[a]);
      return weights.findIndex((other) => other.every((weight, k) => Math.abs(weight - image[k]) < 1e-10));
    });
    return images.includes(-1) ? undefined : images;
  });
}

/** Tells the back ends which reflections to try on the last matrix of each operator. */
export function suggestReflections(shape: Shape, operators: readonly Between[]): void {
  const images = memoized((points: readonly Point[]) => imagesOf(shape, points));
  for (const [operator, rowPoints, columnPoints] of operators) {
    const matrix = operator.at(-1)?.matrix;
    if (matrix?.rows.length !== rowPoints.length || matrix.columns !== columnPoints.length) continue;
    suggestMirrors(matrix, () =>
      images(rowPoints).flatMap((rows, k): Mirror[] => {
        const columns = images(columnPoints)[k];
        return rows && columns ? [{ rows, columns }] : [];
      }));
  }
}
