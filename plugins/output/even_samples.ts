/** A growing record at an even rate, a stretch at a time. */
import { evenValues, REACH, sampleCount } from "../analysis/resample.ts";

/** Interpolation draws mostly on this many steps on either side. */
const NEAR_STEPS = 8;

/**
 * A record's values at the times `first/rate, (first + 1)/rate, …`. Unless it is `finished`, they stop short of those
 * that its next steps would change, and the cost does not grow with `first`.
 */
export function evenSamples(
  time: readonly number[],
  values: readonly number[],
  rate: number,
  first: number,
  finished: boolean,
): Float64Array {
  if (finished) return evenValues(time, values, rate).subarray(first);
  const end = sampleCount(time.at(-1 - NEAR_STEPS) ?? 0, rate) - REACH;
  if (end <= first) return new Float64Array();
  const start = Math.max(0, first - REACH);
  const firstStep = Math.max(0, time.findLastIndex((t) => t <= start / rate) - NEAR_STEPS);
  return evenValues(time.slice(firstStep), values.slice(firstStep), rate, start / rate)
    .subarray(first - start, end - start);
}
