/** A basis on one simplex, with its rules and matrices. An element is a product of these. */
import { CholeskyDecomposition, inverse, Matrix } from "ml-matrix";
import { BandMatrix, type Row } from "../algebra/band_matrix.ts";
import { dot } from "../lists.ts";
import { isPoint, show } from "../options.ts";
import { type Point, referenceCells, type Simplex } from "../shapes.ts";
import type { Basis, BasisFunctions, BasisValues } from "../slots/basis.ts";
import { checkRule } from "./check_rule.ts";
import { gaussRule, highestRule, interpolationNodes, type Rule, simplexRule } from "./quadrature.ts";

/** Basis functions that can be tabulated and interpolated in. */
export class Space {
  readonly size: number;
  readonly nodes: readonly Point[];
  /** Whether its matrices are kept as bands, and inverted by substitution. */
  readonly banded: boolean;
  /** The matrices that turn values at the nodes into coefficients. */
  readonly interpolate: readonly BandMatrix[];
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
    if (!this.banded && points.length === this.size) this.#collocate(points);
    const atNodes = this.tabulate(this.nodes);
    this.interpolate = this.banded ? atNodes.substitutions() : [BandMatrix.fromRows(invert(atNodes).to2DArray())];
  }

  #collocate(points: readonly Point[]): void {
    const original = this.#functions, columns = invert(this.tabulate(points)).transpose().to2DArray();
    const change = (values: readonly number[]) => columns.map((column) => dot(values, column));
    this.#evaluated = new WeakMap();
    this.#functions = {
      size: this.size,
      evaluate(r) {
        const { values, derivatives } = original.evaluate(r);
        return { values: change(values), derivatives: derivatives.map(change) };
      },
    };
  }

  /** Whether a list has a finite number for each of `count` functions from `first` on, and the space has those. */
  #fits(first: number, list: readonly number[], count: number): boolean {
    if (!isPoint(list, count) || !Number.isInteger(first)) return false;
    return this.banded ? first >= 0 && first + count <= this.size : first === 0 && count === this.size;
  }

  #evaluate(r: Point): BasisValues {
    const result = this.#functions.evaluate(r), { first = 0, values, derivatives } = result;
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
    const { first = 0, values, derivatives, firstDerivative = first } = this.#evaluated.get(r) ?? this.#evaluate(r);
    if (!direction) return { first, values: new Float64Array(values) };
    const along = new Float64Array(derivatives[0].length);
    derivatives.forEach((derivative, j) => derivative.forEach((x, k) => along[k] += direction[j] * x));
    return { first: firstDerivative, values: along };
  }

  /** A row for each point. */
  tabulate(points: readonly Point[], direction?: (index: number) => Point): BandMatrix {
    return new BandMatrix(points.map((r, i) => this.row(r, direction?.(i))), this.size);
  }

  /** The values at some points, and the derivatives along each coordinate. */
  table(points: readonly Point[]): Table {
    const unit = (j: number) => points[0].map((_, k) => +(k === j));
    return { V: this.tabulate(points), D: points[0].map((_, j) => this.tabulate(points, () => unit(j))) };
  }
}

export interface Table {
  readonly V: BandMatrix;
  readonly D: readonly BandMatrix[];
}

function invert(matrix: BandMatrix): Matrix {
  try {
    return inverse(matrix.dense());
  } catch (cause) {
    throw new Error("The basis functions are not independent at their nodes", { cause });
  }
}

/** The highest degree of a basis that there is a quadrature rule for. */
export function highestDegree(simplex: Simplex): number {
  return simplex === "line" ? Infinity : (highestRule(simplex) - 1) / 2;
}

/** The rule of the scheme, and a finer one for errors. */
function rulesOf(basis: Basis, simplex: Simplex, gaussPoints: number): [Rule, Rule] {
  const { degree, spans } = basis;
  if (simplex === "line") return [gaussRule(gaussPoints, spans), gaussRule(gaussPoints + 3, spans)];
  if (degree > highestDegree(simplex)) {
    throw new Error(`The degree on a ${simplex} must be at most ${highestDegree(simplex)}; got ${degree}`);
  }
  const own = basis.quadrature?.(simplex);
  if (own !== undefined) checkRule(own, simplex, 2 * degree + 1);
  const fine = simplexRule(simplex, Math.min(2 * degree + 7, highestRule(simplex)));
  return [own ?? simplexRule(simplex, 2 * degree + 1), fine];
}

/** A space with its quadrature and mass matrix. */
export class Factor {
  readonly rule: Rule;
  readonly fineRule: Rule;
  readonly space: Space;
  readonly table: Table;
  readonly mass: BandMatrix;
  /** The matrices that apply `M⁻¹`. */
  readonly massInverse: readonly BandMatrix[];
  readonly #denseInverse?: Matrix;

  constructor(basis: Basis, simplex: Simplex, gaussPoints: number) {
    [this.rule, this.fineRule] = rulesOf(basis, simplex, gaussPoints);
    this.space = new Space(basis, simplex, basis.degree, this.rule.points);
    this.table = this.space.table(this.rule.points);
    this.mass = this.table.V.gram(this.rule.weights);
    if (this.space.banded) {
      this.massInverse = this.mass.substitutions();
      return;
    }
    const cholesky = new CholeskyDecomposition(this.mass.dense());
    if (!cholesky.isPositiveDefinite()) throw new Error(`The basis has a singular mass matrix on a ${simplex}`);
    this.#denseInverse = cholesky.solve(Matrix.eye(this.space.size));
    this.massInverse = [BandMatrix.fromRows(this.#denseInverse.to2DArray())];
  }

  /** `M⁻¹ Bᵀ W`. In a banded space it leaves out `M⁻¹`, which would fill the bands. */
  test(B: BandMatrix, weights: readonly number[]): BandMatrix {
    const transposed = B.transposed(weights);
    return this.#denseInverse
      ? BandMatrix.fromRows(this.#denseInverse.mmul(transposed.dense()).to2DArray())
      : transposed;
  }
}
