/**
 * Turns a formula that is too long to compile into a table of steps, and prints the loop that follows the table. Such
 * formulas are mostly long runs of `x − a·b − c·d − …`, and each of those is one step.
 */
import type { Formula } from "../../algebra/formula.ts";
import { C } from "./formula.ts";
import { lines } from "./text.ts";

/** What each kind of step does with its four words `s[1]` to `s[4]`. Values are in the array `v`. */
const STEPS: Readonly<Record<string, string>> = {
  input: "v[s[1]] = buffers[s[2]][s[3]];",
  output: "buffers[s[2]][s[3]] = v[s[1]];",
  number: "v[s[1]] = SPLAT(*(const double *)(s + 2));",
  guard: "failed |= ~(Mask)(v[s[1]] > 0.0);",
  // Two sums, since each product would otherwise wait for the one before.
  subtractProducts: `V even = v[s[2]], odd = {0};
    const unsigned *end = next + 2 * s[3];
    ROLLED
    for (; next + 2 < end; next += 4) { even -= v[next[0]] * v[next[1]]; odd -= v[next[2]] * v[next[3]]; }
    if (next < end) even -= v[next[0]] * v[next[1]];
    v[s[1]] = even + odd;
    next = end;`,
  ...Object.fromEntries(
    Object.entries(C).map(([name, print]) => [name, `v[s[1]] = ${print("v[s[2]]", "v[s[3]]", "v[s[4]]")};`]),
  ),
};

/** A step takes this many 32-bit words, so that a double in it is aligned. Pairs of factors may follow. */
const WORDS = 6;

/** For each node that needs a step, the kind of step and the nodes that it reads. */
function stepsOf({ nodes, outputs, guard }: Formula): Map<number, { kind: string; operands: readonly number[] }> {
  const uses = nodes.map(() => 0);
  for (const node of [...nodes.flatMap(({ operands }) => operands), ...outputs, guard ?? []].flat()) uses[node]++;
  const steps = new Map<number, { kind: string; operands: readonly number[] }>();
  nodes.forEach(({ operation, operands }, node) => {
    const [start, product] = operands;
    if (operation !== "sub" || nodes[product].operation !== "mul" || uses[product] > 1) {
      steps.set(node, { kind: operation, operands });
      return;
    }
    const continues = steps.get(start)!.kind === "subtractProducts" && uses[start] === 1;
    const earlier = continues ? steps.get(start)!.operands : [start];
    if (continues) steps.delete(start);
    steps.delete(product);
    steps.set(node, { kind: "subtractProducts", operands: [...earlier, ...nodes[product].operands] });
  });
  return steps;
}

/** An entry, as the place of its buffer among the parameters and its own place in that buffer. */
type Entry = readonly [number, number];

/** `buffers` are the names of the parameters. A failed guard sets bits of the mask `failed`. */
export function printFormulaTable(
  formula: Formula,
  buffers: readonly string[],
  inputs: readonly Entry[],
  outputs: readonly Entry[],
): { body: string; constants: number[] } {
  const steps = stepsOf(formula);
  const lastReader = new Map([...steps].flatMap(([node, { operands }]) => operands.map((x) => [x, node] as const)));
  const stores = Map.groupBy(outputs.keys(), (k) => formula.outputs[k]);
  const kinds = Object.keys(STEPS);
  const words: number[] = [];
  const emit = (kind: string, ...rest: number[]) =>
    words.push(kinds.indexOf(kind), ...rest, ...new Array(WORDS - 1 - rest.length).fill(0));

  // A value's slot is used again once it has been read for the last time, which keeps the slots in the cache.
  const slots = new Map<number, number>();
  const free: number[] = [];
  let slotCount = 0;
  for (const [node, { kind, operands }] of steps) {
    const read = operands.map((operand) => slots.get(operand)!);
    for (const operand of new Set(operands)) if (lastReader.get(operand) === node) free.push(slots.get(operand)!);
    const slot = free.pop() ?? slotCount++;
    slots.set(node, slot);
    const { value } = formula.nodes[node];
    if (kind === "input") emit(kind, slot, ...inputs[value]);
    else if (kind === "number") emit(kind, slot, ...new Uint32Array(Float64Array.of(value).buffer));
    else if (kind !== "subtractProducts") emit(kind, slot, ...read);
    else {
      emit(kind, slot, read[0], (read.length - 1) / 2);
      words.push(...read.slice(1));
    }
    for (const k of stores.get(node) ?? []) emit("output", slot, ...outputs[k]);
    if (node === formula.guard) emit("guard", slot);
    if (!lastReader.has(node)) free.push(slot);
  }

  const body = lines(
    `V *buffers[] = {${buffers}};`,
    `V v[${slotCount}];`,
    `for (const unsigned *s = (const unsigned *)k, *last = s + ${words.length}, *next; s < last; s = next) {`,
    `next = s + ${WORDS};`,
    "switch (s[0]) {",
    kinds.map((kind, k) => `case ${k}: {\n${STEPS[kind]}\n} break;`),
    "}",
    "}",
  );
  return { body, constants: [...new Float64Array(Uint32Array.from(words).buffer)] };
}
