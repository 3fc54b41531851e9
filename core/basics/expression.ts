/** Formulas that a plugin writes once and each engine turns into its own code. */

/** A formula or a plain number. */
export type Operand = Scalar | number;

/** What a node of a formula does. */
export type Operation = "number" | "input" | "add" | "sub" | "mul" | "div" | "neg" | "abs" | "sqrt" | "max" | "choose";

/** How a scalar was made. Only the engines look. */
export let partsOf: (scalar: Scalar) => { operation: Operation; operands: readonly Scalar[]; value: number };

/** The input of a formula that has this place. */
export let input: (place: number) => Scalar;

/**
 * A number that is not known yet. Its methods record arithmetic instead of doing it.
 *
 * ```ts
 * import { Scalar } from "@undula/undula";
 *
 * const hypotenuse = (a: Scalar, b: Scalar) => a.mul(a).add(b.mul(b)).sqrt();
 * console.log(hypotenuse(Scalar.of(3), Scalar.of(4)));
 * ```
 */
export class Scalar {
  readonly #operation: Operation;
  readonly #operands: readonly Scalar[];
  readonly #value: number;

  static {
    partsOf = (x) => ({ operation: x.#operation, operands: x.#operands, value: x.#value });
    input = (place) => new Scalar("input", [], place);
  }

  private constructor(operation: string, operands: readonly Scalar[] = [], value: number = NaN) {
    this.#operation = operation as Operation;
    this.#operands = operands;
    this.#value = value;
  }

  /** A number as a formula. */
  static of(x: Operand): Scalar {
    if (x instanceof Scalar) return x;
    if (!Number.isFinite(x)) throw new Error(`A formula takes a Scalar or a finite number; got ${x}`);
    return new Scalar("number", [], x);
  }

  #is(x: number): boolean {
    return this.#operation === "number" && this.#value === x;
  }

  #join(operation: Operation, b: Scalar, fold: (a: number, b: number) => number): Scalar {
    const known = this.#operation === "number" && b.#operation === "number";
    return known ? Scalar.of(fold(this.#value, b.#value)) : new Scalar(operation, [this, b]);
  }

  /** `this + other` */
  add(other: Operand): Scalar {
    const b = Scalar.of(other);
    if (b.#operation === "neg") return this.sub(b.#operands[0]);
    if (this.#operation === "neg") return b.sub(this.#operands[0]);
    return this.#is(0) ? b : b.#is(0) ? this : this.#join("add", b, (x, y) => x + y);
  }

  /** `this − other` */
  sub(other: Operand): Scalar {
    const b = Scalar.of(other);
    if (b.#operation === "neg") return this.add(b.#operands[0]);
    return b.#is(0) ? this : this.#is(0) ? b.neg() : this.#join("sub", b, (x, y) => x - y);
  }

  /** `this × other` */
  mul(other: Operand): Scalar {
    const b = Scalar.of(other);
    for (const [x, y] of [[this, b], [b, this]]) {
      if (x.#is(0)) return x;
      if (x.#is(1)) return y;
      if (x.#is(-1)) return y.neg();
      if (x.#operation === "neg") return x.#operands[0].mul(y).neg();
    }
    return this.#join("mul", b, (x, y) => x * y);
  }

  /** `this / other` */
  div(other: Operand): Scalar {
    const b = Scalar.of(other);
    if (b.#operation === "number") return this.mul(1 / b.#value);
    // Through the reciprocal, so that several quotients with one divisor cost one division.
    return this.mul(new Scalar("div", [Scalar.of(1), b]));
  }

  /** `−this` */
  neg(): Scalar {
    if (this.#operation === "neg") return this.#operands[0];
    return this.#operation === "number" ? Scalar.of(0 - this.#value) : new Scalar("neg", [this]);
  }

  /** The absolute value. */
  abs(): Scalar {
    return this.#operation === "number" ? Scalar.of(Math.abs(this.#value)) : new Scalar("abs", [this]);
  }

  /** The square root. */
  sqrt(): Scalar {
    return this.#operation === "number" ? Scalar.of(Math.sqrt(this.#value)) : new Scalar("sqrt", [this]);
  }

  /** The larger of this and `other`. */
  max(other: Operand): Scalar {
    return this.#join("max", Scalar.of(other), Math.max);
  }

  /** The smaller of this and `other`. */
  min(other: Operand): Scalar {
    return this.neg().max(Scalar.of(other).neg()).neg();
  }

  /** `this > 0 ? yes : no` */
  ifPositive(yes: Operand, no: Operand): Scalar {
    if (this.#operation === "number") return Scalar.of(this.#value > 0 ? yes : no);
    return new Scalar("choose", [this, Scalar.of(yes), Scalar.of(no)]);
  }

  /** Refuses `+`, `<` and `Math` functions, which would otherwise give NaN without a word. */
  valueOf(): never {
    throw new Error("A Scalar is a formula, not a number: use its methods, such as add, mul, max and ifPositive");
  }
}

/**
 * A list of formulas: a state, with one entry per field, or a direction.
 *
 * ```ts
 * import type { Vector } from "@undula/undula";
 *
 * export const average = (a: Vector, b: Vector): Vector => a.add(b).scale(0.5);
 * ```
 */
export class Vector {
  /** The entries. */
  readonly entries: readonly Scalar[];

  /** A vector of the given entries. */
  constructor(entries: readonly Operand[]) {
    this.entries = entries.map(Scalar.of);
  }

  #pair(other: Vector, join: (a: Scalar, b: Scalar) => Scalar): Vector {
    if (other?.entries?.length !== this.entries.length) {
      throw new Error(
        `Expected a Vector of ${this.entries.length} entries; got ${other?.entries?.length ?? "no Vector"}`,
      );
    }
    return new Vector(this.entries.map((a, i) => join(a, other.entries[i])));
  }

  /** `this + other` */
  add(other: Vector): Vector {
    return this.#pair(other, (a, b) => a.add(b));
  }

  /** `this − other` */
  sub(other: Vector): Vector {
    return this.#pair(other, (a, b) => a.sub(b));
  }

  /** `factor × this` */
  scale(factor: Operand): Vector {
    return new Vector(this.entries.map((a) => a.mul(factor)));
  }

  /** The sum of the products of the entries. */
  dot(other: Vector): Scalar {
    return this.#pair(other, (a, b) => a.mul(b)).entries.reduce((sum, a) => sum.add(a), Scalar.of(0));
  }
}

/** The values of a formula that was given plain numbers alone, and so has done its arithmetic at once. */
export function numbersOf({ entries }: Vector): number[] {
  return entries.map((x) => partsOf(x).value);
}
