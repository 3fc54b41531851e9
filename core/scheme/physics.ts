/** An equation, checked, with what follows from its matrices. */
import { type Operand, Scalar, Vector } from "../basics/expression.ts";
import { times } from "../basics/lists.ts";
import { isRecord, list, show } from "../basics/options.ts";
import type { Equation, Fields, SomeFields } from "../slots/equation.ts";
import { checkEquation } from "./check_equation.ts";
import { wavePairOf } from "./check_medium.ts";
import { waveSpeedsOf } from "./wave_speeds.ts";

/** Newton's coefficients of the polynomial that has these values at these places. */
function dividedDifferences(places: readonly Scalar[], values: readonly Scalar[]): Scalar[] {
  const differences = [...values];
  for (let order = 1; order < places.length; order++) {
    for (let k = places.length - 1; k >= order; k--) {
      differences[k] = differences[k].sub(differences[k - 1]).div(places[k].sub(places[k - order]));
    }
  }
  return differences;
}

export class Physics {
  readonly fields: readonly string[];
  readonly scales: readonly number[];
  /** The largest wave speed in any direction. */
  readonly waveSpeed: number;
  /** Whether every direction, and its opposite, has the same wave speeds. */
  readonly isotropic: boolean;
  /** The number of weights in its varying medium, which is 0 without one. */
  readonly weightCount: number;
  /** The places of the two weights whose product slows the waves. */
  readonly wavePair: readonly number[];
  /** Every eigenvalue that a unit normal can give, if there are only so many. */
  readonly #eigenvalues?: readonly number[];

  constructor(readonly equation: Equation, readonly dimension: number) {
    checkEquation(equation, dimension);
    this.wavePair = wavePairOf(equation);
    this.weightCount = new Set(equation.medium?.weightOf).size;
    this.fields = equation.fields;
    this.scales = equation.scales ?? this.fields.map(() => 1);
    const { waveSpeed, isotropic, eigenvalues } = waveSpeedsOf(equation, dimension);
    this.waveSpeed = waveSpeed;
    this.isotropic = isotropic;
    this.#eigenvalues = eigenvalues;
  }

  /** `C·flow`, which a flow adds to `g`. */
  flowThrough(C: Vector): Scalar {
    return this.equation.flow ? C.dot(new Vector(this.equation.flow)) : Scalar.of(0);
  }

  /** `(Σ_i C_i A_i + C·flow + g) v`, where `g` may differ from field to field, and each entry of the `A_i` may take a `factor`. */
  A(C: Vector, g: Operand | Vector, v: Vector, factor?: (row: number, column: number) => number): Vector {
    const diagonal = (a: number) => g instanceof Vector ? g.entries[a] : g;
    const entry = (a: number, b: number) =>
      C.dot(new Vector(this.equation.matrices.map((A) => A[a][b] * (factor?.(a, b) ?? 1))))
        .add(a === b ? this.flowThrough(C).mul(factor?.(a, a) ?? 1).add(diagonal(a)) : 0);
    return new Vector(this.fields.map((_, a) => new Vector(this.fields.map((_, b) => entry(a, b))).dot(v)));
  }

  /** The largest eigenvalue of `Σ_i C_i A_i + g I` in size, or a little more: the 8th root of its 8th power's trace. */
  fastest(C: Vector, g: Scalar): Scalar {
    const unit = C.dot(C).sqrt().mul(this.waveSpeed).add(g.add(this.flowThrough(C)).abs());
    const count = this.fields.length;
    const apply = (v: Vector) => this.A(C, g, v).scale(Scalar.of(1).div(unit));
    const columns = times(count, (k) => apply(apply(apply(apply(new Vector(times(count, (f) => +(f === k))))))));
    return columns.map((column) => column.dot(column)).reduce((a, b) => a.add(b)).sqrt().sqrt().sqrt().mul(unit);
  }

  /** `|s Σ_i n_i A_i + g I| v`, as the polynomial in `Σ n_i A_i` that takes each eigenvalue `λ` to `|sλ + g|`. */
  absA(n: Vector, s: Scalar, g: Scalar, v: Vector): Vector {
    const speeds = this.fields.length === 1
      ? this.A(n, 0, new Vector([1])).entries
      : (this.equation.speeds?.(n) ?? this.#eigenvalues?.map(Scalar.of))?.map((speed) =>
        speed.add(this.flowThrough(n))
      );
    if (!speeds) {
      throw new Error("Upwinding needs the equation's speeds(normal), as its speeds depend on the direction");
    }
    const differences = dividedDifferences(speeds, speeds.map((speed) => s.mul(speed).add(g).abs()));
    // This is Newton's form of the polynomial, evaluated from its innermost bracket.
    return differences.slice(0, -1).reduceRight(
      (inner, difference, k) => this.A(n, speeds[k].neg(), inner).add(v.scale(difference)),
      v.scale(differences.at(-1)!),
    );
  }

  toState(given: SomeFields): number[] {
    if (!isRecord(given)) {
      throw new Error(`expected an object with fields among ${list(this.fields)}; got ${show(given)}`);
    }
    const state = this.fields.map(() => 0);
    for (const name in given) {
      const k = this.fields.indexOf(name);
      if (k < 0) throw new Error(`unknown field "${name}". Valid fields: ${list(this.fields)}`);
      if (!Number.isFinite(given[name])) throw new Error(`"${name}" must be a finite number; got ${show(given[name])}`);
      state[k] = given[name]! / this.scales[k];
    }
    return state;
  }

  toFields(state: ArrayLike<number>): Fields {
    return Object.fromEntries(this.fields.map((name, k) => [name, state[k] * this.scales[k]]));
  }
}
