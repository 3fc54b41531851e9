/** Which receivers an output records. */
import { option, type Run } from "../../core/mod.ts";
import { placeOf } from "./names.ts";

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
