/** Prints a formula as C statements on vectors. */
import type { Formula, Node } from "../../algebra/formula.ts";
import type { Operation } from "../../basics/expression.ts";

/** Each operation in C. */
export const C: Record<Exclude<Operation, "number" | "input">, (...operands: string[]) => string> = {
  add: (a, b) => `${a} + ${b}`,
  sub: (a, b) => `${a} - ${b}`,
  mul: (a, b) => `${a} * ${b}`,
  div: (a, b) => `${a} / ${b}`,
  neg: (a) => `-${a}`,
  abs: (a) => `ABS(${a})`,
  sqrt: (a) => `root(${a})`,
  max: (a, b) => `SELECT(${a} < ${b}, ${b}, ${a})`,
  choose: (a, b, c) => `SELECT(${a} > 0.0, ${b}, ${c})`,
};

/** A division or a root takes as long as about this many products. */
const DIVISION_WORK = 30;

/** About how many vector operations one evaluation takes. */
export function workOf({ nodes }: Formula): number {
  return nodes.reduce((work, { operation }) => work + (["div", "sqrt"].includes(operation) ? DIVISION_WORK : 0.7), 1);
}

/** Replaces divisions by a plain number, or by one value several times, with products by the reciprocal. */
export function withFewerDivisions({ nodes, inputs, outputs, guard }: Formula): Formula {
  const divisions = Map.groupBy(nodes.filter(({ operation }) => operation === "div"), ({ operands }) => operands[1]);
  const result: Node[] = [];
  const add = (operation: Operation, operands: number[], value = 0) => result.push({ operation, operands, value }) - 1;
  const places: number[] = [];
  const reciprocals = new Map<number, number>();
  function reciprocal(node: number): number {
    const { operation, value } = nodes[node];
    if (operation === "number") return add("number", [], 1 / value);
    if (!reciprocals.has(node)) reciprocals.set(node, add("div", [add("number", [], 1), places[node]]));
    return reciprocals.get(node)!;
  }
  const isWorthInverting = (node: number) =>
    nodes[node].operation === "number" ? Number.isFinite(1 / nodes[node].value) : divisions.get(node)!.length > 1;
  for (const { operation, operands, value } of nodes) {
    places.push(
      operation === "div" && isWorthInverting(operands[1])
        ? add("mul", [places[operands[0]], reciprocal(operands[1])])
        : add(operation, operands.map((node) => places[node]), value),
    );
  }
  const placeOf = (node: number) => places[node];
  return { nodes: result, inputs, outputs: outputs.map(placeOf), guard: guard === undefined ? guard : placeOf(guard) };
}

/** How a formula reaches memory. Each gives a C expression. */
export interface Access {
  number(value: number): string;
  input(index: number): string;
  output(index: number): string;
}

/** The statements of one evaluation. A failed guard sets bits of the mask `failed`. */
export function printFormula({ nodes, outputs, guard }: Formula, access: Access): string[] {
  const stores = Map.groupBy(outputs.keys(), (k) => outputs[k]);
  function valueOf({ operation, operands, value }: Node): string {
    if (operation === "number") return access.number(value);
    if (operation === "input") return access.input(value);
    return C[operation](...operands.map((node) => `v${node}`));
  }
  return nodes.flatMap((node, n) => [
    `V v${n} = ${valueOf(node)};`,
    ...(stores.get(n) ?? []).map((k) => `${access.output(k)} = v${n};`),
    ...n === guard ? [`failed |= ~(Mask)(v${n} > 0.0);`] : [],
  ]);
}
