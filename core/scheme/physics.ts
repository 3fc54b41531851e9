/** An equation, checked, with what follows from its matrices. */
import { EigenvalueDecomposition, Matrix } from "ml-matrix";
import { type Operand, Scalar, Vector } from "../basics/expression.ts";
import { dot, largest, noise, times } from "../basics/lists.ts";
import { isPoint, isRecord, list, show } from "../basics/options.ts";
import type { Point } from "../basics/shapes.ts";
import type { Equation, Fields, SomeFields } from "../slots/equation.ts";
import { wavePairOf } from "./check_medium.ts";

function check({ fields, matrices, scales, source, flow }: Equation, dimension: number): void {
  const count = fields.length;
  if (!Array.isArray(fields) || !count || new Set([...fields, "time"]).size <= count) {
    throw new Error(`An equation needs distinct field names other than "time"; got ${show(fields)}`);
  }
  if (matrices.length !== dimension) {
    throw new Error(`The equation has ${matrices.length} matrices, but the mesh has ${dimension} dimensions`);
  }
  matrices.forEach((A, i) => {
    const square = A.length === count && A.every((row) => isPoint(row, count));
    if (!square || A.some((row, a) => row.some((x, b) => Math.abs(x - A[b][a]) > 1e-14 * Math.abs(x)))) {
      throw new Error(`The equation's matrix ${i} must be symmetric, finite and ${count} by ${count}; got ${show(A)}`);
    }
  });
  if (flow && !isPoint(flow, dimension)) {
    throw new Error(`The equation's "flow" must be ${dimension} finite number(s), like the mesh; got ${show(flow)}`);
  }
  if (scales && !(isPoint(scales, count) && scales.every((x) => x > 0)) || source && !isPoint(source, count)) {
    throw new Error(`An equation's scales and source need ${count} finite numbers each, and scales must be positive`);
  }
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
  readonly #speeds?: readonly number[];

  constructor(readonly equation: Equation, readonly dimension: number) {
    check(equation, dimension);
    this.wavePair = wavePairOf(equation);
    this.weightCount = new Set(equation.medium?.weightOf).size;
    this.fields = equation.fields;
    this.scales = equation.scales ?? this.fields.map(() => 1);
    const random = noise();
    const axes = times(dimension, (j) => times(dimension, (i) => +(i === j)));
    const directions = [...axes, ...times(6, () => times(dimension, random))];
    this.waveSpeed = Math.max(...directions.map((direction) => this.#fastestNear(direction)));

    const same = (a: number, b: number) => Math.abs(a - b) <= 1e-10 * this.waveSpeed;
    const [first, ...others] = directions.map((direction) => this.#modes(direction).realEigenvalues);
    this.isotropic = [first.map((x) => -x).reverse(), ...others].every((all) => all.every((x, k) => same(x, first[k])));
    const speeds = [...first, ...first.map((x) => -x)].map((x) => same(x, 0) ? 0 : x)
      .filter((x, k, all) => all.findIndex((y) => same(x, y)) === k).sort((a, b) => Math.abs(a) - Math.abs(b));
    if (others.flat().every((x) => speeds.some((y) => same(x, y)))) this.#speeds = speeds;
  }

  #modes(direction: Point): EigenvalueDecomposition {
    const length = Math.hypot(...direction);
    const { fields, matrices } = this.equation;
    const entry = (a: number, b: number) => dot(direction, matrices.map((A) => A[a][b])) / length;
    return new EigenvalueDecomposition(fields.map((_, a) => fields.map((_, b) => entry(a, b))), {
      assumeSymmetric: true,
    });
  }

  /** Climbs to a fastest direction: the fastest mode's energy flows along a direction that is faster still. */
  #fastestNear(direction: Point): number {
    for (let speed = 0;;) {
      const { realEigenvalues, eigenvectorMatrix } = this.#modes(direction);
      const fastest = largest(realEigenvalues);
      if (fastest <= speed * (1 + 1e-9)) return speed;
      speed = fastest;
      const mode = eigenvectorMatrix.getColumnVector(realEigenvalues.findIndex((x) => Math.abs(x) === fastest));
      direction = this.equation.matrices.map((A) => mode.dot(new Matrix(A as number[][]).mmul(mode)));
    }
  }

  /** `C·flow`, which a flow adds to `g`. */
  drift(C: Vector): Scalar {
    return this.equation.flow ? C.dot(new Vector(this.equation.flow)) : Scalar.of(0);
  }

  /** `(Σ_i C_i A_i + C·flow + g) v`, where `g` may differ from field to field, and each entry of the `A_i` may take a `factor`. */
  A(C: Vector, g: Operand | Vector, v: Vector, factor?: (row: number, column: number) => number): Vector {
    const diagonal = (a: number) => g instanceof Vector ? g.entries[a] : g;
    const entry = (a: number, b: number) =>
      C.dot(new Vector(this.equation.matrices.map((A) => A[a][b] * (factor?.(a, b) ?? 1))))
        .add(a === b ? this.drift(C).mul(factor?.(a, a) ?? 1).add(diagonal(a)) : 0);
    return new Vector(this.fields.map((_, a) => new Vector(this.fields.map((_, b) => entry(a, b))).dot(v)));
  }

  /** The largest eigenvalue of `Σ_i C_i A_i + g I` in size, or a little more: the 8th root of its 8th power's trace. */
  fastest(C: Vector, g: Scalar): Scalar {
    const unit = C.dot(C).sqrt().mul(this.waveSpeed).add(g.add(this.drift(C)).abs());
    const count = this.fields.length;
    const apply = (v: Vector) => this.A(C, g, v).scale(Scalar.of(1).div(unit));
    const columns = times(count, (k) => apply(apply(apply(apply(new Vector(times(count, (f) => +(f === k))))))));
    return columns.map((column) => column.dot(column)).reduce((a, b) => a.add(b)).sqrt().sqrt().sqrt().mul(unit);
  }

  /** `|s Σ_i n_i A_i + g I| v`, as the polynomial in `Σ n_i A_i` that takes each eigenvalue `λ` to `|sλ + g|`. */
  absA(n: Vector, s: Scalar, g: Scalar, v: Vector): Vector {
    const speeds = this.fields.length === 1
      ? this.A(n, 0, new Vector([1])).entries
      : (this.equation.speeds?.(n) ?? this.#speeds?.map(Scalar.of))?.map((speed) => speed.add(this.drift(n)));
    if (!speeds) {
      throw new Error("Upwinding needs the equation's speeds(normal), as its speeds depend on the direction");
    }
    const differences = speeds.map((speed) => s.mul(speed).add(g).abs());
    for (let order = 1; order < speeds.length; order++) {
      for (let k = speeds.length - 1; k >= order; k--) {
        differences[k] = differences[k].sub(differences[k - 1]).div(speeds[k].sub(speeds[k - order]));
      }
    }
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
