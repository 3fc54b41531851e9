/** Drops unused work, moves constant work to the `prepare` pass, and finds every buffer a place. */
import { type Buffer, ENTRY, type Instruction, type Program } from "./program.ts";

function buffersOf({ inputs, outputs }: Instruction): Buffer[] {
  return [...inputs, ...outputs].filter((buffer) => buffer !== undefined);
}

function withoutDeadCode(instructions: readonly Instruction[]): Instruction[] {
  const needed = new Set<Buffer | undefined>();
  let inLoop = false;
  return instructions.toReversed().filter((instruction) => {
    inLoop ||= instruction.kind === "end";
    const guards = "formula" in instruction && instruction.formula.guard !== undefined;
    const live = inLoop || guards || instruction.outputs.some((buffer) => buffer.place || needed.has(buffer));
    if (live) instruction.inputs.forEach((buffer) => needed.add(buffer));
    inLoop &&= instruction.kind !== "while";
    return live;
  }).reverse();
}

/** Gives each temporary buffer the lowest free place in the scratch memory, and returns the bytes used. */
function allocate(instructions: readonly Instruction[]): number {
  const first = new Map<Buffer, number>(), last = new Map<Buffer, number>();
  let loopStart = Infinity;
  instructions.forEach((instruction, n) => {
    if (instruction.kind === "while") loopStart = n;
    for (const buffer of buffersOf(instruction).filter(({ place }) => !place)) {
      if (!first.has(buffer)) first.set(buffer, n);
      last.set(buffer, n);
    }
    if (instruction.kind !== "end") return;
    // What a loop uses from before it must last through every round.
    for (const [buffer, used] of last) if (first.get(buffer)! < loopStart && used >= loopStart) last.set(buffer, n);
  });

  let live: Buffer[] = [], bytes = 0;
  for (const [buffer, n] of first) {
    live = live.filter((other) => last.get(other)! >= n).sort((a, b) => a.place!.offset - b.place!.offset);
    let offset = 0;
    for (const { place, size } of live) {
      if (place!.offset - offset >= buffer.size * ENTRY) break;
      offset = place!.offset + size * ENTRY;
    }
    buffer.place = { region: "scratch", offset };
    live.push(buffer);
    bytes = Math.max(bytes, offset + buffer.size * ENTRY);
  }
  return bytes;
}

export function link(
  kernels: readonly [traces: Instruction[], update: Instruction[]],
  strides: Program["strides"],
): Program {
  const isConstant = ({ outputs }: Instruction) => outputs.length > 0 && outputs.every(({ constant }) => constant);
  const live = kernels.map(withoutDeadCode), prepare = live.flat().filter(isConstant);
  const [traces, update] = live.map((instructions) => instructions.filter((instruction) => !isConstant(instruction)));
  let cache = 0;
  for (const buffer of [...traces, ...update].flatMap(buffersOf)) {
    if (!buffer.constant || buffer.place) continue;
    buffer.place = { region: "cache", offset: cache };
    cache += buffer.size * ENTRY;
  }
  const scratchBytes = Math.max(...[prepare, traces, update].map(allocate));
  return { passes: { prepare, traces, update }, strides: { ...strides, cache }, scratchBytes };
}
