/** Moves the tables of a run into sections and back. */
import { placeIn, times } from "../basics/lists.ts";
import { list } from "../basics/options.ts";
import type { Recording } from "../slots/output.ts";
import { type Contents, type Meaning, storedWidth, type TableShape } from "./header.ts";
import { alongEachAxis, chain } from "./linear_map.ts";
import { PlainSpace } from "./plain_space.ts";
import { Refusal } from "./source.ts";
import type { StateTable, Subject } from "./subject.ts";
import { isSameTable, placesInPiece, rowCount } from "./stored_rows.ts";
import type { Ranks } from "../ranks/ranks.ts";

export type Records = Readonly<Record<string, Recording>>;

/** A table for each receiver and each extension that keeps records, with a row for the start and for each step. */
export function recordTables(subject: Subject, records: Records, steps: number): StateTable[] {
  const ofExtensions = [...subject.records].map(([name, columns]): StateTable => ({
    name: `${name}/records`,
    place: "global",
    width: columns.length,
    coefficients: false,
    rows: times(steps + 1, (row) => row),
    isCommon: true,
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
    rows: times(steps + 1, (row) => row),
    isCommon: true,
    read: (row, into) => keys.forEach((key, k) => into[k] = records[name][key][row]),
    write: (row, values) => keys.forEach((key, k) => records[name][key][row] = values[k]),
  }));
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

function misfit({ name }: TableShape): Refusal {
  return new Refusal(`its section ${JSON.stringify(name)} does not fit this problem`);
}

/** Throws unless each section has its table, and each table that needs one has its section. */
export function checkSections(ranks: Ranks, { sections, meanings }: Contents, tables: readonly StateTable[]): void {
  const namesOf = (shapes: readonly TableShape[]) => list(new Set(shapes.map(({ name }) => name)));
  const unknown = sections.filter((section) => !tables.some((table) => isSameTable(table, section)));
  if (unknown.length > 0) {
    throw new Refusal(
      `it holds state that this run has no place for: ${namesOf(unknown)}. ` +
        "Resume with the release and the spec that wrote it",
    );
  }
  const needed = tables.filter((table) => !table.derivable && rowCount(ranks, table) > 0);
  const missing = needed.filter((table) => !sections.some((section) => isSameTable(table, section)));
  if (missing.length > 0) throw new Refusal(`it lacks state that this run needs: ${namesOf(missing)}`);
  for (const section of sections) {
    const table = tables.find((candidate) => isSameTable(candidate, section))!;
    const alike = (["place", "width", "coefficients"] as const).every((key) => table[key] === section[key]);
    if (!alike || !table.derivable && section.rows !== rowCount(ranks, table)) throw misfit(section);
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
    let written = 0;
    for (let piece = 0; piece * section.rowsPerPiece < section.rows; piece++) {
      const [from, to] = placesInPiece(table.rows, section, piece);
      if (from === to) continue;
      const numbers = await contents.piece(index, piece);
      for (let end = stride, k = 0; end <= numbers.length; end += stride, k++) {
        const place = placeIn(table.rows, pieceStarts ? numbers[end - stride] : piece * section.rowsPerPiece + k);
        if (place < 0) continue;
        const values = numbers.subarray(end - width, end);
        table.write(place, convert?.(values) ?? values);
        written++;
      }
    }
    if (written < table.rows.length && !table.derivable) throw misfit(section);
  }
}
