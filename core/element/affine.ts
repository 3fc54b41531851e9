/** Functions that are linear in the reference coordinates. They are the whole geometry of a straight cell. */
import { BandMatrix } from "../algebra/band_matrix.ts";
import type { Operator } from "../algebra/operator.ts";
import { Workspace } from "../algebra/workspace.ts";
import { memoized, times } from "../basics/lists.ts";
import type { Element } from "./element.ts";

/** Such a function is given by its value at `r = 0`, followed by its derivative along each reference coordinate. */
export interface AffineFunctions {
  /** The element's coefficients of 1, and then of each reference coordinate. */
  readonly coefficients: readonly Float64Array[];
  /** From such a function to the element's coefficients. */
  readonly toCoefficients: Operator;
  /** Each derivative, as a single number. */
  readonly D: readonly Operator[];
  /** For each set of faces, the derivatives along them, with a number per face. */
  readonly tangents: readonly (readonly Operator[])[];
}

export const affineFunctions = memoized((element: Element): AffineFunctions => {
  const { dimension, nodes, interpolate, faceSets } = element;
  const work = new Workspace();
  const asOperator = (rows: number[][]): Operator => [{ matrix: BandMatrix.fromRows(rows), inner: 1, outer: 1 }];
  const coefficients = times(
    1 + dimension,
    (k) => work.apply(interpolate, Float64Array.from(nodes, (r) => r[k - 1] ?? 1)),
  );
  return {
    coefficients,
    toCoefficients: asOperator(times(element.size, (i) => coefficients.map((f) => f[i]))),
    D: times(dimension, (j) => asOperator([times(1 + dimension, (k) => +(k === j + 1))])),
    tangents: faceSets.map(({ tangents, layout }) =>
      tangents.map((tangent) => {
        const slopes = coefficients.map((f) => work.apply(tangent, f));
        // The edges of every reference cell have whole components, so rounding removes just the round-off.
        return asOperator(times(layout.count, (face) => slopes.map((slope) => Math.round(slope[face * layout.inner]))));
      })
    ),
  };
});
