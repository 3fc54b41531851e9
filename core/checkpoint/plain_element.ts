/** The element of version 1: its rule, its coefficients and its projection. Stored digests rest on it as it is. */
import { gaussRule, type Rule, simplexRule } from "../element/quadrature.ts";
import { combinations, product, times } from "../basics/lists.ts";
import { referenceCells, type Shape } from "../basics/shapes.ts";
import type { Basis } from "../slots/basis.ts";
import type { Meaning } from "./header.ts";
import { alongAxes, alongEachAxis, chain, inverseMap, type LinearMap, matrixMap, type Row } from "./linear_map.ts";
import { PlainSpace } from "./plain_space.ts";

/** Gauss points per span along a line. */
export function gaussPointsOf({ degree, spans = 1, gaussPoints }: Basis, shape: Shape): number {
  const fewest = shape === "hexahedron" && spans > 1 ? Math.ceil(1.5 * degree) : 0;
  return gaussPoints ?? Math.max(degree + 2, fewest);
}

/** The mass matrix, from the functions at a rule's points. */
function massRows(table: readonly Row[], weights: readonly number[], size: number): Row[] {
  const entries = times(size, () => new Map<number, number>());
  table.forEach(({ first, values }, point) => {
    values.forEach((a, i) => {
      const row = entries[first + i];
      values.forEach((b, j) => row.set(first + j, (row.get(first + j) ?? 0) + weights[point] * a * b));
    });
  });
  return entries.map((row) => {
    const first = Math.min(...row.keys());
    return { first, values: times(Math.max(...row.keys()) + 1 - first, (k) => row.get(first + k) ?? 0) };
  });
}

/** From values at a rule's points to their integrals against each function. */
function testing(table: readonly Row[], weights: readonly number[], size: number): LinearMap {
  function apply(x: Float64Array): Float64Array {
    const y = new Float64Array(size);
    table.forEach(({ first, values }, point) => {
      for (let k = 0; k < values.length; k++) y[first + k] += weights[point] * x[point] * values[k];
    });
    return y;
  }
  return { inputs: table.length, outputs: size, apply };
}

export class PlainElement {
  /** The rule of one factor. */
  readonly rule: Rule;
  /** The weight of each point of the whole cell. */
  readonly weights: readonly number[];
  readonly meaning: Meaning;
  readonly space: PlainSpace;
  /** One factor's functions at its rule's points. */
  readonly table: readonly Row[];
  readonly #values: LinearMap;
  readonly #derivatives: readonly LinearMap[];
  readonly #projection: LinearMap;

  constructor(basis: Basis, readonly shape: Shape) {
    const [simplex] = referenceCells[shape].factors;
    const { degree, spans = 1 } = basis;
    this.rule = simplex === "line"
      ? gaussRule(gaussPointsOf(basis, shape), spans)
      : simplexRule(simplex, 2 * degree + 1);
    const { points, weights } = this.rule;
    const { size } = basis.functions(simplex, degree);
    this.meaning = spans === 1 && points.length === size ? { kind: "values", points } : { kind: "functions" };
    this.space = new PlainSpace(basis, shape, this.meaning);
    this.weights = combinations(times(this.space.axes, () => weights)).map(product);
    this.table = points.map((r) => this.space.row(r));
    this.#values = matrixMap(this.table, size);
    this.#derivatives = points[0].map((_, coordinate) => this.space.table(points, coordinate));
    const massInverse = inverseMap(massRows(this.table, weights, size), this.space.banded);
    this.#projection = chain(testing(this.table, weights, size), massInverse);
  }

  /** A function's values at the quadrature points. */
  values(coefficients: Float64Array): Float64Array {
    return alongEachAxis(this.#values, this.space.axes, coefficients);
  }

  /** Its derivatives there, along one reference coordinate. */
  derivatives(coefficients: Float64Array, coordinate: number): Float64Array {
    const { axes } = this.space;
    if (axes === 1) return this.#derivatives[coordinate].apply(coefficients);
    return alongAxes(times(axes, (axis) => axis === coordinate ? this.#derivatives[0] : this.#values), coefficients);
  }

  /** The coefficients of the projection of values at the quadrature points. */
  project(values: Float64Array): Float64Array {
    return alongEachAxis(this.#projection, this.space.axes, values);
  }
}
