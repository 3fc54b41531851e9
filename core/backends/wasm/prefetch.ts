/**
 * WebAssembly cannot prefetch, so a pass reads one word from each cache line of the next block. The misses then overlap,
 * where each kernel would wait for its own in turn.
 */
import { times } from "../../basics/lists.ts";
import { blockBytes, type Instruction, type Region, SCRATCH } from "../../program/program.ts";
import { get, LANES, plus, set } from "./text.ts";

const LINE = 64;

/** A block with more lines than this has runs long enough for the processor's own prefetcher. */
const MAX_LINES = 512;

/** Statements that need the local `seen`, and the address of each region in the local that `pointer` names. */
export function printPrefetch(
  instructions: readonly Instruction[],
  regions: readonly Region[],
  pointer: (region: string) => string,
): string[] {
  const read = new Set(instructions.flatMap((instruction) => [
    ...instruction.kind === "gather" ? [instruction.links] : [],
    ...instruction.inputs.map(({ place }) => place!.region),
  ]));
  const lines = regions.filter(({ name }) => read.has(name)).flatMap((region) => {
    const count = Math.ceil(blockBytes(region, LANES) / LINE);
    return times(count, (k) => ({ share: k / count, address: plus(pointer(region.name), k * LINE) }));
  });
  if (lines.length > MAX_LINES) return [];
  // The regions take turns, so that all of them stream at once. The sum is stored so that the reads are not dropped.
  const reads = lines.sort((a, b) => a.share - b.share).map(({ address }) => `(i32.load ${address})`);
  const keep = `(i32.store ${get(pointer(SCRATCH))} ${get("seen")})`;
  return [...reads.map((read) => set("seen", `(i32.add ${get("seen")} ${read})`)), keep];
}
