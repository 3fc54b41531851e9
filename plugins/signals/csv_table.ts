/** Finds the table in a sheet: its headings and its rows of numbers, without titles, comments and totals. */
import { type Option, option } from "../../core/mod.ts";
import { onWarningOption, type WarningOptions } from "../analysis/record.ts";
import { type DecimalMark, looksNumeric } from "./csv_numbers.ts";
import type { Row, Sheet } from "./csv_rows.ts";
import { FileFault, quote } from "./file.ts";

/** The options of every reader of CSV files. */
export interface CsvReadOptions extends WarningOptions {
  /** The decimal mark. By default the file shows it. */
  decimal?: "." | ",";
}

export const csvOptions = {
  decimal: option.choice<DecimalMark>("the decimal mark", [".", ","]).optional(),
  onWarning: onWarningOption,
};

/** An option that takes a name, or a number from 1. */
export function choiceOption(description: string): Option<string | number | undefined> {
  const accepts = (x: unknown) => typeof x === "string" || (Number.isInteger(x) && (x as number) >= 1);
  return option.custom<string | number>(description, "a name, or a number from 1", accepts).optional();
}

export interface Table {
  /** Each column's heading, with the unit from a second line of headings. It is empty if there is none. */
  readonly headings: readonly string[];
  readonly rows: readonly Row[];
  /** The columns that hold numbers, without one that only numbers the rows. */
  readonly numeric: readonly number[];
}

const COMMENT = /^(#|\*|%|\/\/)/;
/** What programs write in place of a number that they could not compute. */
const NON_NUMBER = /^(#[A-Z/0]+[!?]|#?n\/a|#{3,}|[+-]?(nan|inf|infinity))$/i;
const UNIT = /^(-|[([].*[)\]]|[mµμun]?s|sec|k?hz|pa|%)$/i;
const SUMMARY = /^(total|sum|mean|average|nrc|saa)\b/i;
const ROW_NUMBER = /^(#|no\.?|nr\.?|id|index|row|sample|unnamed: 0)$/i;
/** The heading of a first column, beside which other headings may well be numbers. */
const FIRST_HEADING = /^(t|f|time|zeit|temps|tiempo|freq\w*)(?![a-z])/i;

function numberCount({ cells }: Row): number {
  return cells.filter(looksNumeric).length;
}

function startsWithNonNumber({ cells }: Row): boolean {
  return cells.length > 1 && NON_NUMBER.test(cells[0]) && looksNumeric(cells[1]);
}

function isComment(row: Row): boolean {
  return COMMENT.test(row.cells[0]) && !startsWithNonNumber(row);
}

/** Whether a row starts the numbers. One with a number first does, so that a damaged row is not taken for a heading. */
function startsData(row: Row, width: number): boolean {
  const [first] = row.cells;
  if (isComment(row) || FIRST_HEADING.test(first)) return false;
  if (startsWithNonNumber(row)) return true;
  return numberCount(row) >= Math.min(2, width) || (looksNumeric(first) && row.cells.length >= width);
}

/** The number of cells in the middle one of the rows that have numbers. */
function usualWidth(rows: readonly Row[]): number {
  const widths = rows.slice(0, 2000).filter((row) => numberCount(row) > 0).map(({ cells }) => cells.length);
  return widths.sort((a, b) => a - b)[Math.floor(widths.length / 2)] ?? 1;
}

/** The headings in the last row above the numbers that is as wide as they are, or in two if the last has the units. */
function headingsOf(above: readonly Row[], width: number, separator: string): string[] {
  const candidates = above
    .map(({ cells }) => separator === " " ? cells.join(" ").replace(/^[#*%] /, "").split(/ (?![([])/) : cells)
    .filter((cells) => separator === " " ? cells.length === width : cells.length >= width);
  const last = candidates.at(-1) ?? [];
  const hasUnits = candidates.length > 1 && last.some((cell) => UNIT.test(cell));
  const names = hasUnits ? candidates.at(-2)!.map((name, k) => last[k] ? `${name} (${last[k]})` : name) : last;
  return names.map((name) => name.replace(/^[#*%] *(?=\p{L})/u, "").trim());
}

export function tableOf({ rows, separator }: Sheet, warn: (message: string) => void): Table {
  const width = usualWidth(rows);
  let first = rows.findIndex((row) => startsData(row, width));
  if (first < 0) throw new FileFault("it has no rows of numbers");
  // Between a heading and the first sound row, a row that has a number is a damaged one.
  const isHeading = (row?: Row) => row && numberCount(row) === 0 && row.cells.length >= width;
  if (isHeading(rows[first - 2]) && numberCount(rows[first - 1]) > 0 && !isComment(rows[first - 1])) {
    if (!FIRST_HEADING.test(rows[first - 1].cells[0])) first--;
  }
  const headings = headingsOf(rows.slice(0, first), width, separator);

  // A table that was printed in pages repeats its headings.
  const headingLine = rows[first - 1]?.cells.join();

  const data = rows.slice(first).filter((row) => !isComment(row) && row.cells.join() !== headingLine);
  const end = data.findLastIndex((row) => numberCount(row) > 0 && !SUMMARY.test(row.cells.find(Boolean)!)) + 1;
  if (end < data.length) {
    warn(`the table ends before line ${data[end].line}, ${quote(data[end].cells.join(" "))}. The rest was not read`);
    data.length = end;
  }

  // Decimal commas in a file that commas also separate give every row more cells than the heading has.
  const above = rows[first - 1]?.cells ?? [];
  const isNarrow = separator === "," && above.length > 1 && above.length < width && FIRST_HEADING.test(above[0]);
  const columns = isNarrow ? above.length : Math.max(width, headings.length);
  const wide = data.find(({ cells }) => cells.length > columns && cells.slice(columns).some(looksNumeric));
  if (wide) {
    throw new FileFault(`the row has ${wide.cells.length} cells, but the table has ${columns} columns`, wide.line);
  }
  const trial = data.slice(0, 100);
  const numeric = [...Array(columns).keys()].filter((k) => trial.some(({ cells }) => looksNumeric(cells[k] ?? "")));
  const firstHeading = headings[numeric[0]];
  const numbersRows = numeric.length > 2 && (firstHeading === "" || ROW_NUMBER.test(firstHeading ?? ""));
  return {
    headings: Array.from({ length: columns }, (_, k) => headings[k] ?? ""),
    rows: data,
    numeric: numeric.slice(numbersRows ? 1 : 0),
  };
}
