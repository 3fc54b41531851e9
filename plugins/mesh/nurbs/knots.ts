/** B-splines along one axis of a patch. */
import { formatNumbers } from "../../../core/mod.ts";

/** The splines of one axis. */
export interface Axis {
  readonly degree: number;
  readonly knots: readonly number[];
}

/** The number of splines, and so of control points, along an axis. */
export function splineCount({ degree, knots }: Axis): number {
  return knots.length - degree - 1;
}

/** What is wrong with an axis, if anything. */
export function faultOfAxis(axis: Axis): string | undefined {
  const { degree, knots } = axis;
  const drop = knots.findIndex((knot, i) => knot < knots[i - 1]);
  if (drop >= 0) return `knots must not decrease, but ${knots[drop]} follows ${knots[drop - 1]}`;
  const first = knots[degree];
  const last = knots[splineCount(axis)];
  if (!(first < last)) return `the knots ${formatNumbers(knots)} leave no interval for splines of degree ${degree}`;
  for (const [knot, { length }] of Map.groupBy(knots, (knot) => knot)) {
    const isInner = knot > first && knot < last;
    if (length <= (isInner ? degree : degree + 1)) continue;
    return `the knot ${knot} is there ${length} times, but degree ${degree} allows ` +
      (isInner ? `${degree} for an inner knot: more would tear the patch` : `${degree + 1} at an end`);
  }
}

/** The distinct knots, as shares of the axis from 0 to 1. */
export function distinctKnots(axis: Axis): number[] {
  const used = [...new Set(axis.knots.slice(axis.degree, splineCount(axis) + 1))];
  return used.map((knot) => (knot - used[0]) / (used.at(-1)! - used[0]));
}

/** The `degree + 1` splines that may be other than zero at a share of the axis, and the number of the first. */
export function splinesAt(axis: Axis, share: number): { first: number; values: number[] } {
  const { degree, knots } = axis;
  const count = splineCount(axis);
  const t = knots[degree] * (1 - share) + knots[count] * share;
  let span = degree;
  while (span < count - 1 && knots[span + 1] <= t) span++;
  const values = [1];
  // This is the recurrence of Cox and de Boor, in place.
  for (let order = 1; order <= degree; order++) {
    let handedOn = 0;
    for (let k = 0; k < order; k++) {
      const left = knots[span + k + 1 - order];
      const right = knots[span + k + 1];
      const part = values[k] / (right - left);
      values[k] = handedOn + (right - t) * part;
      handedOn = (t - left) * part;
    }
    values.push(handedOn);
  }
  return { first: span - degree, values };
}
