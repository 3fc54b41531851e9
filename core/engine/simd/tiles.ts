/** Cuts a matrix into tiles whose sums fit in registers, and stores the tables that the kernels read. */
import type { BandMatrix, Row } from "../../algebra/band_matrix.ts";
import { chunks, sum, times } from "../../lists.ts";

/** With two vectors per row, this many rows leave registers for the operands. */
export const MAX_ROWS = 5;

/** Tiles of one shape. Each is stored as its first column and first row in 32 bits, then its entries by column. */
export interface Tiles {
  readonly rows: number;
  readonly columns: number;
  /** The first column and first row of each. */
  readonly corners: readonly (readonly [number, number])[];
  readonly address: number;
}

export function tileBytes({ rows, columns }: Tiles): number {
  return 8 + 8 * rows * columns;
}

/** The numbers that a program reads and never changes. */
export class Constants {
  readonly #words: number[] = [];
  /** The words that hold two integers instead of a number. */
  readonly #headers = new Map<number, readonly [number, number]>();
  readonly #numbers = new Map<number, number>();
  readonly #tiles = [false, true].map(() => new Map<BandMatrix, Tiles[]>());

  constructor(readonly address: number) {}

  /** The address of a number. */
  number(value: number): number {
    if (!this.#numbers.has(value)) this.#numbers.set(value, this.address + 8 * (this.#words.push(value) - 1));
    return this.#numbers.get(value)!;
  }

  /** `inPlace` allows it to leave out rows of zeros. */
  tiles(matrix: BandMatrix, inPlace: boolean): Tiles[] {
    const known = this.#tiles[+inPlace];
    if (!known.has(matrix)) known.set(matrix, cut(matrix, inPlace).map((run) => this.#store(matrix, run)));
    return known.get(matrix)!;
  }

  #store(matrix: BandMatrix, run: number[][]): Tiles {
    const columns = widthOf(matrix, run), address = this.address + 8 * this.#words.length;
    const corners = run.map((rows) => {
      const first = Math.min(span(rows.map((i) => matrix.rows[i]))[0], matrix.columns - columns),
        corner = [first, rows[0]] as const;
      this.#headers.set(this.#words.push(0) - 1, corner);
      for (let k = 0; k < columns; k++) for (const i of rows) this.#words.push(matrix.get(i, first + k));
      return corner;
    });
    return { rows: run[0].length, columns, corners, address };
  }

  bytes(): Uint8Array {
    const { buffer } = Float64Array.from(this.#words), integers = new Int32Array(buffer);
    for (const [word, header] of this.#headers) integers.set(header, 2 * word);
    return new Uint8Array(buffer);
  }
}

/** The first column that some rows use, and the one after their last. */
function span(rows: readonly Row[]): [number, number] {
  const used = rows.filter(({ values }) => values.length);
  return [
    Math.min(...used.map(({ first }) => first)),
    Math.max(...used.map(({ first, values }) => first + values.length)),
  ];
}

function widthOf(matrix: BandMatrix, run: number[][]): number {
  return run.map((rows) => span(rows.map((i) => matrix.rows[i]))).reduce(
    (most, [from, to]) => Math.max(most, to - from),
    1,
  );
}

/** The cheapest tiling: runs of tiles of one height, each tile as a list of rows. */
function cut(matrix: BandMatrix, inPlace: boolean): number[][][] {
  const all = [...matrix.rows.keys()], filled = (i: number) => !inPlace || matrix.rows[i].values.length > 0;
  const rows = all.slice(all.findIndex(filled), all.findLastIndex(filled) + 1);
  if (matrix.substitution) return [chunks(matrix.substitution === "forward" ? rows : rows.reverse(), 1)];
  const tilings = times(MAX_ROWS, (k) => [...Map.groupBy(chunks(rows, MAX_ROWS - k), ({ length }) => length).values()]);
  // A column costs a cycle per row, but no less than the loads and the latency of a few rows.
  const cost = (runs: number[][][]) =>
    sum(runs.map((run) => 8 + run.length * (widthOf(matrix, run) * Math.max(run[0].length + 0.5, 3) + 3)));
  return tilings.reduce((best, runs) => cost(runs) < cost(best) ? runs : best);
}
