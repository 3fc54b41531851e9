/** Places temporary buffers where the cache has been last, so that writing them fetches nothing. */
import { lifetimes } from "./link.ts";
import { type Buffer, type Instruction, SCRATCH } from "./program.ts";

/** The inputs of a map that it has read at a point by the time that it writes an output there. */
function readBefore(instruction: Instruction, output: Buffer): Buffer[] {
  if (instruction.kind !== "map" || instruction.whole) return [];
  const { formula: { nodes, outputs }, inputs } = instruction;
  const written = outputs[instruction.outputs.indexOf(output)];
  const unread = nodes.slice(written + 1).flatMap(({ operation, value }) => operation === "input" ? inputs[value] : []);
  return inputs.filter((input) => input.size === output.size && !unread.includes(input));
}

/** Gives each buffer without a place one in the scratch memory, and returns the entries used. */
export function placeWarm(instructions: readonly Instruction[]): number {
  const spans = lifetimes(instructions);
  let live: Buffer[] = [];
  /** The starts of the buffers that are no longer needed, the latest first. */
  let freed: number[] = [];
  let used = 0;
  const startOf = ({ place }: Buffer) => place!.offset;
  for (const [buffer, { first }] of spans) {
    const lastUse = (other: Buffer) => spans.get(other)?.last;
    const dead = live.filter((other) => lastUse(other)! < first).sort((a, b) => lastUse(b)! - lastUse(a)!);
    freed = [...new Set([...dead.map(startOf), ...freed])];
    live = live.filter((other) => !dead.includes(other));
    const replaced = readBefore(instructions[first], buffer).find((x) => lastUse(x) === first && live.includes(x));
    live = live.filter((other) => other !== replaced);
    const isFree = (start: number) =>
      live.every((other) => start + buffer.size <= startOf(other) || startOf(other) + other.size <= start);
    const gaps = [0, ...live.map((other) => startOf(other) + other.size).sort((a, b) => a - b)];
    const warm = freed.filter((start) => start + buffer.size <= used);
    const offset = replaced ? startOf(replaced) : [...warm, ...gaps].find(isFree)!;
    buffer.place = { region: SCRATCH, offset };
    live.push(buffer);
    used = Math.max(used, offset + buffer.size);
  }
  return used;
}
