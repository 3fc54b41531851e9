/** A record with uneven steps, at an even rate and without aliases. */

/** The number of steps that each interpolating polynomial passes through. */
export const STENCIL = 8;
/** Half the low-pass filter's length, in samples of the result. */
export const REACH = 40;
/** Where the filter halves a tone, as a share of the rate. It passes what is below 0.4 and stops what is above 0.5. */
const CUTOFF = 0.45;

/** Leaves out each time that the next follows almost at once, as a shortened last step does: it would magnify noise. */
function wellSpaced(times: readonly number[]): number[] {
  return [...times.keys()].filter((k) =>
    k === 0 || k === times.length - 1 || times[k + 1] - times[k] > 0.1 * (times[k] - times[k - 1])
  );
}

/** The record at times that never decrease. It keeps its end values beyond its ends. */
function interpolant(allTimes: readonly number[], allValues: readonly number[]): (t: number) => number {
  const kept = wellSpaced(allTimes), times = kept.map((k) => allTimes[k]), values = kept.map((k) => allValues[k]);
  const size = Math.min(STENCIL, times.length), differences = new Float64Array(size);
  let next = 0, first = -1;
  return (time) => {
    const t = Math.max(times[0], Math.min(time, times[times.length - 1]));
    while (times[next] < t) next++;
    const start = Math.max(0, Math.min(next - STENCIL / 2, times.length - size));
    if (start !== first) {
      first = start;
      differences.set(values.slice(first, first + size));
      for (let order = 1; order < size; order++) {
        for (let k = size - 1; k >= order; k--) {
          differences[k] = (differences[k] - differences[k - 1]) / (times[first + k] - times[first + k - order]);
        }
      }
    }
    let sum = 0;
    for (let k = size - 1; k >= 0; k--) sum = sum * (t - times[first + k]) + differences[k];
    return sum;
  };
}

/** A sinc under a Blackman–Harris window, for a signal at `factor` times the rate. */
function lowPass(factor: number): Float64Array {
  const half = REACH * factor;
  const taps = Float64Array.from({ length: 2 * half + 1 }, (_, k) => {
    const phase = 2 * Math.PI * CUTOFF * (k - half) / factor, angle = Math.PI * (k - half) / half;
    const window = [0.35875, 0.48829, 0.14128, 0.01168].reduce((sum, a, n) => sum + a * Math.cos(n * angle), 0);
    return window * (phase === 0 ? 1 : Math.sin(phase) / phase);
  });
  const gain = taps.reduce((sum, tap) => sum + tap);
  return taps.map((tap) => tap / gain);
}

/** How many samples a duration has, with one at its start. */
export function sampleCount(duration: number, rate: number): number {
  return Math.floor(duration * rate + 1e-6) + 1;
}

/**
 * The values at the times `0, 1/rate, …` of a record that starts at 0. Polynomials carry it to an even grid that is
 * finer than its steps; if that is also finer than the result, a filter removes what the result cannot hold.
 */
export function resample(times: readonly number[], values: readonly number[], rate: number): Float64Array {
  const duration = times[times.length - 1], length = sampleCount(duration, rate), at = interpolant(times, values);
  const factor = Math.ceil(4 * (times.length - 1) / (duration * rate));
  if (!(factor > 1) || length === 1) return Float64Array.from({ length }, (_, k) => at(k / rate));
  const taps = lowPass(factor);
  const fine = new Float64Array((length - 1) * factor + taps.length).map((_, k) => at((k / factor - REACH) / rate));
  return Float64Array.from({ length }, (_, k) => {
    let sum = 0;
    for (let j = 0; j < taps.length; j++) sum += taps[j] * fine[k * factor + j];
    return sum;
  });
}
