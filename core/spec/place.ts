/** Where a source or a receiver is. */
import { formatNumbers, isPoint, type Option, option, show } from "../basics/options.ts";
import type { Point } from "../basics/shapes.ts";

/** A fixed physical point, or one for each time. */
export type Place = Point | ((t: number) => Point);

export function placeOption(dimension: number): Option<Place> {
  const { allowed, accepts } = option.point("", dimension);
  return option.custom("its place", `${allowed}, or (t) => such a list`, (x) => typeof x === "function" || accepts(x));
}

/** The point at a time. `label` tells a message whose place it is. */
export function pointAt(place: Place, t: number, dimension: number, label: string): Point {
  if (typeof place !== "function") return place;
  try {
    const x = place(t);
    // The copy stays as it is if the function fills one list again and again.
    if (isPoint(x, dimension)) return Array.from(x);
    throw new Error(`it must return a list of ${dimension} finite number(s); got ${show(x)}`);
  } catch (cause) {
    const reason = cause instanceof Error ? cause.message : show(cause);
    throw new Error(`The place of the ${label} failed at t = ${formatNumbers(t)}: ${reason}`, { cause });
  }
}

/** The coordinates of a fixed place. One that moves has none. */
export function fixedCoordinates(place: Place): Point {
  return typeof place === "function" ? [] : place;
}
