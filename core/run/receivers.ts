/** Receivers, which record the fields at a place after each step. */
import type { Problem } from "../problem/problem.ts";
import type { Recording } from "../slots/output.ts";
import { valuesAt } from "./point_values.ts";
import { receiverTrackers } from "./tracker.ts";

export function emptyRecords({ receivers, physics }: Problem): Record<string, Recording> {
  const empty = (): Recording => Object.fromEntries(["time", ...physics.fields].map((key) => [key, []]));
  return Object.fromEntries(Object.keys(receivers).map((name) => [name, empty()]));
}

/** Returns a function that adds an entry to each receiver's record: to all of them, or if it throws, to none. */
export function receiverRecorder(problem: Problem, records: Record<string, Recording>): (t: number) => void {
  const { engine, physics: { fields } } = problem;
  const trackers = receiverTrackers(problem);
  const recordings = Object.keys(problem.receivers).map((name) => records[name]);
  return (t) => {
    const points = trackers.map((tracker) => tracker.at(t));
    for (const holders of points) for (const { own } of holders) if (own) engine.recover(own);
    valuesAt(problem, points).forEach((values, k) => {
      recordings[k].time.push(t);
      values.forEach((value, f) => recordings[k][fields[f]].push(value));
    });
  };
}

/** Cuts the records to a length, and further back to where all of them are finite. */
export function trimRecords(records: Record<string, Recording>, length: number): void {
  const columns = Object.values(records).flatMap((record) => Object.values(record));
  while (length > 1 && !columns.every((column) => Number.isFinite(column[length - 1]))) length--;
  for (const column of columns) column.length = length;
}
