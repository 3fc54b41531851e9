/** Prints a formula as WebAssembly text on `f64x2`. */
import type { Formula } from "../../algebra/formula.ts";
import type { Operation } from "../../basics/expression.ts";
import { ZERO } from "./text.ts";

/** The address of the word that a failed guard sets. */
export const ALARM = 0;

const WAT: Record<Exclude<Operation, "number" | "input">, (...operands: string[]) => string> = {
  add: (a, b) => `(f64x2.add ${a} ${b})`,
  sub: (a, b) => `(f64x2.sub ${a} ${b})`,
  mul: (a, b) => `(f64x2.mul ${a} ${b})`,
  div: (a, b) => `(f64x2.div ${a} ${b})`,
  neg: (a) => `(f64x2.neg ${a})`,
  abs: (a) => `(f64x2.abs ${a})`,
  sqrt: (a) => `(f64x2.sqrt ${a})`,
  max: (a, b) => `(f64x2.pmax ${a} ${b})`,
  choose: (a, b, c) => `(v128.bitselect ${b} ${c} (f64x2.gt ${a} ${ZERO}))`,
};

/** How a formula reaches memory. */
export interface Access {
  number(value: number): string;
  input(index: number): string;
  output(index: number, value: string): string;
}

/** The locals and the statements of one evaluation. A product that is only added to something is fused with the sum. */
export function printFormula({ nodes, outputs, guard }: Formula, access: Access): { locals: string[]; body: string[] } {
  const uses = nodes.map(() => 0);
  const get = (node: number) => `(local.get $v${node})`;
  for (const node of [...nodes.flatMap(({ operands }) => operands), ...outputs, guard ?? []].flat()) uses[node]++;
  const fusable = (node: number) => nodes[node].operation === "mul" && uses[node] === 1;
  const fused = nodes.map(({ operation, operands }) =>
    operation === "add"
      ? operands.findLast(fusable)
      : operation === "sub" && fusable(operands[1])
      ? operands[1]
      : undefined
  );
  const absorbed = new Set(fused);
  const stores = Map.groupBy(outputs.keys(), (k) => outputs[k]);

  function value(node: number): string {
    const { operation, operands, value } = nodes[node];
    const product = fused[node];
    if (operation === "number") return access.number(value);
    if (operation === "input") return access.input(value);
    if (product === undefined) return WAT[operation](...operands.map(get));
    const terms = [...nodes[product].operands, operands.find((other) => other !== product)!].map(get);
    return `(f64x2.relaxed_${operation === "add" ? "madd" : "nmadd"} ${terms.join(" ")})`;
  }
  const statements = nodes.flatMap((_, node) =>
    absorbed.has(node) ? [] : [
      `(local.set $v${node} ${value(node)})`,
      ...(stores.get(node) ?? []).map((k) => access.output(k, get(node))),
    ]
  );
  if (guard !== undefined) {
    const held = `(i64x2.all_true (f64x2.gt ${get(guard)} ${ZERO}))`;
    statements.push(`(if (i32.eqz ${held}) (then (i32.store (i32.const ${ALARM}) (i32.const 1))))`);
  }
  return { locals: nodes.map((_, node) => `v${node}`), body: statements };
}
