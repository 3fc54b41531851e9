import { Buffer } from "node:buffer";
import { formatNumbers, option, type Plugin } from "../../core/mod.ts";
import { MOST_SAMPLES, sampleCount } from "../analysis/resample.ts";
import { evenSamples } from "./even_samples.ts";
import { bytesOf, checkWritable, everyOption, pathOption, reserve, writeAt, writeFile } from "./shared/files.ts";
import { chosenReceivers, receiversOption, type Records, recordWriter } from "./receivers.ts";

/** Options of the `"csv"` output. */
export interface CsvOptions {
  /** The file. */
  path: string;
  /** The receivers to record. All by default. */
  receivers?: readonly string[];
  /** Rows per unit of simulated time, evenly spaced and free of aliases. By default there is a row for each step. */
  rate?: number;
  /** The simulated time between updates of the file. By default it is written at the end. */
  every?: number;
}

type Column = readonly number[] | Float64Array;

const ROWS_PER_WRITE = 1000;

/** Quotes text as RFC 4180 says, and keeps a spreadsheet from taking it for a formula. */
function heading(text: string): string {
  const inert = /^(\s*[=+\-@]|[\t\r])/.test(text) ? `'${text}` : text;
  return /[",;\t\r\n]/.test(inert) ? `"${inert.replaceAll('"', '""')}"` : inert;
}

function* rowsOf(columns: readonly Column[]): Iterable<string> {
  for (let first = 0; first < columns[0].length; first += ROWS_PER_WRITE) {
    const part = columns.map((column) => column.slice(first, first + ROWS_PER_WRITE));
    yield Array.from(part[0], (_, row) => `${part.map((column) => column[row]).join()}\n`).join("");
  }
}

function checkRate(path: string, rate: number, end: number, columns: number): void {
  const rows = sampleCount(end, rate);
  if (rows * columns <= MOST_SAMPLES && (rows >= 2 || end === 0)) return;
  throw new Error(
    `"${path}" would have ${formatNumbers(rows)} row${rows === 1 ? "" : "s"}, but it takes from 2 rows to ` +
      `${MOST_SAMPLES} numbers. Set "rate", the rows per unit of simulated time`,
  );
}

/** The columns `time` and `receiver.field`. */
export const csv: Plugin<"output", CsvOptions> = {
  name: "csv",
  description: "What the receivers heard, as CSV",
  options: {
    path: pathOption,
    receivers: receiversOption,
    rate: option.number("rows per unit of simulated time", { above: 0 }).optional(),
    every: everyOption.optional(),
  },
  create: ({ path, receivers, rate, every }, context) => ({
    ...reserve(context, path),
    readsCells: false,
    every,
    open(run) {
      const names = chosenReceivers("csv", run, receivers);
      const headings = ["time", ...names.flatMap((name) => run.fields.map((field) => `${name}.${field}`))];
      if (rate) checkRate(path, rate, run.end, headings.length);
      checkWritable(path);
      const written = { rows: 0, bytes: 0 };

      function columnsFrom(first: number, records: Records, finished: boolean): Column[] {
        const { time } = records[names[0]];
        const fields = names.flatMap((name) => run.fields.map((field) => records[name][field]));
        if (!rate) return [time, ...fields].map((column) => first === 0 ? column : column.slice(first));
        const samples = fields.map((values) => evenSamples(time, values, rate, first, finished));
        return [samples[0].map((_, k) => (first + k) / rate), ...samples];
      }

      function* wholeFile(columns: readonly Column[]): Iterable<Uint8Array> {
        const top = bytesOf(`${headings.map(heading).join()}\n`);
        written.rows = columns[0].length;
        written.bytes = top.length;
        yield top;
        for (const text of rowsOf(columns)) {
          written.bytes += text.length;
          yield bytesOf(text);
        }
      }

      return recordWriter({
        rewrite: (records, finished) => writeFile(path, wholeFile(columnsFrom(0, records, finished))),
        extend(records) {
          const columns = columnsFrom(written.rows, records, false);
          const bytes = Buffer.concat(Array.from(rowsOf(columns), bytesOf));
          writeAt(path, written.bytes, bytes);
          written.rows += columns[0].length;
          written.bytes += bytes.length;
        },
      });
    },
  }),
};
