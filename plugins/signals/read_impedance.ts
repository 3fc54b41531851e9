/** A table of impedances against frequency, from a CSV file. */
import { option, parseOptions } from "../../core/mod.ts";
import type { Complex } from "../analysis/record.ts";
import { decimalMarkOf, numberIn } from "./csv_numbers.ts";
import { readSheet } from "./csv_rows.ts";
import { csvOptions, type CsvReadOptions, type Table, tableOf } from "./csv_table.ts";
import { FileFault, type FileSource, quote, readWith } from "./file.ts";
import { byFrequency, columnsOf, entriesOf } from "./frequency_table.ts";

/** Options of {@linkcode readImpedance}. */
export interface ReadImpedanceOptions extends CsvReadOptions {
  /** What each value is multiplied by. A table of impedances over `ρc` needs `ρc` here. 1 by default. */
  scale?: number;
}

const REAL_HEADING = /(?<![a-z])re(?![a-z])|real|r[eé]sist|^(r|z_?r|z['′]|rez|zre)(?![a-z'′])/i;
const IMAGINARY_HEADING = /(?<![a-z])im(?![a-z])|imag|r[eé]a[ck]t|^(x|z_?i|z(''|″)|imz|zim)(?![a-z])/i;
const PHASE_HEADING = /phase|angle|arg|[φϕθ°]|(?<![a-z])(phi|theta|deg|rad)(?![a-z])/i;
/** What an impedance tube gives beside the impedance. */
const NOT_IMPEDANCE = /refle|admit|absor|alpha|α|[(|][ry][)|]|^(re|im)[ _][ry](?![a-z])/i;

/** The two columns of an impedance, and how their numbers make a complex one. */
function impedanceForm({ headings }: Table, columns: number[]): [number, number, (a: number, b: number) => Complex] {
  const find = (pattern: RegExp) => columns.find((k) => pattern.test(headings[k]));
  const real = find(REAL_HEADING);
  const imaginary = find(IMAGINARY_HEADING);
  if (real !== undefined && imaginary !== undefined) return [real, imaginary, (re, im) => [re, im]];
  const phase = find(PHASE_HEADING);
  // Only columns without headings are taken on trust. Other headings may well stand for other quantities.
  if (columns.length !== 2 || (phase === undefined && columns.some((k) => headings[k]))) {
    throw new FileFault(
      'it needs the columns of frequency, real part and imaginary part. Head the last two "re" and "im", or else ' +
        '"magnitude" and "phase (deg)"',
    );
  }
  if (phase === undefined) return [columns[0], columns[1], (re, im) => [re, im]];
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
    const candidates = others.filter((k) => !NOT_IMPEDANCE.test(table.headings[k]));
    if (candidates.length < 2 && candidates.length < others.length) {
      const other = others.find((k) => !candidates.includes(k))!;
      throw new FileFault(`its column ${quote(table.headings[other])} is no part of an impedance`);
    }
    const [first, second, combine] = impedanceForm(table, candidates);
    if (scale === undefined && /(?<![a-z])[km](pa|rayl)/i.test(table.headings[first])) {
      throw new FileFault(`its column ${quote(table.headings[first])} is not in Pa·s/m. Give the factor as "scale"`);
    }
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
