/** The arrays of a run. Both engines keep them in the same order: blocks of cells, with one cell in each lane. */
import type { Workspace } from "../algebra/workspace.ts";
import type { Element } from "../element/element.ts";
import { sum, times } from "../lists.ts";

/** The number of cells in a block. */
export const LANES = 4;

/** What 32-bit WebAssembly can address, less one page so that an end address fits too. */
export const MAX_BYTES = 2 ** 32 - 2 ** 16;

export function requireFit(bytes: number): void {
  if (bytes <= MAX_BYTES) return;
  throw new Error(
    `The problem is too large: it needs at least ${(bytes / 2 ** 30).toPrecision(3)} GiB, and the limit is 4 GiB, ` +
      "which is what WebAssembly can address. Use fewer cells or a lower degree",
  );
}

/** Some arrays of `size` numbers for each cell of a group, ordered by block, array, entry and lane. */
export class CellTable<T extends Float64Array | Int32Array = Float64Array> {
  constructor(readonly data: T, readonly cells: number, readonly arrays: number, readonly size: number) {}

  /** Where a cell's array starts. Its entries are `LANES` apart. */
  index(cell: number, array = 0): number {
    const lane = cell % LANES;
    return ((cell - lane) * this.arrays + array * LANES) * this.size + lane;
  }

  read(work: Workspace, cell: number): Float64Array[] {
    return times(this.arrays, (array) => {
      const values = work.take(this.size), start = this.index(cell, array);
      for (let i = 0; i < values.length; i++) values[i] = this.data[start + i * LANES];
      return values;
    });
  }

  write(cell: number, arrays: readonly ArrayLike<number>[], first = 0): void {
    arrays.forEach((values, array) => {
      const start = this.index(cell, first + array);
      for (let i = 0; i < values.length; i++) this.data[start + i * LANES] = values[i];
    });
  }

  /** Like `write`, but the last cell also fills the spare lanes of its block, so that they hold a valid cell. */
  writePadded(cell: number, arrays: readonly ArrayLike<number>[], first = 0): void {
    do this.write(cell++, arrays, first); while (cell >= this.cells && cell % LANES);
  }
}

/** Cells that share an element. */
export interface Cells {
  readonly element: Element;
  readonly count: number;
}

/** Cells with their arrays. */
export interface Group extends Cells {
  readonly U: CellTable;
  readonly J: CellTable;
  /** The parts of the residual. */
  readonly dU: CellTable;
  readonly dJ: CellTable;
  readonly q: CellTable;
  /** `q` at the face points. It has the same size in every group. */
  readonly traces: CellTable;
  /** For each face point, the place of the neighbour's first field in `Storage.traces`; its own on a boundary. */
  readonly neighbours: CellTable<Int32Array>;
  /** What the motion needs to place the cell. */
  readonly geometry: CellTable;
}

export interface Storage {
  readonly groups: readonly Group[];
  /** Every group's `U`, then every group's `J`. */
  readonly state: Float64Array;
  readonly residual: Float64Array;
  /** The part of `state` that is `U`. */
  readonly U: Float64Array;
  readonly traces: Float64Array;
  /** The motion's numbers that are the same in every cell. */
  readonly factors: CellTable;
  readonly boundaryData: Float64Array;
}

/** How many of each kind of array a run has. */
export interface Needs {
  readonly cells: readonly Cells[];
  readonly fields: number;
  readonly geometry: number;
  readonly factors: number;
  readonly boundaryData: number;
}

export function blocksOf(cells: number): number {
  return Math.ceil(cells / LANES);
}

/** Measures the storage, and can then lay it out in a zeroed buffer. */
export function planStorage(needs: Needs): { bytes: number; place(buffer: ArrayBufferLike, start: number): Storage } {
  const { cells, fields } = needs, facePoints = Math.max(...cells.map(({ element }) => element.facePoints));
  let bytes = 0;
  /** Reserves a table for each group, one after another. */
  function reserve(arrays: number, { size = 0, width = 8, counts = cells.map(({ count }) => count) } = {}) {
    const sizes = counts.map((_, g) => size || cells[g].element.size);
    const lengths = counts.map((count, g) => blocksOf(count) * LANES * arrays * sizes[g]), offset = bytes;
    bytes += sum(lengths) * width;
    const table = <T extends Float64Array | Int32Array>(all: T, g: number) => {
      const first = sum(lengths.slice(0, g));
      return new CellTable(all.subarray(first, first + lengths[g]) as T, counts[g], arrays, sizes[g]);
    };
    return { offset, length: sum(lengths), table };
  }
  const [U, J, dU, dJ, q, geometry] = [fields, 1, fields, 1, fields, needs.geometry].map((arrays) => reserve(arrays));
  const traces = reserve(fields, { size: facePoints }), factors = reserve(needs.factors, { size: 1, counts: [1] });
  const neighbours = reserve(1, { size: facePoints, width: 4 }), data = { offset: bytes, length: needs.boundaryData };

  return {
    bytes: bytes + 8 * data.length,
    place(buffer, start) {
      const view = ({ offset, length }: typeof data, more = 0) =>
        new Float64Array(buffer, start + offset, length + more);
      const table = (part: typeof U, g: number) => part.table(view(part), g);
      return {
        groups: cells.map((group, g) => ({
          ...group,
          U: table(U, g),
          J: table(J, g),
          dU: table(dU, g),
          dJ: table(dJ, g),
          q: table(q, g),
          traces: table(traces, g),
          neighbours: neighbours.table(new Int32Array(buffer, start + neighbours.offset, neighbours.length), g),
          geometry: table(geometry, g),
        })),
        state: view(U, J.length),
        residual: view(dU, dJ.length),
        U: view(U),
        traces: view(traces),
        factors: table(factors, 0),
        boundaryData: view(data),
      };
    },
  };
}
