/** A record with any steps, at an even rate and without aliases. */
import { formatNumbers } from "../../core/mod.ts";
import { interpolant } from "./interpolant.ts";
import { checkRecord, durationOf, type Samples, samplesFrom } from "./record.ts";

/** Half the low-pass filter's length, in samples of the result. */
export const REACH = 40;
/** Where the filter halves a tone, as a share of the rate. It passes what is below 0.4 and stops what is above 0.5. */
const CUTOFF = 0.45;
const BLACKMAN_HARRIS = [0.35875, 0.48829, 0.14128, 0.01168];
export const MOST_SAMPLES = 2 ** 27;

/** A windowed sinc, for a signal at `factor` times the rate. */
function lowPass(factor: number): Float64Array {
  const half = REACH * factor;
  const taps = Float64Array.from({ length: 2 * half + 1 }, (_, k) => {
    const phase = 2 * Math.PI * CUTOFF * (k - half) / factor;
    const angle = Math.PI * (k - half) / half;
    const window = BLACKMAN_HARRIS.reduce((sum, share, n) => sum + share * Math.cos(n * angle), 0);
    return window * (phase === 0 ? 1 : Math.sin(phase) / phase);
  });
  const gain = taps.reduce((sum, tap) => sum + tap);
  return taps.map((tap) => tap / gain);
}

/** The rate where the steps are shortest, taken over a few steps and at most 16 times the mean. */
function finestRate(time: ArrayLike<number>): number {
  const last = Math.max(1, time.length - 2);
  const span = Math.min(16, last);
  let shortest = Infinity;
  for (let k = span; k <= last; k++) shortest = Math.min(shortest, time[k] - time[k - span]);
  return Math.min(span / shortest, 16 * (time.length - 1) / durationOf(time));
}

/** Continues a function beyond an interval by turning it about each end, which keeps its value and slope there. */
export function continued(inside: (t: number) => number, start: number, end: number): (t: number) => number {
  const rise = inside(end) - inside(start);
  const period = 2 * (end - start);
  return (t) => {
    if (t >= start && t <= end) return inside(t);
    const turns = Math.floor((t - start) / period);
    const place = t - turns * period;
    return 2 * turns * rise + (place <= end ? inside(place) : 2 * inside(end) - inside(2 * end - place));
  };
}

/** How many samples a duration has, with one at its start. */
export function sampleCount(duration: number, rate: number): number {
  return Math.floor(duration * rate + 1e-6) + 1;
}

/** The values of {@linkcode resample}, for a record that is known to be sound. They may begin at a later `start`. */
export function evenValues(
  time: ArrayLike<number>,
  values: ArrayLike<number>,
  rate: number,
  start: number = time[0],
): Float64Array {
  const result = new Float64Array(sampleCount(time[time.length - 1] - start, rate));
  if (result.length === 1) return result.fill(values[0]);
  const at = interpolant(time, values);
  const ratio = finestRate(time) / rate;
  if (ratio < 1 + 1e-6) return result.map((_, k) => at(start + k / rate));

  // The record goes onto an even grid that is finer than its steps, where a filter removes what the rate cannot hold.
  const factor = Math.ceil(2 * ratio);
  const taps = lowPass(factor);
  const beyond = continued(at, time[0], time[time.length - 1]);
  const fine = new Float64Array((result.length - 1) * factor + taps.length);
  for (let k = 0; k < fine.length; k++) fine[k] = beyond(start + (k / factor - REACH) / rate);
  return result.map((_, k) => {
    let sum = 0;
    for (let j = 0; j < taps.length; j++) sum += taps[j] * fine[k * factor + j];
    return sum;
  });
}

/** Throws unless a rate gives a record a number of samples that can be worked with. */
export function checkRate(caller: string, time: ArrayLike<number>, rate: number): void {
  if (!(Number.isFinite(rate) && rate > 0)) {
    throw new Error(`${caller} needs a rate above 0, in samples per unit of time; got ${Deno.inspect(rate)}`);
  }
  const count = sampleCount(durationOf(time), rate);
  if (count >= 2 && count <= MOST_SAMPLES) return;
  throw new Error(
    `The record is too ${count < 2 ? "short" : "long"} for ${caller} at the rate ${formatNumbers(rate)}: it lasts ` +
      `${formatNumbers(durationOf(time))}, and must give from 2 to ${MOST_SAMPLES} samples`,
  );
}

/**
 * A record at an even rate, from its first time on. Where the steps could hold tones that the rate cannot, a filter
 * passes what is below 0.4 of the rate and removes what is above 0.5.
 *
 * ```ts
 * import { resample } from "@undula/undula";
 *
 * const { time, values } = resample([0, 0.3, 0.7, 1], [0, 3, 7, 10], 10);
 * console.log(time[5], values[5]); // 0.5 5
 * ```
 */
export function resample(time: ArrayLike<number>, values: ArrayLike<number>, rate: number): Samples {
  checkRecord("resample", time, values);
  checkRate("resample", time, rate);
  return samplesFrom(time[0], rate, evenValues(time, values, rate));
}
