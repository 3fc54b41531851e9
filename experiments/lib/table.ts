/** Results as aligned text and as CSV. */

/** One value. `undefined` is a blank. */
export type Cell = string | number | boolean | undefined;

/** A row of a table. Its keys are the columns. */
export type Row = Readonly<Record<string, Cell>>;

/** What an experiment found: values, tables, and sections of more. In text, the key `energyChange` is "energy change". */
export interface Findings {
  readonly [name: string]: Cell | readonly Row[] | Findings;
}

/** A value as text shows it: whole numbers in full, others to four or five figures. */
export function format(value: Cell): string {
  if (typeof value === "boolean") return value ? "yes" : "no";
  if (typeof value !== "number" || Number.isSafeInteger(value)) return String(value ?? "");
  const plain = Math.abs(value) >= 0.01 && Math.abs(value) < 1e4;
  return plain ? String(Number(value.toPrecision(5))) : value.toExponential(3);
}

/** A key as a heading shows it. */
export function words(key: string): string {
  return key.includes(" ") ? key : key.replace(/(?<=[a-z])[A-Z]/g, (letter) => ` ${letter.toLowerCase()}`);
}

/** The columns in which some row has a value. */
export function columnsOf(rows: readonly Row[]): string[] {
  return [...new Set(rows.flatMap(Object.keys))].filter((key) => rows.some((row) => row[key] !== undefined));
}

/** Lines of cells, padded to line up. */
export function aligned(lines: readonly (readonly string[])[], toRight: readonly boolean[] = []): string[] {
  const widths = lines[0]?.map((_, i) => lines.reduce((width, cells) => Math.max(width, cells[i].length), 0));
  const pad = (cell: string, i: number) => toRight[i] ? cell.padStart(widths[i]) : cell.padEnd(widths[i]);
  return lines.map((cells) => cells.map(pad).join("  ").trimEnd());
}

function tableLines(rows: readonly Row[]): string[] {
  const columns = columnsOf(rows);
  const numeric = columns.map((key) => rows.some((row) => typeof row[key] === "number"));
  return aligned([columns.map(words), ...rows.map((row) => columns.map((key) => format(row[key])))], numeric);
}

/** Findings as lines of text: first the single values, then each table and section under its name. */
export function findingLines(findings: Findings): string[] {
  const values: string[][] = [];
  const parts: string[] = [];
  for (const [key, value] of Object.entries(findings)) {
    if (typeof value === "object") {
      const lines = Array.isArray(value) ? tableLines(value) : findingLines(value as Findings);
      parts.push("", words(key), ...lines.map((line) => line && `  ${line}`));
    } else if (value !== undefined) values.push([words(key), format(value)]);
  }
  return values.length ? [...aligned(values), ...parts] : parts.slice(1);
}

function csvField(value: Cell): string {
  if (typeof value !== "string") return String(value ?? "");
  // A spreadsheet would run text that starts like a formula.
  const text = /^\s*[=+\-@]|^[\t\r]/.test(value) ? `'${value}` : value;
  return /[",\r\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}

/** A table as CSV, with every digit. */
export function csv(rows: readonly Row[]): string {
  const columns = columnsOf(rows);
  const lines = [columns, ...rows.map((row) => columns.map((key) => row[key]))];
  return lines.map((cells) => `${cells.map(csvField).join(",")}\n`).join("");
}
