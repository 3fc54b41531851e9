import { normalize } from "node:path";
import type { Plugin } from "../../core/mod.ts";
import { checkWritable, everyOption, pathOption, writeFile } from "./files.ts";
import { chosenReceivers, receiversOption } from "./receivers.ts";

/** Options of the `"csv"` output. */
export interface CsvOptions {
  /** The file. */
  path: string;
  /** The receivers to record. All by default. */
  receivers?: readonly string[];
  /** The simulated time between updates of the file. By default it is written at the end. It always has every step. */
  every?: number;
}

const ROWS_PER_WRITE = 1000;

/** Quotes text as RFC 4180 says, and keeps a spreadsheet from taking it for a formula. */
function heading(text: string): string {
  const inert = /^(\s*[=+\-@]|[\t\r])/.test(text) ? `'${text}` : text;
  return /[",;\t\r\n]/.test(inert) ? `"${inert.replaceAll('"', '""')}"` : inert;
}

function* table(headings: readonly string[], columns: readonly (readonly number[])[]): Iterable<string> {
  yield `${headings.map(heading).join()}\n`;
  for (let first = 0; first < columns[0].length; first += ROWS_PER_WRITE) {
    const part = columns.map((column) => column.slice(first, first + ROWS_PER_WRITE));
    yield part[0].map((_, row) => `${part.map((column) => column[row]).join()}\n`).join("");
  }
}

/** A row for each step, with the columns `time` and `receiver.field`. */
export const csv: Plugin<"output", CsvOptions> = {
  name: "csv",
  description: "What the receivers heard at every step, as CSV",
  options: { path: pathOption, receivers: receiversOption, every: everyOption.optional() },
  create: ({ path, receivers, every }) => ({
    target: normalize(path),
    every,
    open(run) {
      const names = chosenReceivers("csv", run, receivers);
      const headings = ["time", ...names.flatMap((name) => run.fields.map((field) => `${name}.${field}`))];
      checkWritable(path);
      return {
        write({ receivers: heard }) {
          const columns = names.flatMap((name) => run.fields.map((field) => heard[name][field]));
          writeFile(path, table(headings, [heard[names[0]].time, ...columns]));
        },
      };
    },
  }),
};
