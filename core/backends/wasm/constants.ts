/** The numbers that a module reads and never changes. */
import type { BandMatrix } from "../../algebra/band_matrix.ts";
import { tileMatrix, type TileRun } from "../../program/tiles.ts";
import { MAX_ROWS } from "./text.ts";

/** Each tile is stored as its first column and first row in 32 bits, and then its entries. */
export interface StoredTiles extends TileRun {
  readonly address: number;
}

export function tileBytes({ rows, columns }: TileRun): number {
  return 8 + 8 * rows * columns;
}

export class Constants {
  readonly #words: number[] = [];
  /** The words that hold two integers instead of a number. */
  readonly #headers = new Map<number, readonly [number, number]>();
  readonly #numbers = new Map<number, number>();
  readonly #tiles = [false, true].map(() => new Map<BandMatrix, StoredTiles[]>());

  constructor(readonly address: number) {}

  /** The address of a number. */
  number(value: number): number {
    if (!this.#numbers.has(value)) this.#numbers.set(value, this.address + 8 * (this.#words.push(value) - 1));
    return this.#numbers.get(value)!;
  }

  tiles(matrix: BandMatrix, inPlace: boolean): StoredTiles[] {
    const known = this.#tiles[+inPlace];
    if (!known.has(matrix)) known.set(matrix, tileMatrix(matrix, inPlace, MAX_ROWS).map((run) => this.#store(run)));
    return known.get(matrix)!;
  }

  #store(run: TileRun): StoredTiles {
    const address = this.address + 8 * this.#words.length;
    for (const { firstColumn, firstRow, entries } of run.tiles) {
      this.#headers.set(this.#words.push(0) - 1, [firstColumn, firstRow]);
      for (const entry of entries) this.#words.push(entry);
    }
    return { ...run, address };
  }

  bytes(): Uint8Array {
    const { buffer } = Float64Array.from(this.#words);
    const integers = new Int32Array(buffer);
    for (const [word, header] of this.#headers) integers.set(header, 2 * word);
    return new Uint8Array(buffer);
  }
}
