/** Symmetries of matrices, with which a back end can halve a product's work. */
import { times } from "../basics/lists.ts";
import type { BandMatrix } from "./band_matrix.ts";

/** The image of each row and of each column under a reflection. */
export interface Mirror {
  readonly rows: readonly number[];
  readonly columns: readonly number[];
}

const suggestions = new WeakMap<BandMatrix, () => Mirror[]>();

/** Names the reflections that may leave a matrix as it is, or change only its sign. They need not: they are tried. */
export function suggestMirrors(matrix: BandMatrix, find: () => Mirror[]): void {
  suggestions.set(matrix, find);
}

export function suggestedMirrors(matrix: BandMatrix): Mirror[] {
  return suggestions.get(matrix)?.() ?? [];
}

/** The reflection of points along a line. */
export function reversal(count: number): number[] {
  return times(count, (k) => count - 1 - k);
}
