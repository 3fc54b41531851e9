/** Numbers as people and spreadsheets write them. */
import { FileFault, quote } from "./file.ts";

export type DecimalMark = "." | ",";

/** The forms of a number with each decimal mark. Its thousands may be grouped by the other mark, or by a space. */
const FORMS = {
  ".": /^[+-]?(?:(?:\d+|[1-9]\d{0,2}(?:[, '’]\d{3})+)(?:\.\d*)?|\.\d+)(?:e[+-]?\d+)?$/,
  ",": /^[+-]?(?:(?:\d+|[1-9]\d{0,2}(?:[. '’]\d{3})+)(?:,\d+)?|,\d+)(?:e[+-]?\d+)?$/,
};
const GROUPING = { ".": /[, '’]/g, ",": /[. '’]/g };
const PLAIN = /^-?\d+(?:\.\d+)?$/;
/** The units that a cell may carry, with what each multiplies it by. */
const UNITS: Record<string, number> = { "": 1, "%": 0.01, hz: 1, k: 1e3, khz: 1e3 };

/** A cell's digits, with typographic signs and Fortran's exponent made plain, and its unit. */
function partsOf(cell: string): [digits: string, unit: string] {
  const text = cell.toLowerCase().replace(/[−–]/g, "-").replace(/\s/g, " ").replace(/^'/, "");
  const unit = /(?:%|k?hz|k)$/.exec(text)?.[0] ?? "";
  return [text.slice(0, text.length - unit.length).trimEnd().replace(/(?<=\d)d(?=[+-]?\d)/, "e"), unit];
}

/** Whether a cell is a number with either decimal mark. */
export function looksNumeric(cell: string): boolean {
  if (PLAIN.test(cell)) return true;
  const [digits] = partsOf(cell);
  return FORMS["."].test(digits) || FORMS[","].test(digits);
}

/** Whether a cell carries a unit of its own. */
export function hasUnit(cell: string): boolean {
  return partsOf(cell)[1] !== "";
}

/** A file's decimal mark, from the first cell that only one mark can explain. */
export function decimalMarkOf(
  rows: readonly { line: number; cells: readonly string[] }[],
  separator: string,
): DecimalMark {
  let doubt: FileFault | undefined;
  for (const { line, cells } of rows) {
    for (const cell of cells) {
      const [digits] = partsOf(cell);
      const withPoint = FORMS["."].test(digits);
      if (withPoint !== FORMS[","].test(digits)) return withPoint ? "." : ",";
      // Only the spreadsheets that separate cells by semicolons group thousands by points.
      if (doubt || !withPoint || !(separator === ";" ? /[.,]/ : /,/).test(digits)) continue;
      const reason = `the mark in ${quote(cell)} may be a decimal mark or may group thousands`;
      doubt = new FileFault(`${reason}. Set "decimal" to "." or ","`, line);
    }
  }
  if (doubt) throw doubt;
  return ".";
}

/** A cell's number. It may carry one of `units`. */
export function numberIn(cell: string | undefined, line: number, mark: DecimalMark, units: string[] = []): number {
  if (!cell) throw new FileFault("a number is missing", line);
  if (mark === "." && PLAIN.test(cell) && cell.length < 300) return Number(cell);
  const [digits, unit] = partsOf(cell);
  if (!looksNumeric(cell) || (unit !== "" && !units.includes(unit))) {
    throw new FileFault(`${quote(cell)} is not a number`, line);
  }
  if (!FORMS[mark].test(digits)) {
    throw new FileFault(`${quote(cell)} does not have the file's decimal mark, "${mark}"`, line);
  }
  const value = Number(digits.replace(GROUPING[mark], "").replace(",", ".")) * UNITS[unit];
  if (!Number.isFinite(value)) throw new FileFault(`${quote(cell)} is too large`, line);
  return value;
}
