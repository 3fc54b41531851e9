/** Drops unused work, moves constant work to the `prepare` pass, and finds every buffer a place. */
import {
  type Buffer,
  CACHE,
  type Instruction,
  type Pass,
  PREPARE,
  type Program,
  type Region,
  regionsOf,
  SCRATCH,
} from "./program.ts";

function buffersOf({ inputs, outputs }: Instruction): Buffer[] {
  return [...inputs, ...outputs];
}

function withoutDeadCode(instructions: readonly Instruction[]): Instruction[] {
  const needed = new Set<Buffer>();
  let inLoop = false;
  return instructions.toReversed().filter((instruction) => {
    inLoop ||= instruction.kind === "end";
    const guards = instruction.kind === "map" && instruction.formula.guard !== undefined;
    const live = inLoop || guards || instruction.outputs.some((buffer) => buffer.place || needed.has(buffer));
    if (live) instruction.inputs.forEach((buffer) => needed.add(buffer));
    inLoop &&= instruction.kind !== "while";
    return live;
  }).reverse();
}

/** The first and the last instruction that need each temporary buffer. */
export function lifetimes(instructions: readonly Instruction[]): Map<Buffer, { first: number; last: number }> {
  const spans = new Map<Buffer, { first: number; last: number }>();
  let loopStart = Infinity;
  instructions.forEach((instruction, n) => {
    if (instruction.kind === "while") loopStart = n;
    for (const buffer of buffersOf(instruction).filter(({ place }) => !place)) {
      spans.set(buffer, { first: spans.get(buffer)?.first ?? n, last: n });
    }
    if (instruction.kind !== "end") return;
    // What a loop uses from before it must last through every round.
    for (const span of spans.values()) if (span.first < loopStart && span.last >= loopStart) span.last = n;
  });
  return spans;
}

/** Gives each temporary buffer the lowest free place in the scratch memory, and returns the entries used. */
function allocate(instructions: readonly Instruction[]): number {
  const spans = lifetimes(instructions);
  let live: Buffer[] = [];
  let used = 0;
  for (const [buffer, { first }] of spans) {
    live = live.filter((other) => spans.get(other)!.last >= first).sort((a, b) => a.place!.offset - b.place!.offset);
    let offset = 0;
    for (const { place, size } of live) {
      if (place!.offset - offset >= buffer.size) break;
      offset = place!.offset + size;
    }
    buffer.place = { region: SCRATCH, offset };
    live.push(buffer);
    used = Math.max(used, offset + buffer.size);
  }
  return used;
}

function isConstant({ inputs, outputs }: Instruction): boolean {
  // A guard may have no output, and then its inputs decide.
  const deciding = outputs.length ? outputs : inputs;
  return deciding.length > 0 && deciding.every(({ constant }) => constant);
}

/** The program keeps only those of the `regions` that it uses. */
export function link(recorded: readonly Pass[], regions: readonly Region[]): Program {
  const live = recorded.map(({ instructions }) => withoutDeadCode(instructions));
  const staged = recorded.map(({ name }, k) => ({ name, instructions: live[k].filter((step) => !isConstant(step)) }));
  let cached = 0;
  for (const buffer of staged.flatMap(({ instructions }) => instructions.flatMap(buffersOf))) {
    if (!buffer.constant || buffer.place) continue;
    buffer.place = { region: CACHE, offset: cached };
    cached += buffer.size;
  }
  const passes = [{ name: PREPARE, instructions: live.flat().filter(isConstant) }, ...staged];
  const scratch = Math.max(...passes.map(({ instructions }) => allocate(instructions)));
  const used = new Set(passes.flatMap(({ instructions }) => instructions.flatMap(regionsOf)));
  const cache: Region = { name: CACHE, kind: "entries", size: cached };
  return { regions: [...regions, cache].filter(({ name }) => used.has(name)), passes, scratch };
}
