/**
 * A record between its steps. Each step has a polynomial through the samples around it. Among uneven steps it passes
 * through 8. Among even steps it passes through up to 64, centred on the step, which comes close to a sinc.
 */

const UNEVEN_POINTS = 8;
const MOST_POINTS = 64;
/** Steps that differ by less than this share are even: the rest is the rounding of the times. */
const EVEN = 1e-8;

/** Leaves out each time that follows the last almost at once, since such a pair would magnify noise. */
function wellSpaced(time: ArrayLike<number>): number[] {
  const last = time.length - 1;
  const kept = [0];
  for (let k = 1; k < last; k++) {
    const before = time[k] - time[kept[kept.length - 1]];
    const after = time[k + 1] - time[k];
    const crowdsFirst = k === 1 && before < 0.01 * after;
    if (after > 0.05 * before && !crowdsFirst) kept.push(k);
  }
  kept.push(last);
  return kept;
}

/** For each step, how many points on either side of its middle are evenly spaced. */
function evenReach(times: Float64Array): Uint8Array {
  const reach = new Uint8Array(times.length - 1);
  for (let first = 0; first < reach.length;) {
    const length = times[first + 1] - times[first];
    let end = first + 1;
    while (end < reach.length && Math.abs(times[end + 1] - times[end] - length) <= EVEN * length) end++;
    for (let step = first; step < end; step++) reach[step] = Math.min(step - first + 1, end - step, MOST_POINTS / 2);
    first = end;
  }
  return reach;
}

/** The barycentric weights of `2 · reach` even points, which are binomial coefficients of alternating sign. */
const EVEN_WEIGHTS = Array.from({ length: MOST_POINTS / 2 + 1 }, (_, reach) => {
  const weights = new Float64Array(2 * reach).fill(1);
  for (let k = 1; k < weights.length; k++) weights[k] = -weights[k - 1] * (weights.length - k) / k;
  return weights;
});

/** Fills in the barycentric weights of the points from `first` on. */
function unevenWeights(times: Float64Array, first: number, weights: Float64Array): Float64Array {
  const width = times[first + weights.length - 1] - times[first];
  for (let j = 0; j < weights.length; j++) {
    weights[j] = 1;
    for (let k = 0; k < weights.length; k++) if (k !== j) weights[j] *= width / (times[first + j] - times[first + k]);
  }
  return weights;
}

/** The step that holds a time. */
function stepAt(times: Float64Array, t: number): number {
  let low = 0;
  let high = times.length - 1;
  while (high - low > 1) {
    const middle = (low + high) >> 1;
    if (times[middle] <= t) low = middle;
    else high = middle;
  }
  return low;
}

/** A record of two or more times, at any time. It keeps its end values beyond its ends. */
export function interpolant(time: ArrayLike<number>, values: ArrayLike<number>): (t: number) => number {
  const kept = wellSpaced(time);
  const times = Float64Array.from(kept, (k) => time[k]);
  const samples = Float64Array.from(kept, (k) => values[k]);
  const reach = evenReach(times);
  const scratch = new Float64Array(Math.min(UNEVEN_POINTS, times.length));
  let step = -1;
  let first = 0;
  let weights: Float64Array = scratch;

  function moveTo(t: number): void {
    step = stepAt(times, t);
    if (2 * reach[step] >= UNEVEN_POINTS) {
      first = step + 1 - reach[step];
      weights = EVEN_WEIGHTS[reach[step]];
    } else {
      first = Math.max(0, Math.min(step + 1 - UNEVEN_POINTS / 2, times.length - scratch.length));
      weights = unevenWeights(times, first, scratch);
    }
  }

  return (t) => {
    if (t <= times[0]) return samples[0];
    if (t >= times[times.length - 1]) return samples[times.length - 1];
    if (step < 0 || t < times[step] || t >= times[step + 1]) moveTo(t);
    if (t === times[step]) return samples[step];
    let numerator = 0;
    let denominator = 0;
    for (let k = 0; k < weights.length; k++) {
      const term = weights[k] / (t - times[first + k]);
      numerator += term * samples[first + k];
      denominator += term;
    }
    return numerator / denominator;
  };
}
