/** A basis of some vectors' span that costs a kernel little, since the back ends skip zeros and fold mirror images. */
import { largest } from "../basics/lists.ts";

/** What is left of a vector below this share of the first pivot is round-off. */
const ROUND_OFF = 1e-9;

/** Gauss–Jordan elimination with complete pivoting. Each vector of the result has a 1 where all the others have 0. */
function echelon(vectors: readonly number[][]): number[][] {
  const negligible = ROUND_OFF * largest(vectors.flat());
  let basis: number[][] = [];
  let rest = vectors;
  for (let size = largest(rest.flat()); size > negligible; size = largest(rest.flat())) {
    const chosen = rest.find((vector) => largest(vector) === size)!;
    const pivot = chosen.findIndex((x) => Math.abs(x) === size);
    const unit = chosen.map((x) => x / chosen[pivot]);
    const reduced = (vector: number[]) => vector.map((x, i) => x - vector[pivot] * unit[i]);
    basis = [...basis.map(reduced), unit];
    rest = rest.map(reduced);
  }
  return basis;
}

/** The span must be its own mirror image, where entry `i` goes to `images[i]`. Each result is then even or odd. */
export function sparseSpan(vectors: readonly number[][], images: readonly number[]): number[][] {
  return [1, -1].flatMap((sign) =>
    echelon(vectors.map((vector) => vector.map((x, i) => x + sign * vector[images[i]])))
  );
}
