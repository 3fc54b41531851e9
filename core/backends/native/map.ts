/** Prints the loop that applies a formula to each entry. */
import type { Buffer, InstructionOf } from "../../program/program.ts";
import { printFormula, withFewerDivisions, workOf } from "./formula.ts";
import { addressOf, type Call, Numbers, PREFETCH, type Scope, vectorParameters } from "./routine.ts";
import { lines, repeat } from "./text.ts";

export function printMap(instruction: InstructionOf<"map">, scope: Scope): Call {
  const formula = withFewerDivisions(instruction.formula);
  const { inputs, outputs } = instruction;
  const points = [...inputs, ...outputs].reduce((most, { size }) => Math.max(most, size), 1);
  const { count, inner } = instruction.faces ?? { count: 1, inner: points };

  // The buffers of a region share a pointer, which saves registers. With one each, more calls can share a routine.
  const buffers = [...new Set([...inputs, ...outputs])];
  const originOf = (buffer: Buffer) =>
    scope.isLong ? buffer : buffers.find(({ place }) => place!.region === buffer.place!.region)!;
  const origins = [...new Set(buffers.map(originOf))];
  function entry(buffer: Buffer): string {
    const pointer = `a${origins.indexOf(originOf(buffer))}`;
    const offset = buffer.place!.offset - originOf(buffer).place!.offset;
    if (scope.isGlobal(buffer)) return `SPLAT(((double *)${pointer})[${offset}])`;
    return `${pointer}[${offset}${buffer.size === points ? " + p" : buffer.size === 1 ? "" : " + face"}]`;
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
  return {
    routine: {
      name: `map_${formula.nodes.length}_nodes`,
      body,
      constants: numbers.values,
      parameters: vectorParameters(origins.map((_, k) => `a${k}`)),
      rounds: points,
      work: points * workOf(formula),
    },
    addresses: origins.map((buffer) => addressOf(buffer, scope)),
  };
}
