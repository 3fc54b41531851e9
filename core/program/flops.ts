/** How much arithmetic a program does. */
import { sum } from "../basics/lists.ts";
import type { Instruction, Program } from "./program.ts";
import { isSmall, planSmallProduct } from "./small_products.ts";

const FREE_OPERATIONS = ["number", "input", "neg", "abs"];

function flopsOf(instruction: Instruction): number {
  if (instruction.kind === "map") {
    const { formula, whole, inputs, outputs } = instruction;
    const points = whole ? 1 : Math.max(...[...inputs, ...outputs].map(({ size }) => size));
    return points * formula.nodes.filter(({ operation }) => !FREE_OPERATIONS.includes(operation)).length;
  }
  if (instruction.kind !== "product") return 0;
  const { sweep, inputs } = instruction;
  const rows = isSmall(sweep) ? planSmallProduct([sweep], 4).matrices[0] : sweep.matrix.toRows();
  const perRow = rows.map((row) => {
    const entries = row.filter((x) => Math.abs(x) > 1e-14);
    const additions = Math.max(0, entries.length + inputs.length - 2);
    return entries.filter((x) => Math.abs(x) !== 1).length + additions;
  });
  return sweep.inner * sweep.outer * sum(perRow);
}

/** That of some passes on one member of a class. Zeros of a matrix, copies and changes of sign do not count. */
export function flopsIn({ passes }: Program, names: readonly string[]): number {
  return sum(
    passes.filter(({ name }) => names.includes(name)).flatMap(({ instructions }) => instructions.map(flopsOf)),
  );
}
