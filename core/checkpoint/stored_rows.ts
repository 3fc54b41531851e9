/** How the rows of a table, which the ranks have among them, become the pieces of one section. */
import { countBelow, times } from "../basics/lists.ts";
import type { Ranks } from "../ranks/ranks.ts";
import { countOverRanks, largestOverRanks } from "../ranks/reductions.ts";
import { type Section, storedWidth, type TableShape } from "./header.ts";
import type { StateTable } from "./subject.ts";

/** A piece has about this many numbers, which is 4 MiB, or one row if that is longer. */
const NUMBERS_PER_PIECE = 2 ** 19;

export function isSameTable(a: TableShape, b: TableShape): boolean {
  return a.name === b.name && a.group === b.group;
}

function shapeOf({ name, place, group, width, coefficients, derivable }: StateTable) {
  return { name, place, group, width, coefficients, derivable };
}

/** Every rank's tables, in one order. Those that this rank lacks have no rows. */
export function tablesOfAllRanks(ranks: Ranks, own: readonly StateTable[]): StateTable[] {
  const shapes = ranks.gather(own.map(shapeOf)).flat();
  return shapes.filter((shape, k) => shapes.findIndex((other) => isSameTable(other, shape)) === k).map((shape) =>
    own.find((table) => isSameTable(table, shape)) ?? { ...shape, rows: [], read() {}, write() {} }
  );
}

/** The rows that this rank stores. Of a table that all ranks have alike, the first stores them all. */
function storedRows({ rank }: Ranks, { rows, isCommon }: StateTable): ArrayLike<number> {
  return isCommon && rank > 0 ? [] : rows;
}

export function rowCount(ranks: Ranks, table: StateTable): number {
  return countOverRanks(ranks, storedRows(ranks, table).length);
}

/** The rows that come at some places in the order of all ranks' rows. They are found by halving, so none is sent. */
function rowsAt(ranks: Ranks, own: ArrayLike<number>, places: readonly number[], lastRow: number): number[] {
  const rows = places.map(() => 0);
  for (let stride = 2 ** Math.floor(Math.log2(lastRow || 1)); stride >= 1; stride /= 2) {
    const before = Float64Array.from(rows, (row) => countBelow(own, row + stride));
    ranks.addUp(before);
    before.forEach((count, k) => rows[k] += count <= places[k] ? stride : 0);
  }
  return rows;
}

/** How a table is stored. */
export function sectionOf(ranks: Ranks, table: StateTable): Section {
  const { name, place, group, width, coefficients } = table;
  const own = storedRows(ranks, table);
  const rows = rowCount(ranks, table);
  const rowsPerPiece = Math.ceil(NUMBERS_PER_PIECE / (width || 1));
  const section = { name, place, group, width, coefficients, rows, rowsPerPiece };
  const lastRow = largestOverRanks(ranks, [own[own.length - 1] ?? 0]);
  if (rows === lastRow + 1) return section;
  const firsts = times(Math.ceil(rows / rowsPerPiece), (piece) => piece * rowsPerPiece);
  return { ...section, pieceStarts: rowsAt(ranks, own, firsts, lastRow) };
}

/** The places among some rows of those that fall into a piece. */
export function placesInPiece(rows: ArrayLike<number>, section: Section, piece: number): [from: number, to: number] {
  const startOf = (k: number) => section.pieceStarts ? section.pieceStarts[k] ?? Infinity : k * section.rowsPerPiece;
  return [countBelow(rows, startOf(piece)), countBelow(rows, startOf(piece + 1))];
}

/** Gives the first rank the stored numbers of a piece. */
export function fillPiece(ranks: Ranks, table: StateTable, section: Section, piece: number, into: Float64Array): void {
  const { width } = table;
  const all = storedRows(ranks, table);
  const [from, to] = placesInPiece(all, section, piece);
  const rows = Float64Array.from({ length: to - from }, (_, k) => all[from + k]);
  const values = new Float64Array(rows.length * width);
  rows.forEach((_, k) => table.read(from + k, values.subarray(k * width, (k + 1) * width)));
  const parts = ranks.gatherAtFirst({ rows, values });
  const order = Float64Array.from(parts.flatMap((part) => [...part.rows])).sort();
  for (const part of parts) {
    part.rows.forEach((row, k) => {
      const end = (countBelow(order, row) + 1) * storedWidth(section);
      if (section.pieceStarts) into[end - width - 1] = row;
      into.set(part.values.subarray(k * width, (k + 1) * width), end - width);
    });
  }
}
