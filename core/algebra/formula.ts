/** A traced function of one point's values, in a form that a back end can print. */
import { input, type Operation, partsOf, type Scalar } from "../basics/expression.ts";
import { times } from "../basics/lists.ts";

/** One operation. Its operands are earlier nodes; `value` is a number's value or an input's place. */
export interface Node {
  readonly operation: Operation;
  readonly operands: readonly number[];
  readonly value: number;
}

export interface Formula {
  readonly nodes: readonly Node[];
  readonly inputs: number;
  /** The node of each result. */
  readonly outputs: readonly number[];
  /** A node that must be positive. Where it is not, the engine raises its alarm. */
  readonly guard?: number;
}

/** Gives the next `count` inputs. */
export type Take = (count: number) => Scalar[];

/** Runs `define` once on unknown inputs, and lists what it computed with each operation once. */
export function trace(define: (take: Take, guard: (positive: Scalar) => void) => readonly Scalar[]): Formula {
  const nodes: Node[] = [];
  const byKey = new Map<string, number>();
  const byScalar = new Map<Scalar, number>();
  function place(scalar: Scalar): number {
    if (byScalar.has(scalar)) return byScalar.get(scalar)!;
    const { operation, value, operands: parts } = partsOf(scalar);
    const operands = parts.map(place);
    const key = `${operation} ${operation === "add" || operation === "mul" ? operands.toSorted() : operands} ${value}`;
    if (!byKey.has(key)) byKey.set(key, nodes.push({ operation, operands, value }) - 1);
    byScalar.set(scalar, byKey.get(key)!);
    return byKey.get(key)!;
  }
  let inputs = 0;
  let guard: number | undefined;
  const take: Take = (count) => times(count, () => input(inputs++));
  const outputs = define(take, (positive) => guard = place(positive)).map(place);
  return { nodes, inputs, outputs, guard };
}
