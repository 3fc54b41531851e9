/** Reorders a pass so that products with the same matrix run together, and each entry of it is loaded once for all. */
import type { Sweep } from "../algebra/operator.ts";
import { memoized } from "../basics/lists.ts";
import { placeWarm } from "./placement.ts";
import { type Buffer, type Instruction, SCRATCH } from "./program.ts";
import { chainsOf } from "./small_products.ts";

/** One instruction, a chain of small products, or a batch of independent products with one sweep. */
export type Step = readonly Instruction[];

/** With more arrays than this, too few rows of a product fit in the registers. */
const MAX_BATCH = 4;

/** How many steps ahead a batch looks for members. Those from further off would only fill the cache. */
const REACH = 64;

function overlap(a: Buffer, b: Buffer): boolean {
  if (!a.place || !b.place) return a === b;
  return a.place.region === b.place.region && a.place.offset < b.place.offset + b.size &&
    b.place.offset < a.place.offset + a.size;
}

/** Whether one instruction writes what another reads or writes. The exchange may hold any table. */
function disturbs({ outputs }: Instruction, other: Instruction): boolean {
  const readsExchange = other.kind === "gather" || other.kind === "override";
  return outputs.some((y) =>
    readsExchange && y.place || other.inputs.some((x) => overlap(x, y)) || other.outputs.some((x) => overlap(x, y))
  );
}

function mustKeepOrder(first: Step, second: Step): boolean {
  return first.some((a) => second.some((b) => disturbs(a, b) || disturbs(b, a)));
}

function areAlike([a]: Step, [b]: Step): boolean {
  return a.kind === "product" && b.kind === "product" && a.sweep.matrix === b.sweep.matrix &&
    a.sweep.inner === b.sweep.inner && a.sweep.outer === b.sweep.outer;
}

/** Takes a batch from the front of `waiting`, and gives it after the steps that must run before its later members. */
function takeBatch(waiting: Step[]): Step[] {
  const candidates = [waiting[0]];
  // These must wait for a candidate, and so can be neither in the batch nor before it.
  const blocked: Step[] = [];
  const free: Step[] = [];
  for (const step of waiting.slice(1, REACH)) {
    if (step[0].kind === "while" || step[0].kind === "end") break;
    if ([...candidates, ...blocked].some((earlier) => mustKeepOrder(earlier, step))) blocked.push(step);
    else (areAlike(candidates[0], step) ? candidates : free).push(step);
  }
  // Six arrays go as three and three, not as four and two.
  const batch = candidates.slice(0, Math.ceil(candidates.length / Math.ceil(candidates.length / MAX_BATCH)));
  const needed = [...batch];
  const precedes = (a: Step, b: Step) => waiting.indexOf(a) < waiting.indexOf(b) && mustKeepOrder(a, b);
  for (const step of free.reverse()) if (needed.some((later) => precedes(step, later))) needed.push(step);
  const before = needed.slice(batch.length).reverse();
  for (const step of needed) waiting.splice(waiting.indexOf(step), 1);
  return [...before, batch.flat()];
}

/**
 * The steps of a pass, and the entries of scratch memory that they need. Products whose sweep `isWrittenOut` form
 * chains, and the others batches. Temporary buffers are replaced by copies with places that suit the new order.
 */
export function schedule(
  instructions: readonly Instruction[],
  isWrittenOut: (sweep: Sweep) => boolean,
): { steps: Step[]; scratch: number } {
  const unplaced = memoized((buffer: Buffer): Buffer =>
    buffer.place!.region === SCRATCH ? { size: buffer.size, constant: buffer.constant } : buffer
  );
  const copies = instructions.map((x) => ({ ...x, inputs: x.inputs.map(unplaced), outputs: x.outputs.map(unplaced) }));

  function batched(waiting: Step[]): Step[] {
    const steps: Step[] = [];
    while (waiting.length) {
      const [first] = waiting[0];
      if (first.kind === "product" && !isWrittenOut(first.sweep)) {
        const taken = takeBatch(waiting);
        steps.push(...batched(taken.slice(0, -1)), taken.at(-1)!);
      } else steps.push(waiting.shift()!);
    }
    return steps;
  }
  const steps = batched(chainsOf(copies, isWrittenOut));
  const merged = steps.map((step) => ({
    ...step[0],
    inputs: step.flatMap(({ inputs }) => inputs),
    outputs: step.flatMap(({ outputs }) => outputs),
  }));
  return { steps, scratch: placeWarm(merged) };
}
