/** The times and values of a signal in a CSV file. */
import { formatNumbers } from "../../core/mod.ts";
import { type DecimalMark, decimalMarkOf, numberIn } from "./csv_numbers.ts";
import { readSheet, type Row } from "./csv_rows.ts";
import { tableOf } from "./csv_table.ts";
import { FileFault, placeAmong, quote } from "./file.ts";

/** A signal's samples: at an even rate from a start, or at times of their own. */
export type SignalData =
  | { readonly values: Float64Array; readonly start: number; readonly rate: number }
  | { readonly values: Float64Array; readonly time: Float64Array; readonly rate?: undefined };

const TIME_HEADING = /^(t|time|times|timestamp|zeit|temps|tiempo|tempo|sec|seconds)(?![a-z.])/i;
const TIME_UNITS: [RegExp, number][] = [
  [/(?<![a-z])(ms|msec|milliseconds?)(?![a-z])/i, 1e-3],
  [/(?<![a-z])([µμu]s|[µμu]sec|microseconds?)(?![a-z])/i, 1e-6],
  [/(?<![a-z])(ns|nsec|nanoseconds?)(?![a-z])/i, 1e-9],
];

/** How far the times may have been moved by rounding, judged by the most digits that any of them has. */
function roundingOf(time: Float64Array): number {
  const digitsOf = (t: number) => Math.abs(t).toExponential().split("e")[0].replace(".", "").length;
  const digits = Math.max(...[...time.subarray(0, 200), ...time.subarray(-200)].map(digitsOf));
  const largest = Math.max(Math.abs(time[0]), Math.abs(time[time.length - 1]));
  return 10 ** (Math.floor(Math.log10(largest)) + 1 - digits);
}

/** The rate of times that are even but for their rounding. */
function evenRate(time: Float64Array): number | undefined {
  const steps = time.length - 1;
  const step = (time[steps] - time[0]) / steps;
  const tolerance = Math.max(1e-6 * step, Math.min(1.01 * roundingOf(time), 0.25 * step));
  if (time.some((t, k) => Math.abs(t - time[0] - k * step) > tolerance)) return undefined;
  // The last time was rounded too, so a line through all of them gives a better step than the two ends.
  const moment = time.reduce((sum, t, k) => sum + (t - time[0] - k * step) * k, 0);
  return 1 / (step + moment * 6 / (steps * (steps + 1) * (2 * steps + 1)));
}

function checkOrder(time: Float64Array, rows: readonly Row[]): void {
  const k = time.findIndex((t, k) => k > 0 && t <= time[k - 1]);
  if (k < 0) return;
  const remedy = time[k] === time[k - 1] ? ". Remove a repeated row, or save the times with more digits" : "";
  throw new FileFault(`the times must increase, but ${time[k]} follows ${time[k - 1]}${remedy}`, rows[k].line);
}

function warnOfGap(time: Float64Array, rows: readonly Row[], warn: (message: string) => void): void {
  const stepTo = (k: number) => time[k] - time[k - 1] || 0;
  const mean = (time[time.length - 1] - time[0]) / (time.length - 1);
  const k = time.findIndex((_, k) => stepTo(k) > 3 * Math.max(stepTo(k - 1), stepTo(k + 1), mean));
  if (k < 0) return;
  warn(`line ${rows[k].line} follows a gap of ${formatNumbers(stepTo(k))}, in which the signal is a guess. Fill it in`);
}

export async function readCsvSignal(
  bytes: Uint8Array,
  { channel, rate, decimal }: { channel?: string | number; rate?: number; decimal?: DecimalMark },
  warn: (message: string) => void,
): Promise<SignalData> {
  const sheet = await readSheet(bytes, decimal);
  const { headings, rows, numeric } = tableOf(sheet, warn);
  if (rows.length < 2) throw new FileFault("it has fewer than two samples");
  const mark = decimal ?? decimalMarkOf(rows, sheet.separator);
  const column = (k: number) => Float64Array.from(rows, ({ cells, line }) => numberIn(cells[k], line, mark));

  // A single column with decimal commas looks like two columns of whole numbers.
  const isSplitNumber = ({ cells }: Row) => cells.length <= 2 && /^\d*(e[+-]?\d+)?$/i.test(cells[1] ?? "");
  if (
    sheet.separator === "," && !decimal && !headings[1] &&
    rows.every((row) => isSplitNumber(row) && !row.cells[0].includes("."))
  ) {
    const example = rows.find(({ cells }) => cells.length === 2)!;
    const reason = `${quote(example.cells.join())} may be one number or two`;
    throw new FileFault(`${reason}. Set "decimal" to "," for one, or to "." for two`, example.line);
  }

  const named = headings.findIndex((heading) => TIME_HEADING.test(heading));
  if (rate !== undefined && named >= 0) {
    throw new FileFault(`it has its own times, in the column ${quote(headings[named])}. Leave out "rate"`);
  }
  const timeColumn = rate !== undefined ? -1 : named >= 0 ? named : numeric[0];
  const channels = numeric.filter((k) => k !== timeColumn);
  if (channels.length === 0) throw new FileFault('it has a single column of numbers. Add the times, or give a "rate"');
  const values = column(channels[placeAmong("channel", channel, channels.map((k) => headings[k]))]);
  if (rate !== undefined) return { values, start: 0, rate };

  const heading = headings[timeColumn];
  if (/^(samples?|index)\b/i.test(heading) || /(?<![a-z])(k?hz|freq\w*|min|minutes|hours)(?![a-z])/i.test(heading)) {
    throw new FileFault(`its column ${quote(heading)} does not hold times in seconds. Add them, or give a "rate"`);
  }
  const time = column(timeColumn);
  checkOrder(time, rows);
  const unit = TIME_UNITS.find(([pattern]) => pattern.test(heading))?.[1] ?? 1;
  const ownRate = evenRate(time);
  if (ownRate !== undefined) return { values, start: time[0] * unit, rate: ownRate / unit };
  warnOfGap(time, rows, warn);
  return { values, time: time.map((t) => t * unit) };
}
