/** What the outputs that record receivers share. */
import { option, type Recording, type Run, type Writer } from "../../core/mod.ts";
import { placeOf } from "./shared/names.ts";

export const receiversOption = option.custom<readonly string[]>(
  "the receivers to record",
  "a list of one or more names",
  (names) => Array.isArray(names) && names.length > 0 && names.every((name) => typeof name === "string"),
).optional();

/** The names that an output asked for, or else all of the run's. */
export function chosenReceivers(output: string, { receivers }: Run, names = receivers): readonly string[] {
  if (receivers.length === 0) throw new Error(`The output "${output}" records receivers, but the spec has none`);
  for (const name of names) placeOf("receiver", receivers, name);
  return names;
}

/** Each receiver's record so far. */
export type Records = Readonly<Record<string, Recording>>;

/** A file of the receivers' records. */
export interface RecordFile {
  /** Replaces the file. A record that is not `finished` will be extended. */
  rewrite(records: Records, finished: boolean): void;
  /** Adds what the records have gained since the last call, at a cost that does not grow with their length. */
  extend(records: Records): void;
}

/**
 * Writes the file whole at its first frame and when the run ends, in whatever way, and extends it in between. So the
 * final file depends neither on `every` nor on where the run was resumed.
 */
export function recordWriter(file: RecordFile): Writer {
  let begun = false;
  return {
    write({ receivers, last }) {
      if (begun && !last) file.extend(receivers);
      else file.rewrite(receivers, last);
      begun = true;
    },
    salvage: ({ receivers }) => file.rewrite(receivers, true),
  };
}
