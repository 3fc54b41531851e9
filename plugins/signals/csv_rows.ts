/** Splits a text file into rows of cells, whatever its encoding and its separator. */
import { looksNumeric } from "./csv_numbers.ts";
import { checkSize, FileFault, MOST_TEXT_BYTES } from "./file.ts";

export interface Row {
  /** The line of the file on which it starts, from 1. */
  readonly line: number;
  /** Its cells, trimmed, without the empty ones at its end. */
  readonly cells: readonly string[];
}

export interface Sheet {
  /** The rows that are not empty. */
  readonly rows: readonly Row[];
  readonly separator: string;
}

/** The part of the CSV library that is used here. */
interface Parser {
  parse(text: string, config: object): { data: string[][]; errors: { code: string; row: number }[] };
}

/** Where two split a file equally well, the earlier is right: a comma may also be a decimal mark. */
const SEPARATORS = ["\t", ";", "|", " ", ","];
/** Stands for the separator of a file that has a single column. */
const NO_SEPARATOR = "\x1f";
/** The lines on which the separator is tried. */
const TRIAL_LINES = 2000;

function encodingOf(bytes: Uint8Array): string {
  if ((bytes[0] === 0xff && bytes[1] === 0xfe) || (bytes[1] === 0 && bytes[3] === 0)) return "utf-16le";
  if ((bytes[0] === 0xfe && bytes[1] === 0xff) || (bytes[0] === 0 && bytes[2] === 0)) return "utf-16be";
  return "utf-8";
}

function decode(bytes: Uint8Array): string {
  try {
    return new TextDecoder(encodingOf(bytes), { fatal: true }).decode(bytes);
  } catch {
    return new TextDecoder("windows-1252").decode(bytes);
  }
}

/** The text, with plain line ends and without the end-of-file mark of old programs. */
function textOf(bytes: Uint8Array): string {
  checkSize(bytes.length, MOST_TEXT_BYTES);
  const text = decode(bytes.at(-1) === 0x1a ? bytes.subarray(0, -1) : bytes).replace(/\r\r\n|\r\n?/g, "\n");
  const control = text.search(/[^\P{Cc}\t\n\f\x80-\x9f]/u);
  if (control < 0) return text;
  if (text.startsWith("PK")) throw new FileFault("it is a workbook or an archive. Save the sheet as CSV");
  throw new FileFault(
    "it holds bytes that are not text. Save it as CSV or WAV",
    text.slice(0, control).split("\n").length,
  );
}

function split(parser: Parser, text: string, separator: string): { rows: Row[]; badQuote?: number } {
  const { data, errors } = parser.parse(text, { delimiter: separator, newline: "\n" });
  const rows: Row[] = [];
  let badQuote: number | undefined;
  let line = 1;
  data.forEach((raw, index) => {
    if (index === errors[0]?.row) badQuote = line;
    const trimmed = raw.map((cell) => cell.trim().replace(/^"(.*)"$/, "$1"));
    const cells = separator === " " ? trimmed.filter(Boolean) : trimmed;
    while (cells.at(-1) === "") cells.pop();
    if (cells.length > 0) rows.push({ line, cells });
    line++;
    for (const cell of raw) if (cell.includes("\n")) line += cell.split("\n").length - 1;
  });
  return { rows, badQuote };
}

/** The separator that gives the most rows with two numbers. */
function separatorOf(parser: Parser, text: string, decimal?: string): string {
  const trial = text.split("\n", TRIAL_LINES).join("\n");
  let best = NO_SEPARATOR;
  let bestCount = 0;
  for (const separator of SEPARATORS) {
    if (separator === decimal && !trial.includes('"')) continue;
    const { rows } = split(parser, trial, separator);
    const count = rows.filter(({ cells }) => cells.filter(looksNumeric).length >= 2).length;
    if (count <= bestCount) continue;
    best = separator;
    bestCount = count;
  }
  // A few numbers in a title do not make columns.
  const single = split(parser, trial, NO_SEPARATOR).rows.filter(({ cells }) => looksNumeric(cells[0])).length;
  return single > 2 * bestCount ? NO_SEPARATOR : best;
}

export async function readSheet(bytes: Uint8Array, decimal?: string): Promise<Sheet> {
  const text = textOf(bytes);
  const parser: Parser = (await import("papaparse")).default;
  const separator = separatorOf(parser, text, decimal);
  const { rows, badQuote } = split(parser, text, separator);
  if (badQuote !== undefined) throw new FileFault("a quotation mark opens a cell, and none closes it", badQuote);
  return { rows, separator };
}
