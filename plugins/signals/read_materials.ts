/** Tables of absorption and impedance against frequency, from CSV files. */
import { option, parseOptions } from "../../core/mod.ts";
import type { Complex } from "../analysis/record.ts";
import { type DecimalMark, decimalMarkOf, hasUnit, looksNumeric, numberIn } from "./csv_numbers.ts";
import { readSheet, type Row, type Sheet } from "./csv_rows.ts";
import { choiceOption, csvOptions, type CsvReadOptions, type Table, tableOf } from "./csv_table.ts";
import { FileFault, type FileSource, placeAmong, quote, readWith } from "./file.ts";

/** Options of {@linkcode readAbsorption}. */
export interface ReadAbsorptionOptions extends CsvReadOptions {
  /** Which of several materials: its name, or its number from 1. */
  material?: string | number;
}

/** Options of {@linkcode readImpedance}. */
export interface ReadImpedanceOptions extends CsvReadOptions {
  /** What each value is multiplied by. A table of impedances over `ρc` needs `ρc` here. 1 by default. */
  scale?: number;
}

/** A cell, with the heading that may give its unit. */
interface Entry {
  readonly cell?: string;
  readonly line: number;
  readonly heading: string;
}

const FREQUENCY_HEADING = /^f$|fr[eé][qc]|hz|band|octave/i;
/** The columns of a data sheet that hold numbers other than a band's coefficient. */
const OTHER_HEADING = /nrc|saa|(α|alpha).?w|mean|average|thick|depth|densit|mm|kg|^(#|id|no\.?|nr\.?)$/i;
/** A reverberation chamber gives coefficients somewhat above 1, but not above this. */
const MOST_ABSORPTION = 1.5;
/** A row of numbers that all exceed this holds frequencies, not coefficients. */
const LEAST_FREQUENCY = 10;

function frequencyIn({ cell, line, heading }: Entry, mark: DecimalMark): number {
  const frequency = numberIn(cell, line, mark, ["hz", "k", "khz"]) *
    (/khz/i.test(heading) && !hasUnit(cell!) ? 1e3 : 1);
  if (frequency <= 0) throw new FileFault(`a frequency must be above 0, but one is ${quote(cell!)}`, line);
  return Number(frequency.toPrecision(15));
}

function absorptionIn({ cell, line, heading }: Entry, mark: DecimalMark): number {
  const isPercent = /\(%\)|\[%\]|(?<![\d ]) ?%$|percent/i.test(heading);
  const value = numberIn(cell, line, mark, ["%"]) / (isPercent && !hasUnit(cell!) ? 100 : 1);
  if (value >= 0 && value <= MOST_ABSORPTION) return Number(value.toPrecision(15));
  const range = `from 0 to ${MOST_ABSORPTION}, or a percentage with its sign`;
  throw new FileFault(`an absorption coefficient must be ${range}, but one is ${quote(cell!)}`, line);
}

function byFrequency<T>(frequencies: Entry[], mark: DecimalMark, valueAt: (k: number) => T): Record<number, T> {
  const table: Record<number, T> = {};
  frequencies.forEach((entry, k) => {
    const frequency = frequencyIn(entry, mark);
    if (frequency in table) throw new FileFault(`the frequency ${frequency} comes twice`, entry.line);
    table[frequency] = valueAt(k);
  });
  return table;
}

function entriesOf({ rows, headings }: Table, column: number): Entry[] {
  return rows.map(({ cells, line }) => ({ cell: cells[column], line, heading: headings[column] }));
}

/** The column of frequencies, and the other columns of numbers. */
function columnsOf({ headings, numeric }: Table): [number, number[]] {
  const frequency = numeric.find((k) => FREQUENCY_HEADING.test(headings[k])) ?? numeric[0];
  const others = numeric.filter((k) => k !== frequency);
  if (others.length === 0) throw new FileFault("it needs a column of frequencies and a column of values");
  return [frequency, others];
}

/** Whether a row heads a table that has a column for each frequency: its numbers rise in steps of bands. */
function listsFrequencies({ cells }: Row): boolean {
  const numbers = cells.filter(looksNumeric);
  if (numbers.length < 2 || numbers.some((cell) => cell.endsWith("%"))) return false;
  const sizes = numbers.map((cell) =>
    parseFloat(cell.replace(/[., '’\s](?=\d{3}(?!\d))/g, "").replace(",", ".")) * (/k/i.test(cell) ? 1e3 : 1)
  );
  const isFraction = numbers.some((cell) => /^0[.,]/.test(cell) && !/k/i.test(cell));
  return !isFraction && sizes.every((size, k) => size > (sizes[k - 1] ?? LEAST_FREQUENCY));
}

/** The frequencies and one material's coefficients, from a table that has a row for each material. */
function acrossRows(
  { rows }: Sheet,
  header: Row,
  material: string | number | undefined,
  warn: (message: string) => void,
): [Entry[], Entry[]] {
  const columns = [...header.cells.keys()].filter((k) => looksNumeric(header.cells[k]));
  const hasValues = ({ cells }: Row) => columns.some((k) => looksNumeric(cells[k] ?? ""));
  const materials = rows.filter((row) =>
    row.line > header.line && hasValues(row) && !row.cells[0].startsWith("#") &&
    row.cells.join() !== header.cells.join()
  );
  if (materials.length === 0) throw new FileFault("no row of coefficients follows the frequencies", header.line);
  const textColumns = [...header.cells.keys()].filter((k) => !columns.includes(k));
  const nameColumn = textColumns.find((k) => /material|name/i.test(header.cells[k])) ??
    textColumns.find((k) => materials.some(({ cells }) => cells[k] && !looksNumeric(cells[k]))) ?? -1;
  const names = materials.map(({ cells }) => cells[nameColumn] ?? "");
  const { cells, line } = materials[placeAmong("material", material, names)];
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
    const first = sheet.rows.find(({ cells }) => cells.filter(looksNumeric).length >= 2);
    const [frequencies, values] = first && listsFrequencies(first)
      ? acrossRows(sheet, first, material, warn)
      : downColumns(tableOf(sheet, warn), material);
    const used = [...values, ...frequencies].map(({ cell = "", line }) => ({ cells: [cell], line }));
    const mark = decimal ?? decimalMarkOf(used, sheet.separator);
    return byFrequency(frequencies, mark, (k) => absorptionIn(values[k], mark));
  });
}

/** The two columns of an impedance, and how their numbers make a complex one. */
function impedanceForm({ headings }: Table, columns: number[]): [number, number, (a: number, b: number) => Complex] {
  const find = (pattern: RegExp) => columns.find((k) => pattern.test(headings[k]));
  const real = find(/(?<![a-z])re(?![a-z])|real|resist/i);
  const imaginary = find(/(?<![a-z])im(?![a-z])|imag|react/i);
  if (real !== undefined && imaginary !== undefined) return [real, imaginary, (re, im) => [re, im]];
  const phase = find(/phase|angle|arg/i);
  if (columns.length !== 2) {
    throw new FileFault(
      'it needs the columns of frequency, real part and imaginary part. Head the last two "re" and "im"',
    );
  }
  if (phase === undefined) {
    const swapped = real === columns[1] || imaginary === columns[0];
    return [columns[swapped ? 1 : 0], columns[swapped ? 0 : 1], (re, im) => [re, im]];
  }
  const inDegrees = /deg|°|grad/i.test(headings[phase]);
  if (!inDegrees && !/rad/i.test(headings[phase])) {
    throw new FileFault(`its column ${quote(headings[phase])} may be in degrees or radians. Add "(deg)" or "(rad)"`);
  }
  const size = columns.find((k) => k !== phase)!;
  if (/db/i.test(headings[size])) throw new FileFault(`its column ${quote(headings[size])} must not be in decibels`);
  const unit = inDegrees ? Math.PI / 180 : 1;
  return [size, phase, (modulus, angle) => [modulus * Math.cos(unit * angle), modulus * Math.sin(unit * angle)]];
}

/**
 * Reads a wall's impedance by frequency from a CSV file, as `{ 100: [re, im], … }`. Its columns are the frequency, and
 * either the real and imaginary parts or the magnitude and phase, for fields that go as `exp(+iωt)`.
 *
 * ```ts
 * import { readImpedance } from "@undula/undula";
 *
 * const file = new TextEncoder().encode("f,re,im\n100,800,-3000\n200,650,-1500");
 * console.log(await readImpedance(file)); // { 100: [800, -3000], 200: [650, -1500] }
 * ```
 */
export async function readImpedance(
  source: FileSource,
  options: ReadImpedanceOptions = {},
): Promise<Record<number, Complex>> {
  const declared = { scale: option.number("what each value is multiplied by", { above: 0 }).optional(), ...csvOptions };
  const { scale, decimal, onWarning } = parseOptions("readImpedance", declared, options);
  return await readWith(source, onWarning, async (bytes, warn) => {
    const sheet = await readSheet(bytes, decimal);
    const table = tableOf(sheet, warn);
    const mark = decimal ?? decimalMarkOf(table.rows, sheet.separator);
    const [frequency, others] = columnsOf(table);
    const [first, second, combine] = impedanceForm(table, others);
    if (scale === undefined && /norm|\/ ?\(?(ρ|rho|z_?0)/i.test(table.headings[first])) {
      throw new FileFault(`its column ${quote(table.headings[first])} is relative to ρc. Give ρc as "scale"`);
    }
    return byFrequency(entriesOf(table, frequency), mark, (k): Complex => {
      const { cells, line } = table.rows[k];
      const [re, im] = combine(numberIn(cells[first], line, mark), numberIn(cells[second], line, mark));
      return [re * (scale ?? 1), im * (scale ?? 1)];
    });
  });
}
