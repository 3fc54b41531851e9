/** What is measured in the cells of a motion with a state, whose future cannot be surveyed. */
import type { Algebra } from "../algebra/algebra.ts";
import type { TableSpec } from "../algebra/tables.ts";
import { Scalar, Vector } from "../basics/expression.ts";
import { placeCell } from "../geometry/cell_geometry.ts";
import { cofactorsOf } from "../geometry/metrics.ts";
import type { CellScheme } from "./cell_scheme.ts";
import { crossingRates } from "./crossing_rates.ts";

/** The table, and its pass, with the arrays of {@linkcode STRAIN_ARRAYS} at each node. */
export const STRAIN = "strain";

/**
 * How often a wave crosses the reference cell in a unit of time; the rate at which the flux acts on a jump; how often
 * the mesh itself crosses the cell; and the volume as a share of the undeformed one.
 */
export const STRAIN_ARRAYS = { crossing: 0, jumpRate: 1, meshCrossing: 2, volume: 3 };

/** The table, and its pass, with the sum of `|∇q|²` over the nodes. */
export const GRADIENT = "gradient";

function total(values: readonly Scalar[]): Scalar {
  return values.reduce((a, b) => a.add(b));
}

function strainPass(algebra: Algebra, scheme: CellScheme): void {
  const { element, geometry } = scheme;
  const { V, D } = element.atNodes;
  const { x, velocity } = placeCell(algebra, geometry, element);
  const now = cofactorsOf(algebra, D, x);
  const rest = cofactorsOf(algebra, D, algebra.read("X"));
  const nodeVelocity = algebra.apply(V, velocity);
  const meshCrossings = now.C.map((C) => C.dot(nodeVelocity).abs());
  const { waves, jumps } = crossingRates(scheme, now.C, rest.C, nodeVelocity);
  const rates = new Vector([waves, jumps, meshCrossings].map(total)).scale(Scalar.of(1).div(now.J));
  algebra.write(STRAIN, new Vector([...rates.entries, now.J.div(rest.J)]));
}

function gradientPass(algebra: Algebra, { element, geometry }: CellScheme): void {
  const { D } = element.atNodes;
  const { C, J } = cofactorsOf(algebra, D, placeCell(algebra, geometry, element).x);
  const q = algebra.read("q");
  const slopes = D.map((derivative) => algebra.apply(derivative, q));
  const squares = C.map((_, axis) => {
    const along = slopes.map((slope, j) => slope.scale(C[j].entries[axis])).reduce((a, b) => a.add(b));
    return along.dot(along);
  });
  algebra.write(GRADIENT, algebra.apply(element.total, new Vector([total(squares).div(J.mul(J))])));
}

function isWatched({ geometry }: CellScheme): boolean {
  return geometry.kind === "nodal" && geometry.stateful === true;
}

export function strainTables(scheme: CellScheme): TableSpec[] {
  if (!isWatched(scheme)) return [];
  return [
    { name: STRAIN, role: "derived", arrays: Object.keys(STRAIN_ARRAYS).length, size: scheme.element.size },
    { name: GRADIENT, role: "derived", arrays: 1, size: 1 },
  ];
}

export function strainPasses(scheme: CellScheme): Record<string, (algebra: Algebra) => void> {
  if (!isWatched(scheme)) return {};
  return {
    [STRAIN]: (algebra) => strainPass(algebra, scheme),
    [GRADIENT]: (algebra) => gradientPass(algebra, scheme),
  };
}
