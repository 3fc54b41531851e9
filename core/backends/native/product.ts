/** Prints the product of a large or banded matrix with several arrays at once, as loops over its tiles. */
import type { Sweep } from "../../algebra/operator.ts";
import { sum, times } from "../../basics/lists.ts";
import { tileMatrix, type TileRun } from "../../program/tiles.ts";
import type { Target } from "./compiler.ts";
import { type Addend, PREFETCH, type Routine, vectorParameters } from "./routine.ts";
import { lines, repeat } from "./text.ts";

/** A tile with no more columns than this is written out. */
const MAX_UNROLLED = 6;

/** Taller tiles gain nothing. */
const MAX_ROWS = 20;

/** A large matrix does not stay in the first-level cache, so its entries are asked for this far ahead. */
const ENTRIES_AHEAD = 128;

/** The most rows whose sums fit in the registers, beside one operand and all those of the other kind. */
function mostRows(arrays: number, registers: number): number {
  const rows = Math.max((registers - 1 - arrays) / arrays, (registers - 1) / (arrays + 1));
  return Math.max(1, Math.min(MAX_ROWS, Math.floor(rows)));
}

/** Its parameters are, for each of the arrays in turn, `x`, `y`, and the addend unless that is `y` itself. */
export function printProduct(
  { matrix, inner, outer }: Sweep,
  addends: readonly Addend[],
  { registers }: Target,
): Routine {
  const arrays = addends.length;
  const runs = tileMatrix(matrix, addends.every((addend) => addend === "y"), mostRows(arrays, registers));
  const eachArray = (print: (array: number) => string) => times(arrays, print);

  /** Adds column `j` to the sums, or with `fresh` starts those that have no addend. */
  function column(rows: number, j: number | string, fresh: boolean): string {
    // Left to itself, gcc loads it again for each product when registers are short.
    const loadX = (array: number) => `V a${array} = x${array}[from + ${j} * ${inner}]; IN_REGISTER(a${array});`;
    const loadEntry = (row: number) => `V m${row} = SPLAT(tile[${2 + row} + ${j} * ${rows}]);`;
    const multiply = (row: number, array: number) =>
      `s${row}_${array} ${fresh && !addends[array] ? "" : "+"}= m${row} * a${array};`;
    const statements = arrays <= rows
      ? [eachArray(loadX), ...times(rows, (row) => [loadEntry(row), ...eachArray((array) => multiply(row, array))])]
      : [times(rows, loadEntry), ...times(arrays, (a) => [loadX(a), ...times(rows, (row) => multiply(row, a))])];
    return `{ ${statements.flat().join(" ")} }`;
  }

  /** Each tile is stored as its first column and its first row, and then its entries. */
  function printRun({ rows, columns, tiles }: TileRun, start: number): string {
    const eachSum = (print: (sum: string, place: string, addend: Addend) => string) =>
      times(
        rows,
        (row) => eachArray((array) => print(`s${row}_${array}`, `${array}[to + ${row * inner}]`, addends[array])),
      ).flat();
    const written = columns <= MAX_UNROLLED ? columns : addends.every(Boolean) ? 0 : 1;
    const line = lines(
      `const long from = i + ${inner} * (column + ${matrix.columns} * o);`,
      `const long to = i + ${inner} * (row + ${matrix.rows.length} * o);`,
      PREFETCH,
      eachSum((sum, place, addend) => `V ${sum}${addend ? ` = ${addend}${place}` : ""};`),
      times(written, (j) => column(rows, j, j === 0)),
      repeat(
        "j",
        columns - written,
        times(Math.ceil(rows / 8), (n) => `__builtin_prefetch(tile + ${rows} * j + ${ENTRIES_AHEAD + 8 * n});`),
        column(rows, `(j + ${written})`, false),
      ),
      eachSum((sum, place) => `y${place} = ${sum};`),
    );
    return repeat(
      "t",
      tiles.length,
      `const double *tile = k + ${start} + ${2 + rows * columns} * t;`,
      "const long column = tile[0], row = tile[1];",
      // The innermost loop runs over lines, which do not wait for each other as the rows of a substitution do.
      inner > 1 ? repeat("i", inner, line) : repeat("o", outer, "const long i = 0;", line),
    );
  }

  const stored = runs.map(({ tiles }) => tiles.flatMap((tile) => [tile.firstColumn, tile.firstRow, ...tile.entries]));
  const all = runs.map((run, n) => printRun(run, sum(stored.slice(0, n).map(({ length }) => length))));
  return {
    name: `product_${matrix.rows.length}x${matrix.columns}_of_${arrays}`,
    body: inner > 1 ? repeat("o", outer, all) : lines(all),
    constants: stored.flat(),
    parameters: vectorParameters(
      addends.flatMap((addend, k) => [`x${k}`, `y${k}`, ...addend === "z" ? [`z${k}`] : []]),
    ),
    rounds: inner * outer * sum(runs.map(({ tiles }) => tiles.length)),
    work: inner * outer * arrays * sum(runs.map(({ rows, columns, tiles }) => rows * (columns + 1) * tiles.length)),
  };
}
