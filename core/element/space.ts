/** The functions of a basis on one simplex, checked, and as matrices. */
import { inverse, Matrix } from "ml-matrix";
import { BandMatrix, type Row } from "../algebra/band_matrix.ts";
import { isPoint, show } from "../basics/options.ts";
import { type Point, referenceCells, type Simplex } from "../basics/shapes.ts";
import type { Basis, BasisFunctions, BasisValues } from "../slots/basis.ts";
import { interpolationNodes } from "./quadrature.ts";

/** The functions' values at some points, and their derivatives along each coordinate. */
export interface Tabulation {
  readonly V: BandMatrix;
  readonly D: readonly BandMatrix[];
}

function invert(matrix: BandMatrix): Matrix {
  try {
    return inverse(new Matrix(matrix.toRows()));
  } catch (cause) {
    throw new Error("The basis functions are not independent at their nodes", { cause });
  }
}

export class Space {
  readonly size: number;
  readonly nodes: readonly Point[];
  /** Whether its matrices are kept as bands, and inverted by substitution. */
  readonly banded: boolean;
  /** The matrices that turn values at the nodes into coefficients. */
  readonly interpolate: readonly BandMatrix[];
  /** Present if the coefficients are values at these points. Otherwise they belong to the basis's own functions. */
  readonly collocation?: readonly Point[];
  #functions: BasisFunctions;
  /** A point's values and its derivatives are asked for separately, but come from one evaluation. */
  #evaluated = new WeakMap<Point, BasisValues>();

  /** If there are as many `points` as functions, it changes to the Lagrange basis of those points. */
  constructor(basis: Basis, simplex: Simplex, degree: number, points: readonly Point[] | "nodes") {
    this.#functions = basis.functions(simplex, degree);
    this.size = this.#functions.size;
    this.nodes = this.#functions.nodes ?? interpolationNodes(referenceCells[simplex].dimension, degree);
    this.banded = (basis.spans ?? 1) > 1;
    if (this.nodes.length !== this.size) {
      throw new Error(`The basis has ${this.size} functions on a ${simplex}, but ${this.nodes.length} nodes`);
    }
    if (points === "nodes") points = this.nodes;
    if (!this.banded && points.length === this.size) {
      this.#changeToLagrange(points);
      this.collocation = points;
    }
    const atNodes = this.tabulate(this.nodes);
    this.interpolate = this.banded ? atNodes.substitutions() : [BandMatrix.fromRows(invert(atNodes).to2DArray())];
  }

  #changeToLagrange(points: readonly Point[]): void {
    const original = this.#functions;
    const { size } = this;
    const matrix = Float64Array.from(invert(this.tabulate(points)).transpose().to1DArray());
    const packed = new Float64Array(size);
    function change(values: readonly number[]): number[] {
      const changed: number[] = [];
      for (let k = 0; k < size; k++) packed[k] = values[k];
      for (let row = 0; row < size * size; row += size) {
        let total = 0;
        for (let k = 0; k < size; k++) total += matrix[row + k] * packed[k];
        changed.push(total);
      }
      return changed;
    }
    this.#evaluated = new WeakMap();
    this.#functions = {
      size: this.size,
      evaluate(r) {
        const { values, derivatives } = original.evaluate(r);
        return { values: change(values), derivatives: derivatives.map(change) };
      },
    };
  }

  /** The functions at a point, unchecked. */
  evaluate(r: Point): BasisValues {
    return this.#functions.evaluate(r);
  }

  /** Whether a list has a finite number for each of `count` functions from `first` on, and the space has those. */
  #fits(first: number, list: readonly number[], count: number): boolean {
    if (!isPoint(list, count) || !Number.isInteger(first)) return false;
    return this.banded ? first >= 0 && first + count <= this.size : first === 0 && count === this.size;
  }

  #evaluateChecked(r: Point): BasisValues {
    const result = this.evaluate(r);
    const { first = 0, values, derivatives } = result;
    const slopes = result.firstDerivative === undefined ? values.length : derivatives[0]?.length;
    const valuesFit = this.#fits(first, values, values.length);
    const derivativesFit = derivatives.every((x) => this.#fits(result.firstDerivative ?? first, x, slopes));
    if (!valuesFit || !derivativesFit || derivatives.length !== r.length) {
      throw new Error(
        `The basis must give ${this.size} finite values and as many derivatives for each of ${r.length} coordinates; ` +
          `at ${show(r)} it gave ${show({ values, derivatives })}`,
      );
    }
    this.#evaluated.set(r, result);
    return result;
  }

  /** The functions' values at a point, or their derivatives along a direction. */
  row(r: Point, direction?: Point): Row {
    const { first = 0, values, derivatives, firstDerivative = first } = this.#evaluated.get(r) ??
      this.#evaluateChecked(r);
    if (!direction) return { first, values: new Float64Array(values) };
    const along = new Float64Array(derivatives[0].length);
    derivatives.forEach((derivative, j) => derivative.forEach((x, k) => along[k] += direction[j] * x));
    return { first: firstDerivative, values: along };
  }

  /** A row for each point. */
  tabulate(points: readonly Point[], direction?: (index: number) => Point): BandMatrix {
    if (points === this.collocation && !direction) return BandMatrix.identity(this.size);
    return new BandMatrix(points.map((r, i) => this.row(r, direction?.(i))), this.size);
  }

  tabulation(points: readonly Point[]): Tabulation {
    const unit = (j: number) => points[0].map((_, k) => +(k === j));
    return { V: this.tabulate(points), D: points[0].map((_, j) => this.tabulate(points, () => unit(j))) };
  }
}
