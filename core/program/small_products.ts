/** How a back end should multiply by a small matrix, which it writes out entry by entry. */
import type { Sweep } from "../algebra/operator.ts";
import { chunks, largest, times } from "../basics/lists.ts";
import type { Instruction } from "./program.ts";

/** A matrix with more entries than this is walked in loops, to keep the code within the processor's caches. */
const MAX_ENTRIES = 1000;

export type Rows = readonly (readonly number[])[];

/** Whether a sweep's matrix is small and dense, or merely picks some entries. */
export function isSmall({ matrix: { rows, columns, substitution } }: Sweep): boolean {
  if (substitution || rows.length > MAX_ENTRIES) return false;
  if (rows.every(({ values }) => values.length === 1)) return true;
  return rows.length * columns <= MAX_ENTRIES && rows.every(({ values }) => values.length === columns);
}

/** Whether two sweeps are worth adding up in registers: they run along the same axis of a tensor cell. */
function canChain(a: Sweep, b: Sweep): boolean {
  return a.inner === b.inner && a.outer === b.outer && a.inner * a.outer > 1;
}

/** The instructions one by one, except that products which can keep their sum in registers stay together. */
export function chainsOf(instructions: readonly Instruction[], isWrittenOut = isSmall): Instruction[][] {
  const chains: Instruction[][] = [];
  for (const next of instructions) {
    const [first] = chains.at(-1) ?? [];
    const joins = first?.kind === "product" && next.kind === "product" && canChain(first.sweep, next.sweep) &&
      next.inputs[1] === first.outputs[0] && next.outputs[0] === first.outputs[0] &&
      isWrittenOut(first.sweep) && isWrittenOut(next.sweep);
    if (joins) chains.at(-1)!.push(next);
    else chains.push([next]);
  }
  return chains;
}

function withoutRoundOff(rows: Rows): Rows {
  const roundOff = 16 * Number.EPSILON * largest(rows.flat());
  return rows.map((row) => row.map((x) => Math.abs(x) > roundOff ? x : 0));
}

/**
 * The matrix between the even and odd parts of its arguments, which take the places `k` and `n − 1 − k`. Half of its
 * entries vanish if the points are symmetric (Solomonoff 1992).
 */
function folded(rows: Rows): Rows {
  const fold = (values: readonly number[]) =>
    values.map((x, k) => {
      const mirror = values.length - 1 - k;
      return (values[mirror] + (k <= mirror ? x : -x)) / 2;
    });
  const columns = rows[0].map((_, k) => fold(rows.map((row) => row[k])));
  return rows.map((_, i) => fold(columns.map((column) => column[i])));
}

/** The places from 0 to `count`: each alone, or with its mirror image. */
export function groupsOf(count: number, mirrored: boolean): number[][] {
  return mirrored ? times(Math.ceil(count / 2), (k) => [...new Set([k, count - 1 - k])]) : times(count, (k) => [k]);
}

function tilesOf(count: number, mirrored: boolean, maxRows: number): number[][][] {
  const groups = groupsOf(count, mirrored);
  if (!mirrored) return chunks(groups, Math.ceil(count / Math.ceil(count / maxRows)));
  const tiles = chunks(groups, Math.floor(maxRows / 2));
  const lastTwo = tiles.slice(-2).flat();
  return lastTwo.flat().length <= maxRows ? [...tiles.slice(0, -2), lastTwo] : tiles;
}

/** A sum of products with small matrices. */
export interface SmallProduct {
  /** Whether each pair of mirrored arguments, and of mirrored results, goes through its sum and its difference. */
  readonly mirrored: boolean;
  /** The entries of each matrix. Those that are zero need no work. */
  readonly matrices: readonly Rows[];
  /** Groups of rows whose sums fit in the registers together. */
  readonly tiles: readonly (readonly (readonly number[])[])[];
}

/** Plans a chain of sweeps, for a back end that can keep `maxRows` sums in its registers. */
export function planSmallProduct(sweeps: readonly Sweep[], maxRows: number): SmallProduct {
  const entries = sweeps.map(({ matrix }) => matrix.toRows());
  const plain = entries.map(withoutRoundOff);
  const evenAndOdd = entries.map(folded).map(withoutRoundOff);
  const work = (matrices: Rows[]) => matrices.flat(2).filter((x) => x !== 0).length;
  const height = entries[0].length;
  const mirrored = height > 1 && work(evenAndOdd) <= 0.6 * work(plain);
  return { mirrored, matrices: mirrored ? evenAndOdd : plain, tiles: tilesOf(height, mirrored, maxRows) };
}
