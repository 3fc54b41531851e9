/** Prints a formula that is applied once to all entries of its buffers, such as the factoring of a matrix. */
import type { Formula } from "../../algebra/formula.ts";
import { times } from "../../basics/lists.ts";
import type { Buffer, InstructionOf } from "../../program/program.ts";
import { printFormula, withFewerDivisions, workOf } from "./formula.ts";
import { printFormulaTable } from "./formula_table.ts";
import { addressOf, type Call, Numbers, type Scope, vectorParameters } from "./routine.ts";
import { lines } from "./text.ts";

/** A compiler takes about half a second for this many nodes, and more than in proportion for more. */
const MAX_NODES = 3500;

export function printWholeMap({ formula: given, inputs, outputs }: InstructionOf<"map">, scope: Scope): Call {
  const formula: Formula = withFewerDivisions(given);
  const buffers = [...inputs, ...outputs];
  /** For each entry of some buffers, the place of its buffer among all, and its own place in that. */
  const entriesOf = (some: readonly Buffer[], first: number) =>
    some.flatMap(({ size }, k) => times(size, (entry) => [first + k, entry] as const));
  const sources = entriesOf(inputs, 0);
  const targets = entriesOf(outputs, inputs.length);
  const names = buffers.map((_, k) => `a${k}`);

  function writtenOut(): { body: string; constants: number[] } {
    const numbers = new Numbers();
    const at = ([k, entry]: readonly [number, number]) =>
      scope.isGlobal(buffers[k]) ? `SPLAT(*(double *)a${k})` : `a${k}[${entry}]`;
    const statements = printFormula(formula, {
      number: (value) => `SPLAT(k[${numbers.place(value)}])`,
      input: (k) => at(sources[k]),
      output: (k) => at(targets[k]),
    });
    return { body: lines(statements), constants: numbers.values };
  }

  const { body, constants } = formula.nodes.length <= MAX_NODES || inputs.some((x) => scope.isGlobal(x))
    ? writtenOut()
    : printFormulaTable(formula, names, sources, targets);
  const checked = formula.guard === undefined ? "" : "if (any(failed)) *alarm = 1;";
  return {
    routine: {
      name: "whole_map",
      body: lines("Mask failed = {0};", body, checked),
      constants,
      parameters: vectorParameters(names),
      rounds: 0,
      work: workOf(formula),
    },
    addresses: buffers.map((buffer) => addressOf(buffer, scope)),
  };
}
