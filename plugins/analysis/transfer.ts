/** A response divided by its source, at given frequencies. */
import { parseOptions } from "../../core/mod.ts";
import { Bins } from "./fft.ts";
import { fourierIntegral } from "./integrals.ts";
import {
  checkNumbers,
  checkRecord,
  type Complex,
  meanRate,
  nameFrequencies,
  onWarningOption,
  peakOf,
  type WarningOptions,
} from "./record.ts";
import { evenValues } from "./resample.ts";
import { type Excitation, sourceValues, UNEXCITED, warnOfEarlyEnd } from "./source.ts";
import { warnOfLongSteps } from "./spectrum.ts";

/** The largest magnitude of a record's spectrum, at any frequency. */
function strongestAmplitude(time: ArrayLike<number>, values: ArrayLike<number>): number {
  const rate = meanRate(time);
  const samples = evenValues(time, values, rate);
  return Math.sqrt(peakOf(new Bins(samples, 2 * samples.length).powers())) / rate;
}

/**
 * The frequency response: `[re, im]` of the spectrum of `values` over that of `source`, for each frequency. It warns
 * if the record ends too soon, and of frequencies at which the source is more than 60 dB below its strongest.
 *
 * ```ts
 * import { ricker, transfer } from "@undula/undula";
 *
 * const source = ricker({ frequency: 10 });
 * const time = Array.from({ length: 501 }, (_, k) => k / 1000);
 * const [[re, im]] = transfer(time, time.map((t) => 3 * source(t - 0.1)), source, [10]);
 * console.log(Math.hypot(re, im)); // 3
 * ```
 */
export function transfer(
  time: ArrayLike<number>,
  values: ArrayLike<number>,
  source: Excitation,
  frequencies: ArrayLike<number>,
  options: WarningOptions = {},
): Complex[] {
  const { onWarning } = parseOptions("transfer", { onWarning: onWarningOption }, options);
  checkRecord("transfer", time, values);
  checkNumbers("transfer", "frequencies", frequencies);
  const drive = sourceValues("transfer", time, source);
  const wanted = Array.from(frequencies);
  const inputs = wanted.map(fourierIntegral(time, drive));
  const outputs = wanted.map(fourierIntegral(time, values));

  warnOfLongSteps("transfer", time, wanted, onWarning);
  warnOfEarlyEnd("transfer", time, { response: values, source: drive }, onWarning);
  const least = UNEXCITED * strongestAmplitude(time, drive);
  const weak = wanted.filter((_, k) => Math.hypot(...inputs[k]) < least);
  if (weak.length > 0) {
    onWarning(
      `transfer: the source did not excite ${nameFrequencies(weak)}, where it is more than 60 dB below its ` +
        "strongest. Use a source with a wider band",
    );
  }

  return outputs.map(([re, im], k) => {
    const [inputRe, inputIm] = inputs[k];
    const power = inputRe ** 2 + inputIm ** 2;
    return [(re * inputRe + im * inputIm) / power, (im * inputRe - re * inputIm) / power];
  });
}
