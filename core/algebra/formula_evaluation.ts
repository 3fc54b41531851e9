/** Evaluates formulas in JavaScript. */
import type { Operation } from "../basics/expression.ts";
import { memoized, times } from "../basics/lists.ts";
import type { Formula } from "./formula.ts";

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

/** Equal formulas share a function, and with it the optimised code that the runtime has made. */
const fromSource = memoized((source: string) => new Function("inputs", "outputs", "count", source) as Compiled);

const compile = memoized(({ nodes, inputs, outputs, guard }: Formula): Compiled =>
  fromSource([
    ...times(inputs, (i) => `const in${i} = inputs[${i}]; const step${i} = in${i}.length > 1 ? 1 : 0;`),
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
  ].join("\n"))
);

/** Fills `outputs` at `count` points, and tells whether the guard held. An input with one entry counts for all. */
export function evaluateFormula(
  formula: Formula,
  inputs: readonly Float64Array[],
  outputs: readonly Float64Array[],
  count: number,
): boolean {
  return compile(formula)(inputs, outputs, count);
}
