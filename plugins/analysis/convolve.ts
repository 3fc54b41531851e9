/** A signal played through an impulse response. */
import { Bins } from "./fft.ts";
import { checkRecord, meanRate, type Samples, samplesFrom } from "./record.ts";
import { checkRate, evenValues } from "./resample.ts";

/**
 * `∫ values(τ) signal(t − τ) dτ`: a signal as it is heard through the impulse response `values`, at the signal's own
 * rate. The signal is a record, such as `readSignal` or `resample` gives.
 *
 * ```ts
 * import { convolve } from "@undula/undula";
 *
 * const heard = convolve([0, 1, 2], [1, 0, 0.5], { time: [0, 1], values: [2, 4] });
 * console.log(heard.values); // 2, 4, 1, 2
 * ```
 */
export function convolve(
  time: ArrayLike<number>,
  values: ArrayLike<number>,
  signal: { readonly time: ArrayLike<number>; readonly values: ArrayLike<number>; readonly rate?: number },
): Samples {
  checkRecord("convolve", time, values);
  checkRecord("convolve", signal?.time, signal?.values, "signal.values");
  const rate = signal.rate ?? meanRate(signal.time);
  checkRate("convolve", time, rate);
  const response = evenValues(time, values, rate).map((value) => value / rate);
  const played = evenValues(signal.time, signal.values, rate);

  // The signal goes through in blocks, so that a long one needs no long transform.
  const filter = new Bins(response, Math.max(2 * response.length, 4096));
  const block = filter.size - response.length + 1;
  const heard = new Float64Array(response.length + played.length - 1);
  for (let first = 0; first < played.length; first += block) {
    const part = new Bins(played.subarray(first, first + block), filter.size).filtered((bin) => filter.at(bin));
    for (let k = 0; k < part.length && first + k < heard.length; k++) heard[first + k] += part[k];
  }
  return samplesFrom(time[0] + signal.time[0], rate, heard);
}
