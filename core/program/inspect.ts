/** Checks a program, and shows it as text. */
import { argumentSize, resultSize } from "../algebra/operator.ts";
import { sum } from "../basics/lists.ts";
import { type Buffer, CACHE, type Instruction, PREPARE, type Program, regionsOf, SCRATCH } from "./program.ts";

function nameOf({ place, size }: Buffer): string {
  return place ? `${place.region}[${place.offset}:${place.offset + size}]` : `unplaced[${size}]`;
}

function describeAction(instruction: Instruction): string {
  switch (instruction.kind) {
    case "product": {
      const { matrix, inner, outer } = instruction.sweep;
      return `${matrix.substitution ?? "product"} ${matrix.rows.length}×${matrix.columns}, ${inner * outer} lines`;
    }
    case "map":
      return `map of ${instruction.formula.nodes.length} nodes${
        instruction.formula.guard === undefined ? "" : ", guarded"
      }`;
    case "gather":
      return `gather by ${instruction.links} from ${instruction.first}`;
    case "override":
      return `override by list ${instruction.list}`;
    default:
      return instruction.kind;
  }
}

function describe(instruction: Instruction): string {
  const results = instruction.outputs.length ? `${instruction.outputs.map(nameOf).join(", ")} ← ` : "";
  return `${results}${describeAction(instruction)} (${instruction.inputs.map(nameOf).join(", ")})`;
}

/** The regions, and then each pass with an instruction to a line. */
export function dumpProgram({ regions, passes, scratch }: Program): string {
  return [
    ...regions.map(({ name, kind, size }) => `region ${name}: ${kind}, ${size}`),
    `region ${SCRATCH}: entries, ${scratch}`,
    ...passes.flatMap(({ name, instructions }) => [`pass ${name}`, ...instructions.map((x) => `  ${describe(x)}`)]),
  ].join("\n");
}

function sizesFit(instruction: Instruction): boolean {
  const inputs = instruction.inputs.map(({ size }) => size);
  const outputs = instruction.outputs.map(({ size }) => size);
  if (instruction.kind === "product") {
    const { sweep } = instruction;
    return inputs[0] === argumentSize(sweep) && [...inputs.slice(1), ...outputs].every((n) => n === resultSize(sweep));
  }
  if (instruction.kind !== "map") return outputs.every((size) => size === outputs[0]);
  const { formula, faces, whole } = instruction;
  if (whole) return sum(inputs) === formula.inputs && sum(outputs) === formula.outputs.length;
  const points = Math.max(...inputs, ...outputs);
  return inputs.length === formula.inputs && outputs.length === formula.outputs.length &&
    outputs.every((size) => size === points) && inputs.every((size) => [1, points, faces?.count].includes(size));
}

/** Throws if an instruction has buffers of the wrong size or outside their regions, or reads what is not written. */
export function validateProgram({ regions, passes, scratch }: Program): void {
  const sizes = new Map([...regions.map(({ name, size }) => [name, size] as const), [SCRATCH, scratch]]);
  // The buffer that each entry of the cache and of the scratch memory holds at present.
  const holders = new Map<string, Buffer[]>([[CACHE, []]]);

  function faultOf(instruction: Instruction, pass: string): string | undefined {
    const { inputs, outputs } = instruction;
    const buffers = [...inputs, ...outputs];
    if (buffers.some(({ place }) => !place)) return "a buffer has no place";
    if (regionsOf(instruction).some((name) => !sizes.has(name))) return "a region is unknown";
    if (buffers.some(({ place, size }) => place!.offset + size > sizes.get(place!.region)!)) {
      return "a buffer ends outside its region";
    }
    if (!sizesFit(instruction)) return "the sizes do not fit";
    if (pass !== PREPARE && outputs.some(({ constant }) => constant)) return "it changes a constant";
    for (const input of inputs) {
      const { region, offset } = input.place!;
      const held = holders.get(region)?.slice(offset, offset + input.size);
      if (held && held.filter((holder) => holder === input).length < input.size) {
        return `${nameOf(input)} is not yet written, or has been overwritten`;
      }
    }
  }

  for (const { name, instructions } of passes) {
    holders.set(SCRATCH, []);
    let inLoop = false;
    instructions.forEach((instruction, n) => {
      const { kind, outputs } = instruction;
      const nests = kind === "while" ? inLoop : kind === "end" && !inLoop;
      inLoop = kind === "while" || inLoop && kind !== "end";
      const unclosed = inLoop && n === instructions.length - 1;
      const fault = nests || unclosed ? "its loop is nested or not closed" : faultOf(instruction, name);
      if (fault) throw new Error(`In pass "${name}", instruction ${n} is wrong: ${fault}. ${describe(instruction)}`);
      for (const output of outputs) {
        const held = holders.get(output.place!.region);
        for (let i = 0; held && i < output.size; i++) held[output.place!.offset + i] = output;
      }
    });
  }
}
