/**
 * Spreads the fetching of the next block over the work on this one. Left alone, the processor would wait for memory in
 * the routines that first touch a table, and leave memory idle in all the others.
 */
import { sum } from "../../basics/lists.ts";
import { blockBytes, type Instruction, type Region, SCRATCH } from "../../program/program.ts";
import { type Call, PREFETCH, type Routine } from "./routine.ts";

const LINE = 64;

/** Two blocks with this many bytes for each cell still fit in a second-level cache, beside the scratch memory. */
const MAX_BYTES_PER_CELL = 48 * 1024;

/** A processor has only so many misses under way, and a longer burst would make it wait. */
const MAX_LINES_A_ROUND = 24;

/** Some bytes of the next block, counted from the start of this block's piece of a region. */
interface Stream {
  readonly region: string;
  readonly offset: number;
  readonly lines: number;
}

/** What one call fetches: from `offset` on, `lines` in each of its rounds. */
type Share = Stream;

/** The parts of the next block that some instructions touch, in the order in which they do. */
export function streamsOf(instructions: readonly Instruction[], regions: readonly Region[], lanes: number): Stream[] {
  const spans = new Map<string, [number, number]>();
  function touch(region: string, first: number, size: number): void {
    const [from, to] = spans.get(region) ?? [Infinity, 0];
    spans.set(region, [Math.min(from, first), Math.max(to, first + size)]);
  }
  for (const instruction of instructions) {
    const { inputs, outputs } = instruction;
    if (instruction.kind === "gather") touch(instruction.links, instruction.first, outputs[0].size);
    for (const { place, size } of [...inputs, ...outputs]) touch(place!.region, place!.offset, size);
  }
  const streams = [...spans].flatMap(([name, [from, to]]) => {
    const region = regions.find((region) => region.name === name);
    if (!region || region.kind === "global") return [];
    const bytes = (size: number) => blockBytes({ ...region, size }, lanes);
    return { region: name, offset: bytes(region.size + from), lines: Math.ceil(bytes(to - from) / LINE) };
  });
  return LINE * sum(streams.map(({ lines }) => lines)) <= MAX_BYTES_PER_CELL * lanes ? streams : [];
}

/** A short pass has too few calls for all its streams. The longest streams then go to the calls with the most work. */
function longestFirst(streams: readonly Stream[], routines: readonly Routine[]): (Share | undefined)[] {
  const byLength = streams.toSorted((a, b) => b.lines - a.lines);
  const byWork = [...routines.keys()].filter((k) => routines[k].rounds).sort((a, b) =>
    routines[b].work - routines[a].work
  );
  return routines.map(({ rounds }, k) => {
    const stream = byLength[byWork.indexOf(k)];
    return stream && { ...stream, lines: Math.min(MAX_LINES_A_ROUND, Math.ceil(stream.lines / rounds)) };
  });
}

/** Deals the streams out to the calls of some routines, in proportion to their work. A call fetches from one stream. */
export function shareOut(streams: readonly Stream[], routines: readonly Routine[]): (Share | undefined)[] {
  if (streams.length > routines.length) return longestFirst(streams, routines);
  const evenRate = sum(streams.map(({ lines }) => lines)) / sum(routines.map(({ work }) => work));
  // What a call fetches beyond the end of its stream is lost to the others, so the even rate may not be enough.
  for (let rate = evenRate;; rate *= 1.1) {
    const left = [...streams];
    const shares = routines.map(({ rounds, work }) => {
      if (!left.length || !rounds) return undefined;
      const { region, offset, lines: wanted } = left[0];
      const lines = Math.min(MAX_LINES_A_ROUND, Math.ceil(Math.min(rate * work, wanted) / rounds));
      const fetched = lines * rounds;
      if (fetched >= wanted) left.shift();
      else left[0] = { region, offset: offset + LINE * fetched, lines: wanted - fetched };
      return { region, offset, lines };
    });
    if (!left.length || !(rate < 3 * evenRate)) return shares;
  }
}

/** A round with this much work does not notice a loop over its prefetches, with which all its calls share a routine. */
const LONG_ROUND = 150;

/** A call that also fetches its share. */
export function withPrefetch({ routine, addresses }: Call, share: Share | undefined): Call {
  const hasLongRounds = routine.rounds > 0 && routine.work >= LONG_ROUND * routine.rounds;
  if (!share && !hasLongRounds) return { routine, addresses };
  const { region, offset, lines } = share ?? { region: SCRATCH, offset: 0, lines: 0 };
  // It asks for the second-level cache, since the first is needed for the work at hand.
  const fetch = `__builtin_prefetch(ahead, 0, 2); ahead += ${LINE};`;
  const fetches = hasLongRounds ? `ROLLED for (long n = count; n; n--) { ${fetch} }` : fetch.repeat(lines);
  const body = routine.body.replaceAll(PREFETCH, fetches);
  return {
    routine: { ...routine, body, parameters: { ...routine.parameters, ahead: "char *" } },
    addresses: [...addresses, { region, bytes: offset }],
    count: lines,
  };
}
