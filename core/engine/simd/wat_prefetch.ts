/**
 * WebAssembly cannot prefetch, so a pass reads one word from each cache line of the next block. The misses then overlap,
 * where each kernel would wait for its own in turn.
 */
import { times } from "../../lists.ts";
import { type Instruction, type Program, REGIONS } from "./program.ts";
import { get, plus, set } from "./wat_text.ts";

const LINE = 64;

/** A block with more lines than this has runs long enough for the processor's own prefetcher. */
const MAX_LINES = 512;

/** Statements that need the local `seen`, and the address of each region. */
export function printPrefetch(instructions: readonly Instruction[], strides: Program["strides"]): string[] {
  const used = new Set(instructions.flatMap(({ kind, inputs }) => [
    kind === "gather" && "neighbours",
    ...inputs.map((buffer) => buffer?.place?.region),
  ]));
  const lines = REGIONS.filter((region) => used.has(region)).flatMap((region) => {
    const count = Math.ceil((strides[region] ?? 0) / LINE);
    return times(count, (k) => ({ share: k / count, address: plus(region, k * LINE) }));
  });
  if (lines.length > MAX_LINES) return [];
  // The regions take turns, so that all of them stream at once. The sum is stored so that the reads are not dropped.
  const reads = lines.sort((a, b) => a.share - b.share).map(({ address }) => `(i32.load ${address})`);
  const keep = `(i32.store ${get("scratch")} ${get("seen")})`;
  return [...reads.map((read) => set("seen", `(i32.add ${get("seen")} ${read})`)), keep];
}
