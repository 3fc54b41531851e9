/**
 * The weights `μ = P(J m Q)` that take the place of `J` where there is a measure `m`, or a medium `Q` that varies.
 * Fields that have the same entry of `Q` share a weight.
 */
import type { Algebra, EntryRange } from "../algebra/algebra.ts";
import type { TableSpec } from "../algebra/tables.ts";
import { Scalar, Vector } from "../basics/expression.ts";
import { memoized, times } from "../basics/lists.ts";
import { affineFunctions } from "../element/affine.ts";
import { isMoving } from "../geometry/cell_geometry.ts";
import { cofactorsOf } from "../geometry/metrics.ts";
import type { CellScheme } from "./cell_scheme.ts";
import { MEDIUM_INSIDE, MEDIUM_ON_FACES, mediumTable } from "./local_medium.ts";

/** The pass that puts the evolved weights back to their definition. */
export const RESET = "reset";

/** Whether the weights are more than `J`. */
export function isWeighted({ measure, physics }: CellScheme): boolean {
  return measure !== undefined || physics.weightCount > 0;
}

/** For each field, the place of its weight. */
export function weightPlaces({ physics }: CellScheme): readonly number[] {
  return physics.equation.medium?.weightOf ?? physics.fields.map(() => 0);
}

/** The table of each weight. A straight cell needs none for `J`, which is a single number there. */
export const weightNames = memoized((scheme: CellScheme): readonly string[] => {
  if (!isWeighted(scheme)) return scheme.geometry.kind === "straight" ? [] : ["J"];
  return times(Math.max(...weightPlaces(scheme)) + 1, (k) => `weight ${k}`);
});

export function weightTables(scheme: CellScheme): TableSpec[] {
  const role = isMoving(scheme.geometry) ? "evolved" : "constant";
  return weightNames(scheme).map((name) => ({ name, role, arrays: 1, size: scheme.element.size, nonlinear: true }));
}

/** The tables of `Q`. In a cell at rest, only terms need its values at the volume points. */
export function mediumTables({ physics, element, geometry, terms }: CellScheme): TableSpec[] {
  const moving = isMoving(geometry);
  return [
    ...mediumTable(MEDIUM_ON_FACES, physics, moving, element.facePoints),
    ...moving || terms.length ? mediumTable(MEDIUM_INSIDE, physics, moving, element.volumePoints) : [],
  ];
}

/** `Q` at some of a cell's volume points. Where it is uniform, or is only ever multiplied by zero, ones stand for it. */
export function mediumInside(algebra: Algebra, { physics, geometry }: CellScheme, range: EntryRange): Vector {
  if (physics.weightCount && isMoving(geometry)) return algebra.read(MEDIUM_INSIDE, range);
  return new Vector(times(physics.weightCount || 1, () => 1));
}

/** The coefficients of each weight, or the single number `J` where no table is needed. */
export function weightsOf(algebra: Algebra, scheme: CellScheme): Vector {
  const names = weightNames(scheme);
  if (names.length) return new Vector(names.map((name) => algebra.read(name).entries[0]));
  return new Vector([cofactorsOf(algebra, affineFunctions(scheme.element).D, algebra.read("X")).J]);
}

/** From an entry for each weight to an entry for each field. */
export function byField(scheme: CellScheme, byWeight: Vector): Vector {
  return new Vector(weightPlaces(scheme).map((place) => byWeight.entries[place]));
}

/** Each field times the factor of its own weight. */
export function weighted(scheme: CellScheme, fields: Vector, byWeight: Vector): Vector {
  const factors = byField(scheme, byWeight).entries;
  return new Vector(fields.entries.map((field, f) => field.mul(factors[f])));
}

/** The measure `m` where the positions, taken from the cell's origin, are those that `positions` gives. */
export function measureFrom(algebra: Algebra, { measure }: CellScheme, positions: () => Vector): Scalar {
  if (!measure) return Scalar.of(1);
  const m = new Vector(measure.gradient).dot(positions().add(algebra.read("origin")));
  algebra.compute(new Vector([m]));
  return m;
}
