/**
 * The two reductions over all cells that the choice of a step rests on. Neither depends on the order of its entries, so
 * the step has the same bits however the cells are ordered or divided.
 */
import { largest } from "../basics/lists.ts";

/** The largest absolute value, or NaN if there is one. */
export function largestOverCells(values: ArrayLike<number>): number {
  return largest(values);
}

/** The sum of one number for each cell. Each is rounded to 2⁻²⁴ of the largest, which makes every addition exact. */
export function sumOverCells(values: ArrayLike<number>): number {
  const unit = largestOverCells(values) / 2 ** 24;
  if (unit === 0) return 0;
  let units = 0;
  for (let i = 0; i < values.length; i++) units += Math.round(values[i] / unit);
  return units * unit;
}
