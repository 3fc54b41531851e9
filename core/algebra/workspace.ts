/** The cell algebra in plain TypeScript. */
import type { Element, VolumePoints } from "../element/element.ts";
import type { Operation } from "../expression.ts";
import { memoized, times } from "../lists.ts";
import { type Algebra, MAX_ITERATIONS, type Term } from "./algebra.ts";
import type { Formula } from "./formula.ts";
import { type Operator, resultSize, sweep } from "./operator.ts";

/** Evaluates a formula at `count` points, and tells whether its guard held. */
type Compiled = (inputs: readonly Float64Array[], outputs: readonly Float64Array[], count: number) => boolean;

const JAVASCRIPT: Record<Operation, (operands: string[], value: number) => string> = {
  number: (_, value) => `${value}`,
  input: (_, value) => `in${value}[p * step${value}]`,
  add: ([a, b]) => `${a} + ${b}`,
  sub: ([a, b]) => `${a} - ${b}`,
  mul: ([a, b]) => `${a} * ${b}`,
  div: ([a, b]) => `${a} / ${b}`,
  neg: ([a]) => `-${a}`,
  abs: ([a]) => `Math.abs(${a})`,
  sqrt: ([a]) => `Math.sqrt(${a})`,
  max: ([a, b]) => `Math.max(${a}, ${b})`,
  choose: ([a, b, c]) => `${a} > 0 ? ${b} : ${c}`,
};

const fromSource = memoized((source: string) => new Function("inputs", "outputs", "count", source) as Compiled);
const compiled = new WeakMap<Formula, Compiled>();

function compile(formula: Formula): Compiled {
  const { nodes, inputs, outputs, guard } = formula;
  const run = fromSource([
    ...times(inputs, (i) => `const in${i} = inputs[${i}], step${i} = in${i}.length > 1 ? 1 : 0;`),
    ...outputs.map((_, i) => `const out${i} = outputs[${i}];`),
    "let held = true;",
    "for (let p = 0; p < count; p++) {",
    ...nodes.map(({ operation, operands, value }, i) =>
      `const v${i} = ${JAVASCRIPT[operation](operands.map((k) => `v${k}`), value)};`
    ),
    ...outputs.map((node, i) => `out${i}[p] = v${node};`),
    guard === undefined ? "" : `if (!(v${guard} > 0)) held = false;`,
    "}",
    "return held;",
  ].join("\n"));
  compiled.set(formula, run);
  return run;
}

/** Computes with arrays that it lends out until the next `reset`, so that a loop over cells allocates nothing. */
export class Workspace implements Algebra<Float64Array> {
  /** Set when a formula's guard fails. */
  alarm = false;
  readonly #pool: Float64Array[] = [];
  #used = 0;

  /** Takes back every array. */
  reset(): this {
    this.#used = 0;
    return this;
  }

  /** An array with any contents. */
  take(length: number): Float64Array {
    if (this.#pool[this.#used]?.length !== length) this.#pool[this.#used] = new Float64Array(length);
    return this.#pool[this.#used++];
  }

  apply(operator: Operator, x: Float64Array): Float64Array {
    for (const step of operator) {
      const y = this.take(resultSize(step));
      sweep(step, x, y);
      x = y;
    }
    return x;
  }

  sum(terms: readonly Term<Float64Array>[]): Float64Array {
    const parts = terms.map(([operator, x]) => this.apply(operator, x));
    const total = this.take(parts[0].length).fill(0);
    for (const part of parts) for (let i = 0; i < total.length; i++) total[i] += part[i];
    return total;
  }

  map(formula: Formula, inputs: readonly Float64Array[]): Float64Array[] {
    const count = inputs.reduce((most, input) => Math.max(most, input.length), 1);
    const outputs = formula.outputs.map(() => this.take(count));
    if (!(compiled.get(formula) ?? compile(formula))(inputs, outputs, count)) this.alarm = true;
    return outputs;
  }

  integrate(
    element: Element,
    integrand: (points: VolumePoints) => Term<Float64Array>[][],
    faces?: Term<Float64Array>[][],
  ): Float64Array[] {
    return integrand(element.volume).map((terms, k) =>
      this.apply(element.finish, this.sum(terms.concat(faces?.[k] ?? [])))
    );
  }

  iterate(state: readonly Float64Array[], next: (state: readonly Float64Array[]) => Float64Array[]): Float64Array[] {
    const current = state.map((x) => {
      const copy = this.take(x.length);
      copy.set(x);
      return copy;
    });
    const used = this.#used;
    for (let n = 0; n < MAX_ITERATIONS && current[0][0] > 0; n++) {
      next(current).forEach((x, k) => current[k].set(x));
      this.#used = used;
    }
    return current;
  }
}
