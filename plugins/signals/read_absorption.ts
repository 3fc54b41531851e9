/** A table of absorption coefficients against frequency, from a CSV file. */
import { parseOptions } from "../../core/mod.ts";
import { type DecimalMark, decimalMarkOf, hasUnit, looksNumeric, numberIn } from "./csv_numbers.ts";
import { readSheet, type Row, type Sheet } from "./csv_rows.ts";
import { choiceOption, csvOptions, type CsvReadOptions, type Table, tableOf } from "./csv_table.ts";
import { FileFault, type FileSource, placeAmong, quote, readWith } from "./file.ts";
import { byFrequency, columnsOf, entriesOf, type Entry } from "./frequency_table.ts";

/** Options of {@linkcode readAbsorption}. */
export interface ReadAbsorptionOptions extends CsvReadOptions {
  /** Which of several materials: its name, or its number from 1. */
  material?: string | number;
}

/** The columns of a data sheet that hold numbers other than a band's coefficient. */
const OTHER_HEADING = /nrc|saa|(α|alpha).?w|mean|average|thick|depth|densit|mm|kg|^(#|id|no\.?|nr\.?)$/i;
/** A reverberation chamber gives coefficients somewhat above 1, but not above this. */
const MOST_ABSORPTION = 1.5;
/** A row of numbers that all exceed this holds frequencies, not coefficients. */
const LEAST_FREQUENCY = 10;

function absorptionIn({ cell, line, heading }: Entry, mark: DecimalMark): number {
  const isPercent = /\(%\)|\[%\]|(?<![\d ]) ?%$|percent/i.test(heading);
  const value = numberIn(cell, line, mark, ["%"]) / (isPercent && !hasUnit(cell!) ? 100 : 1);
  if (value >= 0 && value <= MOST_ABSORPTION) return Number(value.toPrecision(15));
  const range = `from 0 to ${MOST_ABSORPTION}, or a percentage with its sign`;
  throw new FileFault(`an absorption coefficient must be ${range}, but one is ${quote(cell!)}`, line);
}

/** A row's numbers, if they rise in steps of bands as in the heading of a table with a column for each frequency. */
function frequenciesOf({ cells }: Row): number[] | undefined {
  const numbers = cells.filter(looksNumeric);
  if (numbers.length < 2 || numbers.some((cell) => cell.endsWith("%"))) return undefined;
  const sizes = numbers.map((cell) =>
    parseFloat(cell.replace(/[., '’\s](?=\d{3}(?!\d))/g, "").replace(",", ".")) * (/k/i.test(cell) ? 1e3 : 1)
  );
  const isFraction = numbers.some((cell) => /^0[.,]/.test(cell) && !/k/i.test(cell));
  return !isFraction && sizes.every((size, k) => size > (sizes[k - 1] ?? LEAST_FREQUENCY)) ? sizes : undefined;
}

/** Data sheets head a band's column `α125` as well as `125`. */
function withoutAlpha(row: Row): Row {
  return { ...row, cells: row.cells.map((cell) => cell.replace(/^(α|alpha)[ _]?(?=\d)/i, "")) };
}

/** A heading of frequencies, and the materials below it. */
interface Block {
  readonly header: Row;
  /** The columns that have a frequency, and those that do not. */
  readonly columns: number[];
  readonly textColumns: number[];
  readonly materials: Row[];
}

/** The tables of a sheet that has a row for each material. Each may have frequencies of its own. */
function blocksOf(rows: readonly Row[], first: Row, material?: string | number): Block[] {
  const isWanted = (cell: string) => typeof material === "string" && cell.toLowerCase() === material.toLowerCase();
  const blocks: Block[] = [];
  for (const row of rows.filter(({ line }) => line >= first.line)) {
    const header = withoutAlpha(row);
    // Percentages may rise along a row too, but they stay small.
    const isHeader = (frequenciesOf(header)?.at(-1) ?? 0) > 100 * MOST_ABSORPTION;
    if (isHeader || row.line === first.line || header.cells.join() === first.cells.join()) {
      const places = [...header.cells.keys()];
      const columns = places.filter((k) => looksNumeric(header.cells[k]));
      blocks.push({ header, columns, textColumns: places.filter((k) => !columns.includes(k)), materials: [] });
    } else if (!row.cells[0].startsWith("#")) {
      const { columns, materials } = blocks.at(-1)!;
      // The row that is asked for counts even without numbers, so that its fault is named.
      const hasCells = columns.some((k) => row.cells[k]);
      const hasValues = columns.some((k) => looksNumeric(row.cells[k] ?? ""));
      if (hasValues || (hasCells && row.cells.some(isWanted))) materials.push(row);
    }
  }
  return blocks;
}

function nameColumnOf({ header, textColumns, materials }: Block): number {
  return textColumns.find((k) => /material|name/i.test(header.cells[k])) ??
    textColumns.find((k) => materials.some(({ cells }) => cells[k] && !looksNumeric(cells[k]))) ??
    textColumns.find((k) => /group|boundary|surface/i.test(header.cells[k])) ?? -1;
}

/** The frequencies and one material's coefficients, from a sheet that has a row for each material. */
function acrossRows(
  { rows }: Sheet,
  first: Row,
  material: string | number | undefined,
  warn: (message: string) => void,
): [Entry[], Entry[]] {
  const choices = blocksOf(rows, first, material).flatMap((block) => {
    const nameColumn = nameColumnOf(block);
    return block.materials.map((row) => ({ ...block, ...row, nameColumn }));
  });
  if (choices.length === 0) throw new FileFault("no row of coefficients follows the frequencies", first.line);
  const names = choices.map(({ cells, nameColumn }) => cells[nameColumn] ?? "");
  const { header, columns, textColumns, nameColumn, cells, line } = choices[placeAmong("material", material, names)];
  if (cells.length > header.cells.length) {
    throw new FileFault(`the row has ${cells.length} cells, but the heading has ${header.cells.length}`, line);
  }
  for (const k of textColumns) {
    const countsRows = k === 0 && /^\d+$/.test(cells[k]) && header.cells[k] === "";
    if (k === nameColumn || countsRows || !looksNumeric(cells[k] ?? "") || OTHER_HEADING.test(header.cells[k])) {
      continue;
    }
    warn(
      `column ${k + 1} was not read, since its heading ${quote(header.cells[k])} is no frequency. Mend or remove it`,
    );
  }
  const heading = header.cells[nameColumn] ?? "";
  return [
    columns.map((k) => ({ cell: header.cells[k], line: header.line, heading })),
    columns.map((k) => ({ cell: cells[k], line, heading })),
  ];
}

/** The same, from a table that has a column for each material. */
function downColumns(table: Table, material?: string | number): [Entry[], Entry[]] {
  const [frequency, others] = columnsOf(table);
  const chosen = others[placeAmong("material", material, others.map((k) => table.headings[k]))];
  return [entriesOf(table, frequency), entriesOf(table, chosen)];
}

/**
 * Reads absorption coefficients by frequency from a CSV file, as `{ 125: 0.1, 250: 0.3, … }`. The frequencies may run
 * down a column or along the heading.
 *
 * ```ts
 * import { readAbsorption } from "@undula/undula";
 *
 * const file = new TextEncoder().encode("Material,125 Hz,250 Hz\ncarpet,0.08,0.24\nglass,0.35,0.25");
 * console.log(await readAbsorption(file, { material: "carpet" })); // { 125: 0.08, 250: 0.24 }
 * ```
 */
export async function readAbsorption(
  source: FileSource,
  options: ReadAbsorptionOptions = {},
): Promise<Record<number, number>> {
  const declared = { material: choiceOption("which material"), ...csvOptions };
  const { material, decimal, onWarning } = parseOptions("readAbsorption", declared, options);
  return await readWith(source, onWarning, async (bytes, warn) => {
    const sheet = await readSheet(bytes, decimal);
    const first = sheet.rows.values().map(withoutAlpha).find(({ cells }) => cells.filter(looksNumeric).length >= 2);
    const [frequencies, values] = first && frequenciesOf(first)
      ? acrossRows(sheet, first, material, warn)
      : downColumns(tableOf(sheet, warn), material);
    const used = [...values, ...frequencies].map(({ cell = "", line }) => ({ cells: [cell], line }));
    const mark = decimal ?? decimalMarkOf(used, sheet.separator);
    return byFrequency(frequencies, mark, (k) => absorptionIn(values[k], mark));
  });
}
