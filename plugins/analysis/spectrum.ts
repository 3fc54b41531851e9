/** The Fourier transform of a record. */
import { formatNumbers, option, parseOptions } from "../../core/mod.ts";
import { fourierIntegral } from "./integrals.ts";
import {
  checkNumbers,
  checkRecord,
  type Complex,
  durationOf,
  endShare,
  nameFrequencies,
  nyquistFrequency,
  onWarningOption,
  STILL_SOUNDING,
  type WarningOptions,
} from "./record.ts";

/** Options of {@linkcode spectrum}. */
export interface SpectrumOptions extends WarningOptions {
  /** `"hann"` weights the record by a raised cosine of mean 1, which keeps steady tones apart. None by default. */
  window?: "none" | "hann";
}

/** Warns of the frequencies that have fewer than two samples in a period. */
export function warnOfLongSteps(
  caller: string,
  time: ArrayLike<number>,
  frequencies: readonly number[],
  warn: (message: string) => void,
): void {
  const limit = nyquistFrequency(time);
  const beyond = frequencies.filter((frequency) => Math.abs(frequency) > limit * (1 + 1e-6));
  if (beyond.length === 0) return;
  warn(
    `${caller}: the record's steps hold frequencies up to ${formatNumbers(limit)}, and not ` +
      `${nameFrequencies(beyond)}. Record with shorter steps`,
  );
}

/**
 * `[re, im]` of `∫ values exp(−2πi f t) dt` over the record, for each frequency `f`. The steps may be uneven.
 *
 * ```ts
 * import { gaussianPulse, spectrum } from "@undula/undula";
 *
 * const time = Array.from({ length: 101 }, (_, k) => k / 100);
 * const [[area]] = spectrum(time, time.map(gaussianPulse({ width: 0.1 })), [0]);
 * console.log(area); // 0.1 √π
 * ```
 */
export function spectrum(
  time: ArrayLike<number>,
  values: ArrayLike<number>,
  frequencies: ArrayLike<number>,
  options: SpectrumOptions = {},
): Complex[] {
  const { window, onWarning } = parseOptions("spectrum", {
    window: option.choice("how the record is weighted", ["none", "hann"]).default("none"),
    onWarning: onWarningOption,
  }, options);
  checkRecord("spectrum", time, values);
  checkNumbers("spectrum", "frequencies", frequencies);
  const wanted = Array.from(frequencies);
  const duration = durationOf(time);

  warnOfLongSteps("spectrum", time, wanted, onWarning);
  const slow = wanted.filter((frequency) => frequency !== 0 && Math.abs(frequency) * duration < 1 - 1e-9);
  if (slow.length > 0 && endShare(time, values) > STILL_SOUNDING) {
    onWarning(
      `spectrum: the record is too short for ${nameFrequencies(slow)}: it ends within one period, before the ` +
        "signal has died away. Record for longer",
    );
  }

  const hann = (k: number) => 1 - Math.cos(2 * Math.PI * (time[k] - time[0]) / duration);
  const weighted = window === "hann" ? Float64Array.from(values, (value, k) => value * hann(k)) : values;
  return wanted.map(fourierIntegral(time, weighted));
}
