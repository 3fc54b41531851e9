/** A growing record at an even rate, a stretch at a time. */
import { REACH, resample, sampleCount, STENCIL } from "./resample.ts";

export { sampleCount };

/** The most samples in one file, over all its columns or channels. */
export const MOST_SAMPLES = 2 ** 27;

/**
 * A record's values at the times `first/rate, (first + 1)/rate, …`. Unless it is `finished`, they stop short of those
 * that its next steps would change. The cost does not grow with `first`.
 */
export function evenSamples(
  time: readonly number[],
  values: readonly number[],
  rate: number,
  first: number,
  finished: boolean,
): Float64Array {
  const end = finished ? sampleCount(time.at(-1)!, rate) : sampleCount(time.at(-STENCIL) ?? 0, rate) - REACH;
  if (end <= first) return new Float64Array();
  const origin = Math.max(0, first - REACH);
  const firstStep = Math.max(0, time.findLastIndex((t) => t <= origin / rate) - STENCIL);
  const shifted = time.slice(firstStep).map((t) => t - origin / rate);
  return resample(shifted, values.slice(firstStep), rate).subarray(first - origin, end - origin);
}
