/**
 * Reductions over the cells of all ranks. None depends on the order of its entries, so whatever rests on them has the
 * same bits however the cells are ordered or divided.
 */
import { largest } from "../basics/lists.ts";
import type { Ranks } from "./ranks.ts";

/** A term of a sum is cut into three whole numbers up to this size. Those of 2³¹ terms add up without round-off. */
const DIGIT = 2 ** 22;

/** The largest absolute value. It is not finite if any value is not. */
export function largestOverRanks(ranks: Ranks, values: ArrayLike<number>): number {
  const most = Float64Array.of(largest(values));
  ranks.keepLargest(most);
  return most[0];
}

/** The sum, in which each term counts to 2⁻⁶⁶ of the largest. */
export function sumOverRanks(ranks: Ranks, values: ArrayLike<number>): number {
  const most = largestOverRanks(ranks, values);
  if (!(most > 0 && most < Infinity)) return most;
  const digits = new Float64Array(3);
  for (let i = 0; i < values.length; i++) {
    let rest = values[i] / most;
    for (let place = 0; place < 3; place++) {
      const digit = Math.floor(rest * DIGIT + 0.5);
      digits[place] += digit;
      rest = rest * DIGIT - digit;
    }
  }
  ranks.addUp(digits);
  return most * digits.reduceRight((lower, digit) => (lower + digit) / DIGIT, 0);
}

/** The sum of one whole number from each rank. */
export function countOverRanks(ranks: Ranks, count: number): number {
  const total = Float64Array.of(count);
  ranks.addUp(total);
  return total[0];
}

/** Whether something holds on at least one rank. */
export function onAnyRank(ranks: Ranks, holds: boolean): boolean {
  return countOverRanks(ranks, Number(holds)) > 0;
}

/** The value of the first rank that has one. */
export function firstOverRanks<T>(ranks: Ranks, value: T | undefined): T | undefined {
  return ranks.gather(value).find((each) => each !== undefined);
}
