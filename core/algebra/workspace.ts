/** Arithmetic on one cell's arrays, for the work that is done outside the engine. */
import type { Formula } from "./formula.ts";
import { evaluateFormula } from "./formula_evaluation.ts";
import { type Operator, resultSize, sweep } from "./operator.ts";

/** Computes with arrays that it lends out until the next `reset`, so that a loop over cells allocates nothing. */
export class Workspace {
  /** Set when a formula's guard fails. */
  alarm = false;
  /** The arrays of each length, and how many of them are lent out. */
  readonly #pools = new Map<number, { arrays: Float64Array[]; used: number }>();

  /** Takes back every array. */
  reset(): this {
    for (const pool of this.#pools.values()) pool.used = 0;
    return this;
  }

  /** An array with any contents. */
  take(length: number): Float64Array {
    let pool = this.#pools.get(length);
    if (!pool) this.#pools.set(length, pool = { arrays: [], used: 0 });
    return pool.arrays[pool.used++] ??= new Float64Array(length);
  }

  /** The result is `x` itself if the operator is the identity. */
  apply(operator: Operator, x: Float64Array): Float64Array {
    for (const step of operator) {
      const y = this.take(resultSize(step));
      sweep(step, x, y);
      x = y;
    }
    return x;
  }

  /** The sum of some operators' results. */
  sum(terms: readonly (readonly [Operator, Float64Array])[]): Float64Array {
    const parts = terms.map(([operator, x]) => this.apply(operator, x));
    const total = this.take(parts[0].length).fill(0);
    for (const part of parts) for (let i = 0; i < total.length; i++) total[i] += part[i];
    return total;
  }

  /** A formula at each point. An input with a single entry is the same at every point. */
  map(formula: Formula, inputs: readonly Float64Array[]): Float64Array[] {
    const count = inputs.reduce((most, input) => Math.max(most, input.length), 1);
    const outputs = formula.outputs.map(() => this.take(count));
    if (!evaluateFormula(formula, inputs, outputs, count)) this.alarm = true;
    return outputs;
  }
}
