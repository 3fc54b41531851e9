/** How a back end should multiply by a small matrix, which it writes out entry by entry. */
import { type Mirror, reversal, suggestedMirrors } from "../algebra/mirrors.ts";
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

function withoutRoundOff(rows: Rows, share: number): Rows {
  const roundOff = share * largest(rows.flat());
  return rows.map((row) => row.map((x) => Math.abs(x) > roundOff ? x : 0));
}

/**
 * The matrix between the even and odd parts of its arguments, which take the first and the second place of each
 * mirrored pair. Half of its entries vanish if the points are symmetric (Solomonoff 1992).
 */
function folded(rows: Rows, mirror: Mirror): Rows {
  const byColumns = rows.map((row) =>
    row.map((x, k) => {
      const image = mirror.columns[k];
      return (row[image] + (k <= image ? x : -x)) / 2;
    })
  );
  return byColumns.map((row, i) => {
    const image = mirror.rows[i];
    return row.map((x, k) => (byColumns[image][k] + (i <= image ? x : -x)) / 2);
  });
}

const inPlace = (count: number) => times(count, (k) => k);

/** Each place with its image, or alone if it is its own. The pairs come first. */
function pairsOf(images: readonly number[]): number[][] {
  const groups = images.flatMap((image, k) => image < k ? [] : [[...new Set([k, image])]]);
  return groups.sort((a, b) => b.length - a.length);
}

/** Fills each tile with as many groups as fit. Without pairs, the tiles are made about equal. */
function tilesOf(groups: number[][], maxRows: number): number[][][] {
  const count = groups.flat().length;
  if (count === groups.length) return chunks(groups, Math.ceil(count / Math.ceil(count / maxRows)));
  const tiles: number[][][] = [];
  for (const group of groups) {
    const roomy = tiles.findLast((tile) => tile.flat().length + group.length <= maxRows);
    if (roomy) roomy.push(group);
    else tiles.push([group]);
  }
  return tiles;
}

/** A sum of products with small matrices. */
export interface SmallProduct {
  /** Whether each pair of mirrored arguments, and of mirrored results, goes through its sum and its difference. */
  readonly mirrored: boolean;
  /** The entries of each matrix. Those that are zero need no work. */
  readonly matrices: readonly Rows[];
  /** For each matrix, its columns: in mirrored pairs, or alone. */
  readonly columns: readonly (readonly (readonly number[])[])[];
  /** Groups of rows whose sums fit in the registers together. */
  readonly tiles: readonly (readonly (readonly number[])[])[];
}

/** Folding must leave at most this share of the work, to pay for its sums and differences. */
const WORTH_FOLDING = 0.65;

/** Some matrices, each folded by its mirror. */
interface Folding {
  readonly mirrors: readonly Mirror[];
  readonly matrices: readonly Rows[];
}

const workOf = (matrices: readonly Rows[]) => matrices.flat(2).filter((x) => x !== 0).length;

function foldingBy(mirrors: readonly Mirror[], entries: readonly Rows[], roundOff = 16 * Number.EPSILON): Folding {
  return { mirrors, matrices: entries.map((rows, k) => withoutRoundOff(folded(rows, mirrors[k]), roundOff)) };
}

/** The first of those that leave the least work. */
function cheapest(foldings: readonly Folding[]): Folding {
  return foldings.reduce((best, folding) => workOf(folding.matrices) < workOf(best.matrices) ? folding : best);
}

/** Functions that are each even or odd need no folding on their own side of a matrix, and it may even spoil them. */
function oneSidedFoldings(entries: readonly Rows[]): Folding[] {
  const height = entries[0].length;
  return [reversal(height), inPlace(height)].map((rows) => {
    const parts = entries.map((matrix) =>
      cheapest([inPlace, reversal].map((images) => foldingBy([{ rows, columns: images(matrix[0].length) }], [matrix])))
    );
    return { mirrors: parts.flatMap(({ mirrors }) => mirrors), matrices: parts.flatMap(({ matrices }) => matrices) };
  });
}

/**
 * Plans a chain of sweeps, for a back end that can keep `maxRows` sums in its registers. It folds one side or both along
 * a line, or by the reflections that a single matrix suggests.
 */
export function planSmallProduct(sweeps: readonly Sweep[], maxRows: number): SmallProduct {
  const entries = sweeps.map(({ matrix }) => matrix.toRows());
  const height = entries[0].length;
  const suggested = sweeps.length === 1 ? suggestedMirrors(sweeps[0].matrix) : [];
  const best = cheapest([
    ...oneSidedFoldings(entries),
    // The matrices of triangles and tetrahedra have been through an inverse, and have more round-off.
    ...suggested.map((mirror) => foldingBy([mirror], entries, 3e-14)),
  ]);
  const plain = foldingBy(
    sweeps.map(({ matrix }) => ({ rows: inPlace(height), columns: inPlace(matrix.columns) })),
    entries,
  );
  const mirrored = height > 1 && workOf(best.matrices) <= WORTH_FOLDING * workOf(plain.matrices);
  const { mirrors, matrices } = mirrored ? best : plain;
  const columns = mirrors.map((mirror) => pairsOf(mirror.columns));
  // Arguments that come alone leave a register free, which saves a short matrix a second tile.
  const spare = height === maxRows + 1 && columns.flat().every(({ length }) => length === 1) ? 1 : 0;
  return { mirrored, matrices, columns, tiles: tilesOf(pairsOf(mirrors[0].rows), maxRows + spare) };
}
