/** What the tables of materials share: values by frequency. */
import { type DecimalMark, hasUnit, numberIn } from "./csv_numbers.ts";
import type { Table } from "./csv_table.ts";
import { FileFault, quote } from "./file.ts";

/** A cell, with the heading that may give its unit. */
export interface Entry {
  readonly cell?: string;
  readonly line: number;
  readonly heading: string;
}

const FREQUENCY_HEADING = /^f$|fr[eé][qc]|hz|band|octave/i;

function frequencyIn({ cell, line, heading }: Entry, mark: DecimalMark): number {
  if (/rad ?\/ ?s|omega|ω/i.test(heading)) {
    throw new FileFault(`its column ${quote(heading)} must hold frequencies in Hz. Divide it by 2π`);
  }
  const frequency = numberIn(cell, line, mark, ["hz", "k", "khz"]) *
    (/khz/i.test(heading) && !hasUnit(cell!) ? 1e3 : 1);
  if (frequency <= 0) throw new FileFault(`a frequency must be above 0, but one is ${quote(cell!)}`, line);
  return Number(frequency.toPrecision(15));
}

export function byFrequency<T>(frequencies: Entry[], mark: DecimalMark, valueAt: (k: number) => T): Record<number, T> {
  const table: Record<number, T> = {};
  frequencies.forEach((entry, k) => {
    const frequency = frequencyIn(entry, mark);
    if (frequency in table) throw new FileFault(`the frequency ${frequency} comes twice`, entry.line);
    table[frequency] = valueAt(k);
  });
  return table;
}

export function entriesOf({ rows, headings }: Table, column: number): Entry[] {
  return rows.map(({ cells, line }) => ({ cell: cells[column], line, heading: headings[column] }));
}

/** The column of frequencies, and the other columns of numbers. */
export function columnsOf({ headings, numeric }: Table): [number, number[]] {
  const frequency = numeric.find((k) => FREQUENCY_HEADING.test(headings[k])) ?? numeric[0];
  const others = numeric.filter((k) => k !== frequency);
  if (others.length === 0) throw new FileFault("it needs a column of frequencies and a column of values");
  return [frequency, others];
}
