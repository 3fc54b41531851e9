/** Calls the user's functions at the samples. With the differences, that is seven times a stage. */
import { formatNumbers, type Point } from "../../../core/mod.ts";

/** One moving boundary, as the user gave it. */
export interface Path {
  readonly name: string;
  /** What the function returns. */
  readonly gives: "position" | "displacement";
  readonly at: (X: Point, t: number) => Point;
}

/** Writes the displacement of a boundary's samples at a time, from an index on. */
type Writer = (t: number, shifts: Float64Array, start: number) => void;

/**
 * Each dimension has a loop of its own, without an inner one. The compiler can then inline the user's function and
 * make no lists at all. The function always gets a new list, since it may change that.
 */
export function shiftWriter({ name, gives, at }: Path, points: readonly Point[]): Writer {
  const dimension = points[0].length;
  const places = new Float64Array(points.flat());
  const origins = gives === "position" ? places : new Float64Array(places.length);
  const refuse = (index: number, t: number) => {
    const X = points[index / dimension];
    return new Error(
      `The ${gives} of boundary "${name}" must be a list of ${dimension} finite number${dimension > 1 ? "s" : ""}; ` +
        `got ${Deno.inspect(at([...X], t))} at X = ${formatNumbers(X)}, t = ${Number(t.toPrecision(6))}`,
    );
  };
  const inLine: Writer = (t, shifts, start) => {
    for (let i = 0; i < places.length; i++) {
      const x = at([places[i]], t);
      if (x?.length !== 1 || !Number.isFinite(x[0])) throw refuse(i, t);
      shifts[start + i] = x[0] - origins[i];
    }
  };
  const inPlane: Writer = (t, shifts, start) => {
    for (let i = 0; i < places.length; i += 2) {
      const x = at([places[i], places[i + 1]], t);
      if (x?.length !== 2 || !Number.isFinite(x[0]) || !Number.isFinite(x[1])) throw refuse(i, t);
      shifts[start + i] = x[0] - origins[i];
      shifts[start + i + 1] = x[1] - origins[i + 1];
    }
  };
  const inSpace: Writer = (t, shifts, start) => {
    for (let i = 0; i < places.length; i += 3) {
      const x = at([places[i], places[i + 1], places[i + 2]], t);
      if (x?.length !== 3 || !Number.isFinite(x[0]) || !Number.isFinite(x[1]) || !Number.isFinite(x[2])) {
        throw refuse(i, t);
      }
      shifts[start + i] = x[0] - origins[i];
      shifts[start + i + 1] = x[1] - origins[i + 1];
      shifts[start + i + 2] = x[2] - origins[i + 2];
    }
  };
  return [inLine, inPlane, inSpace][dimension - 1];
}
