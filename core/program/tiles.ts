/** Cuts a large or banded matrix into tiles whose sums fit in registers, for a back end to walk in loops. */
import type { BandMatrix } from "../algebra/band_matrix.ts";
import { chunks, sum, times } from "../basics/lists.ts";

/** A rectangle of a matrix. */
export interface Tile {
  readonly firstRow: number;
  readonly firstColumn: number;
  /** Its entries, column by column. */
  readonly entries: readonly number[];
}

/** Tiles of one shape, in the order in which they must be applied. */
export interface TileRun {
  readonly rows: number;
  readonly columns: number;
  readonly tiles: readonly Tile[];
}

/** The first column that some rows use, and the one after their last. */
function span(matrix: BandMatrix, rows: readonly number[]): [number, number] {
  const used = rows.map((i) => matrix.rows[i]).filter(({ values }) => values.length);
  return [
    Math.min(...used.map(({ first }) => first)),
    Math.max(...used.map(({ first, values }) => first + values.length)),
  ];
}

function widthOf(matrix: BandMatrix, run: number[][]): number {
  return run.map((rows) => span(matrix, rows)).reduce((most, [from, to]) => Math.max(most, to - from), 1);
}

/** The cheapest tiling: runs of tiles of one height, each tile as a list of rows. */
function cut(matrix: BandMatrix, inPlace: boolean, maxRows: number): number[][][] {
  const all = [...matrix.rows.keys()];
  const isNeeded = (i: number) => !inPlace || matrix.rows[i].values.length > 0;
  const rows = all.slice(all.findIndex(isNeeded), all.findLastIndex(isNeeded) + 1);
  if (matrix.substitution) return [chunks(matrix.substitution === "forward" ? rows : rows.reverse(), 1)];
  const tilings = times(maxRows, (k) => [...Map.groupBy(chunks(rows, maxRows - k), ({ length }) => length).values()]);
  // A column costs a cycle per row, but no less than the loads and the latency of a few rows.
  const cost = (runs: number[][][]) =>
    sum(runs.map((run) => 8 + run.length * (widthOf(matrix, run) * Math.max(run[0].length + 0.5, 3) + 3)));
  return tilings.reduce((best, runs) => cost(runs) < cost(best) ? runs : best);
}

/** A product that adds to its result `inPlace` can leave out rows of zeros. */
export function tileMatrix(matrix: BandMatrix, inPlace: boolean, maxRows: number): TileRun[] {
  return cut(matrix, inPlace, maxRows).map((run) => {
    const columns = widthOf(matrix, run);
    const tiles = run.map((rows) => {
      const firstColumn = Math.min(span(matrix, rows)[0], matrix.columns - columns);
      const entries = times(columns, (k) => rows.map((i) => matrix.get(i, firstColumn + k))).flat();
      return { firstRow: rows[0], firstColumn, entries };
    });
    return { rows: run[0].length, columns, tiles };
  });
}
