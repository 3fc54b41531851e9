/** A basis on one simplex, with its rules and matrices. An element is a product of such axes. */
import { CholeskyDecomposition, Matrix } from "ml-matrix";
import { BandMatrix } from "../algebra/band_matrix.ts";
import type { Simplex } from "../basics/shapes.ts";
import type { Basis } from "../slots/basis.ts";
import { checkRule } from "./check_rule.ts";
import { gaussRule, highestRule, type Rule, simplexRule } from "./quadrature.ts";
import { Space, type Tabulation } from "./space.ts";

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
export class Axis {
  readonly rule: Rule;
  readonly fineRule: Rule;
  readonly space: Space;
  /** The functions at the points of the rule. */
  readonly atPoints: Tabulation;
  readonly mass: BandMatrix;
  /** The matrices that apply `M⁻¹`. */
  readonly massInverse: readonly BandMatrix[];
  readonly #denseInverse?: Matrix;

  constructor(basis: Basis, simplex: Simplex, gaussPoints: number) {
    [this.rule, this.fineRule] = rulesOf(basis, simplex, gaussPoints);
    // With values at the nodes for coefficients, a triangle's or tetrahedron's faces are just some of its entries.
    this.space = new Space(basis, simplex, basis.degree, simplex === "line" ? this.rule.points : "nodes");
    this.atPoints = this.space.tabulation(this.rule.points);
    this.mass = this.atPoints.V.gram(this.rule.weights);
    if (this.space.banded) {
      this.massInverse = this.mass.substitutions();
      return;
    }
    const cholesky = new CholeskyDecomposition(this.mass.toRows());
    if (!cholesky.isPositiveDefinite()) throw new Error(`The basis has a singular mass matrix on a ${simplex}`);
    this.#denseInverse = cholesky.solve(Matrix.eye(this.space.size));
    this.massInverse = [BandMatrix.fromRows(this.#denseInverse.to2DArray())];
  }

  /** `M⁻¹ Bᵀ W`. In a banded space it leaves out `M⁻¹`, which would fill the bands. */
  test(B: BandMatrix, weights: readonly number[]): BandMatrix {
    const transposed = B.transposed(weights);
    return this.#denseInverse
      ? BandMatrix.fromRows(this.#denseInverse.mmul(transposed.toRows()).to2DArray())
      : transposed;
  }
}
