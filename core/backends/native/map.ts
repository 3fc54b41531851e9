/** Prints the loop that applies a formula to each entry. */
import type { Buffer, InstructionOf } from "../../program/program.ts";
import { printFormula, withFewerDivisions, workOf } from "./formula.ts";
import { type Call, Numbers, PREFETCH, type Scope, vectorParameters } from "./routine.ts";
import { lines, repeat } from "./text.ts";

export function printMap(instruction: InstructionOf<"map">, scope: Scope): Call {
  const formula = withFewerDivisions(instruction.formula);
  const { inputs, outputs } = instruction;
  const points = [...inputs, ...outputs].reduce((most, { size }) => Math.max(most, size), 1);
  const { count, inner } = instruction.faces ?? { count: 1, inner: points };

  // Each region gets one pointer, at its first buffer, so that maps which differ only in that share a function.
  const origins = new Map<string, number>();
  for (const { place } of [...inputs, ...outputs]) {
    if (!origins.has(place!.region)) origins.set(place!.region, place!.offset);
  }
  const regions = [...origins.keys()];
  function entry(buffer: Buffer): string {
    const { region, offset } = buffer.place!;
    const pointer = `a${regions.indexOf(region)}`;
    if (scope.isGlobal(buffer)) return `SPLAT(((double *)${pointer})[${offset}])`;
    const index = buffer.size === points ? " + p" : buffer.size === 1 ? "" : " + face";
    return `${pointer}[${offset - origins.get(region)!}${index}]`;
  }

  // What stays the same over the cell or a face is read before the loop over the points, while there are registers.
  const numbers = new Numbers();
  const perCell: string[] = [];
  const perFace: string[] = [];
  const kept = new Map<string, string>();
  function keep(value: string, declarations: string[]): string {
    if (!kept.has(value) && points > 1 && kept.size < scope.registers / 2) {
      kept.set(value, `c${kept.size}`);
      declarations.push(`V ${kept.get(value)} = ${value};`);
    }
    return kept.get(value) ?? value;
  }
  const statements = printFormula(formula, {
    number: (value) => keep(`SPLAT(k[${numbers.place(value)}])`, perCell),
    input(k) {
      const buffer = inputs[k];
      if (buffer.size === 1) return keep(entry(buffer), perCell);
      return buffer.size === points ? entry(buffer) : keep(entry(buffer), perFace);
    },
    output: (k) => entry(outputs[k]),
  });

  const atPoint = lines(`const long p = i + ${inner} * (face + ${count} * o);`, PREFETCH, statements);
  const body = lines(
    "Mask failed = {0};",
    perCell,
    repeat("face", count, perFace, repeat("o", points / (count * inner), repeat("i", inner, atPoint))),
    formula.guard === undefined ? "" : "if (any(failed)) *alarm = 1;",
  );
  const parameters = vectorParameters(regions.map((_, k) => `a${k}`));
  const isGlobal = (region: string) => scope.isGlobal({ size: 1, constant: false, place: { region, offset: 0 } });
  return {
    routine: {
      name: `map_${formula.nodes.length}_nodes`,
      body,
      constants: numbers.values,
      parameters,
      rounds: points,
      work: points * workOf(formula),
    },
    values: regions.map((region) => `(V *)${scope.pointer(region)} + ${isGlobal(region) ? 0 : origins.get(region)}`),
  };
}
