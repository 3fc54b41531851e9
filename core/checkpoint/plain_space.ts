/** A basis's functions on a cell, tabulated from the plugin alone. */
import { interpolationNodes } from "../element/quadrature.ts";
import { combinations, dot, times } from "../basics/lists.ts";
import { type Point, referenceCells, type Shape } from "../basics/shapes.ts";
import type { Basis, BasisFunctions } from "../slots/basis.ts";
import type { Meaning } from "./header.ts";
import { alongEachAxis, denseInverse, inverseMap, type LinearMap, matrixMap, type Row } from "./linear_map.ts";

/** The weights of some of a cell's coefficients. */
export type Weights = readonly { readonly index: number; readonly weight: number }[];

export function weighted(weights: Weights, coefficients: ArrayLike<number>): number {
  let total = 0;
  for (const { index, weight } of weights) total += weight * coefficients[index];
  return total;
}

/** The space of a shape, as a product of one factor along each of its axes. A simplex has a single axis. */
export class PlainSpace {
  readonly axes: number;
  /** The number of functions of one factor. */
  readonly factorSize: number;
  /** The number of functions of the whole cell. */
  readonly size: number;
  /** The interpolation nodes of one factor. */
  readonly factorNodes: readonly Point[];
  /** From values at one factor's nodes to coefficients. */
  readonly fromNodes: LinearMap;
  /** Whether each function covers only a few of the spans. */
  readonly banded: boolean;
  readonly #toNodes: LinearMap;
  readonly #functions: BasisFunctions;
  /** Where coefficients are values at points: each Lagrange function in terms of the basis's own. */
  readonly #lagrange?: number[][];

  constructor(basis: Basis, shape: Shape, meaning: Meaning) {
    const { degree } = basis;
    const { factors } = referenceCells[shape];
    this.#functions = basis.functions(factors[0], degree);
    this.axes = factors.length;
    this.factorSize = this.#functions.size;
    this.size = this.factorSize ** this.axes;
    this.factorNodes = this.#functions.nodes ?? interpolationNodes(referenceCells[factors[0]].dimension, degree);
    this.banded = (basis.spans ?? 1) > 1 && meaning.kind === "functions";
    if (meaning.kind === "values") {
      const inverse = denseInverse(meaning.points.map((r) => this.#inFull(this.row(r))));
      this.#lagrange = times(this.factorSize, (j) => inverse.map((row) => row[j]));
    }
    const atNodes = this.factorNodes.map((r) => this.row(r));
    this.#toNodes = matrixMap(atNodes, this.factorSize);
    this.fromNodes = inverseMap(atNodes, this.banded);
  }

  #inFull({ first, values }: Row): Row {
    return { first: 0, values: times(this.factorSize, (k) => values[k - first] ?? 0) };
  }

  /** One factor's functions at a point, or their derivatives along one of its coordinates. */
  row(r: Point, coordinate?: number): Row {
    const { first = 0, values, derivatives, firstDerivative = first } = this.#functions.evaluate(r);
    const own = coordinate === undefined
      ? { first, values }
      : { first: firstDerivative, values: derivatives[coordinate] };
    if (!this.#lagrange) return own;
    const full = this.#inFull(own).values;
    return { first: 0, values: this.#lagrange.map((combination) => dot(full, combination)) };
  }

  /** From one factor's coefficients to its values or derivatives at some points. */
  table(points: readonly Point[], coordinate?: number): LinearMap {
    return matrixMap(points.map((r) => this.row(r, coordinate)), this.factorSize);
  }

  /** The nodes of the whole cell. */
  nodes(): Point[] {
    return combinations(times(this.axes, () => this.factorNodes)).map((parts) => parts.flat());
  }

  /** From coefficients to values at the cell's nodes. */
  atNodes(coefficients: Float64Array): Float64Array {
    return alongEachAxis(this.#toNodes, this.axes, coefficients);
  }

  /** From values at the cell's nodes to coefficients. */
  interpolate(values: Float64Array): Float64Array {
    return alongEachAxis(this.fromNodes, this.axes, values);
  }

  /** The weights that give a function's value at a point of the cell, or its derivative along a coordinate. */
  weightsAt(r: Point, coordinate?: number): Weights {
    const rows = this.axes === 1
      ? [this.row(r, coordinate)]
      : r.map((x, axis) => this.row([x], axis === coordinate ? 0 : undefined));
    return rows.reduce<Weights>(
      (earlier, { first, values }, axis) =>
        values.flatMap((value, k) =>
          earlier.map(({ index, weight }) => ({
            index: index + (first + k) * this.factorSize ** axis,
            weight: weight * value,
          }))
        ),
      [{ index: 0, weight: 1 }],
    );
  }
}
