/** The curl of the metric potentials, which gives the cofactors of a cell in 3D. */
import { BandMatrix } from "../algebra/band_matrix.ts";
import { kronecker, type Operator } from "../algebra/operator.ts";
import { times } from "../basics/lists.ts";
import type { Point } from "../basics/shapes.ts";
import type { Space } from "./space.ts";

/** For each component `j` of a curl, what acts on each component `m` of the potential. Nothing does where `m = j`. */
export type Curl = readonly (readonly (Operator | undefined)[])[];

/** `term` gives the operator for a pair of components, from the axis and the sign of its derivative. */
function curlOf(term: (j: number, m: number, along: number, negative: boolean) => Operator): Curl {
  return times(3, (j) => times(3, (m) => m === j ? undefined : term(j, m, 3 - j - m, m === (j + 1) % 3)));
}

/** At some points of a tetrahedron. */
export function simplexCurl(potentials: Space, points: readonly Point[]): Curl {
  const { D } = potentials.tabulation(points);
  return curlOf((_j, _m, along, negative) => kronecker([negative ? D[along].scaled(-1) : D[along]]));
}

/**
 * In a hexahedron: at the products of some `points` along a line, and with the sign of the outward normal on the two
 * faces across axis `j`. Both take that axis last, so that they share all the sweeps before it.
 */
export function tensorCurl(potentials: Space, points: readonly Point[]): { inVolume: Curl; onFaces: Curl } {
  const { V, D: [D] } = potentials.tabulation(points);
  const minusD = D.scaled(-1);
  const ends = potentials.tabulate([[-1], [1]]);
  const outward = new BandMatrix([ends.scaled(-1).rows[0], ends.rows[1]], ends.columns);
  const finishedBy = (last: BandMatrix) =>
    curlOf((j, m, along, negative) => {
      const derivative = negative ? minusD : D;
      return kronecker(times(3, (axis) => axis === j ? last : axis === m ? V : derivative), [m, along, j]);
    });
  return { inVolume: finishedBy(V), onFaces: finishedBy(outward) };
}
