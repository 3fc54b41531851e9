/** Moves the tables of a run into sections and back. */
import { times } from "../basics/lists.ts";
import { list } from "../basics/options.ts";
import type { Recording } from "../slots/output.ts";
import { type Contents, type Meaning, type Section, storedWidth, type TableShape } from "./header.ts";
import { alongEachAxis, chain } from "./linear_map.ts";
import { PlainSpace } from "./plain_space.ts";
import { Refusal } from "./source.ts";
import type { StateTable, Subject } from "./subject.ts";

/** A piece has about this many numbers, which is 4 MiB, or one row if that is longer. */
const NUMBERS_PER_PIECE = 2 ** 19;

export type Records = Readonly<Record<string, Recording>>;

/** A table for each receiver and each extension that keeps records, with a row for the start and for each step. */
export function recordTables(subject: Subject, records: Records, steps: number): StateTable[] {
  const ofExtensions = [...subject.records].map(([name, columns]): StateTable => ({
    name: `${name}/records`,
    place: "global",
    width: columns.length,
    coefficients: false,
    rows: steps + 1,
    read: (row, into) => columns.forEach((column, k) => into[k] = column[row]),
    write: (row, values) => columns.forEach((column, k) => column[row] = values[k]),
  }));
  return [...receiverTables(subject, records, steps), ...ofExtensions];
}

function receiverTables({ receivers, equation }: Subject, records: Records, steps: number): StateTable[] {
  const keys = ["time", ...equation.fields];
  return Object.keys(receivers).sort().map((name) => ({
    name: `receivers/${name}`,
    place: "global",
    width: keys.length,
    coefficients: false,
    rows: steps + 1,
    read: (row, into) => keys.forEach((key, k) => into[k] = records[name][key][row]),
    write: (row, values) => keys.forEach((key, k) => records[name][key][row] = values[k]),
  }));
}

function rowCount({ rows }: StateTable): number {
  return typeof rows === "number" ? rows : rows.length;
}

function hasRow({ rows }: StateTable, row: number): boolean {
  if (typeof rows === "number") return row < rows;
  let low = 0;
  let high = rows.length;
  while (low < high) {
    const middle = Math.floor((low + high) / 2);
    if (rows[middle] < row) low = middle + 1;
    else high = middle;
  }
  return rows[low] === row;
}

/** How a table is stored. */
export function sectionOf(table: StateTable): Section {
  const { name, place, group, width, coefficients, rows } = table;
  const rowsPerPiece = Math.ceil(NUMBERS_PER_PIECE / (width || 1));
  const section = { name, place, group, width, coefficients, rows: rowCount(table), rowsPerPiece };
  if (typeof rows === "number") return section;
  return { ...section, pieceStarts: times(Math.ceil(rows.length / rowsPerPiece), (k) => rows[k * rowsPerPiece]) };
}

/** Fills an array with a table's stored numbers, from one of its stored rows on. */
export function fillPiece({ rows, width, read }: StateTable, firstRow: number, numbers: Float64Array): void {
  for (let at = 0, k = firstRow; at < numbers.length; at += width, k++) {
    const row = typeof rows === "number" ? k : rows[k];
    if (typeof rows !== "number") numbers[at++] = row;
    read(row, numbers.subarray(at, at + width));
  }
}

function sameMeaning(a: Meaning, b: Meaning): boolean {
  if (a.kind === "functions" || b.kind === "functions") return a.kind === b.kind;
  return a.points.every((r, k) => r.every((x, axis) => Math.abs(x - b.points[k][axis]) < 1e-14));
}

/** Turns a row of stored coefficients into the run's own. If they mean the same, it keeps their bits. */
function converter(subject: Subject, group: number, stored: Meaning): (row: Float64Array) => Float64Array {
  const { basis, mesh, meanings } = subject;
  if (sameMeaning(stored, meanings[group])) return (row) => row;
  const from = new PlainSpace(basis, mesh.groups[group].shape, stored);
  const to = new PlainSpace(basis, mesh.groups[group].shape, meanings[group]);
  const map = chain(from.table(to.factorNodes), to.fromNodes);
  return (row) => {
    const converted = new Float64Array(row.length);
    for (let at = 0; at < row.length; at += to.size) {
      converted.set(alongEachAxis(map, to.axes, row.subarray(at, at + to.size)), at);
    }
    return converted;
  };
}

function isSameTable(a: TableShape, b: TableShape): boolean {
  return a.name === b.name && a.group === b.group;
}

function misfit({ name }: TableShape): Refusal {
  return new Refusal(`its section ${JSON.stringify(name)} does not fit this problem`);
}

/** Throws unless each section has its table, and each table that needs one has its section. */
export function checkSections({ sections, meanings }: Contents, tables: readonly StateTable[]): void {
  const namesOf = (shapes: readonly TableShape[]) => list(new Set(shapes.map(({ name }) => name)));
  const unknown = sections.filter((section) => !tables.some((table) => isSameTable(table, section)));
  if (unknown.length > 0) {
    throw new Refusal(
      `it holds state that this run has no place for: ${namesOf(unknown)}. ` +
        "Resume with the release and the spec that wrote it",
    );
  }
  const needed = tables.filter((table) => !table.derivable && rowCount(table) > 0);
  const missing = needed.filter((table) => !sections.some((section) => isSameTable(table, section)));
  if (missing.length > 0) throw new Refusal(`it lacks state that this run needs: ${namesOf(missing)}`);
  for (const section of sections) {
    const table = tables.find((candidate) => isSameTable(candidate, section))!;
    const alike = (["place", "width", "coefficients"] as const).every((key) => table[key] === section[key]);
    if (!alike || !table.derivable && section.rows !== rowCount(table)) throw misfit(section);
  }
  const strange = meanings.find(({ kind }) => kind !== "functions" && kind !== "values");
  if (strange) throw new Refusal(`its coefficients are of an unknown kind, ${JSON.stringify(strange.kind)}`);
}

/** Writes every section into its table. They must have passed `checkSections`. */
export async function loadSections(subject: Subject, contents: Contents, tables: readonly StateTable[]): Promise<void> {
  for (const [index, section] of contents.sections.entries()) {
    const table = tables.find((candidate) => isSameTable(candidate, section))!;
    const { group = 0, coefficients, pieceStarts, width } = section;
    const convert = coefficients ? converter(subject, group, contents.meanings[group]) : undefined;
    const stride = storedWidth(section);
    let count = 0;
    for await (const numbers of contents.pieces(index)) {
      for (let end = stride; end <= numbers.length; end += stride, count++) {
        const row = pieceStarts ? numbers[end - stride] : count;
        const values = numbers.subarray(end - width, end);
        if (hasRow(table, row)) table.write(row, convert?.(values) ?? values);
        else if (!table.derivable) throw misfit(section);
      }
    }
  }
}
