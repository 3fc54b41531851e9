/** The sound pressure level of a record, overall and by band. */
import { option, parseOptions } from "../../core/mod.ts";
import { type Band, bandAt, type BandOptions, bandOptions, powerIn, standardBands } from "./bands.ts";
import { Bins } from "./fft.ts";
import { integral } from "./integrals.ts";
import { interpolant } from "./interpolant.ts";
import {
  checkRecord,
  durationOf,
  endShare,
  meanRate,
  nameFrequencies,
  nyquistFrequency,
  onWarningOption,
  STILL_SOUNDING,
} from "./record.ts";
import { warnOfLongSteps } from "./spectrum.ts";

/** Options of {@linkcode soundLevel}. */
export interface SoundLevelOptions extends BandOptions {
  /** The pressure at 0 dB. 20e-6 by default, which suits pascals in air. */
  reference?: number;
}

/** The result of {@linkcode soundLevel}. Levels are in decibels, unweighted, of the mean square over the record. */
export interface SoundLevel {
  /** The level of the whole signal. */
  readonly overall: number;
  /** Each band's centre and level. The level is NaN if the steps are too long for the band. */
  readonly bands: readonly { readonly frequency: number; readonly level: number }[];
  /** Why it may be wrong. */
  readonly warnings: readonly string[];
}

/** The least product of a band's width and the duration. A tone at the centre then keeps 95% of its power inside. */
const LEAST_RESOLUTION = 4;
/** The share of the whole power below which a band holds little but what leaks from others. */
const UNEXCITED_POWER = 1e-6;

function signChanges(values: ArrayLike<number>): number {
  let count = 0;
  for (let k = 1; k < values.length; k++) if (values[k] > 0 !== values[k - 1] > 0) count++;
  return count;
}

/**
 * The level in dB re 20 µPa, overall and by octave or third. It is the mean over the whole record, so cut off a tone's
 * onset first. It warns of a band that the record is too short for, or that holds no sound.
 *
 * ```ts
 * import { soundLevel, tone } from "@undula/undula";
 *
 * const time = Array.from({ length: 4801 }, (_, k) => k / 48000);
 * const { overall, bands } = soundLevel(time, time.map(tone({ frequency: 1000, amplitude: Math.SQRT2 })));
 * console.log(overall, bands); // 94 dB, in the octave of 1000
 * ```
 */
export function soundLevel(
  time: ArrayLike<number>,
  values: ArrayLike<number>,
  options: SoundLevelOptions = {},
): SoundLevel {
  const { bands: width, frequencies, reference, onWarning } = parseOptions("soundLevel", {
    ...bandOptions,
    reference: option.number("the pressure at 0 dB", { above: 0 }).default(20e-6),
    onWarning: onWarningOption,
  }, options);
  checkRecord("soundLevel", time, values);
  const duration = durationOf(time);
  const limit = nyquistFrequency(time);
  const at = interpolant(time, values);
  const meanSquare = integral(time, (t) => at(t) ** 2) / duration;
  const decibels = (power: number) => 10 * Math.log10(power / reference ** 2);

  // Twice the record's rate leaves no aliases, and the midpoints of equal parts weight the whole duration alike.
  const count = Math.max(1, Math.round(2 * Math.min(meanRate(time) * duration, 2 * time.length)));
  const bins = new Bins(new Float64Array(count).map((_, k) => at(time[0] + (k + 0.5) * duration / count)), 2 * count);
  const powers = bins.powers();
  const powerOf = (band: Band) => 2 * powerIn(band, powers, count / duration / bins.size) / (bins.size * count);
  const isResolved = ({ low, high }: Band) => (high - low) * duration >= LEAST_RESOLUTION;
  const bands = frequencies?.map((frequency) => bandAt(frequency, width)) ??
    standardBands(width, 1 / duration, limit).filter((band) => isResolved(band) && band.high <= limit);

  const warnings: string[] = [];
  const warnOf = (faulty: Band[], message: (names: string) => string) => {
    if (faulty.length > 0) warnings.push(message(nameFrequencies(faulty.map((band) => band.frequency))));
  };
  if (signChanges(values) < 4 && endShare(time, values) > STILL_SOUNDING) {
    warnings.push("soundLevel: the record is too short: it holds fewer than two cycles. Record for longer");
  }
  warnOfLongSteps("soundLevel", time, bands.map(({ high }) => high), (message) => warnings.push(message));
  warnOf(
    bands.filter((band) => !isResolved(band)),
    (names) => `soundLevel: the record is too short to set apart the band at ${names}. Record for longer`,
  );
  warnOf(
    bands.filter((band) => frequencies && band.high <= limit && powerOf(band) <= UNEXCITED_POWER * meanSquare),
    (names) => `soundLevel: the band at ${names} was not excited: it is 60 dB or more below the whole`,
  );
  warnings.forEach((message) => onWarning(message));

  const levelOf = (band: Band) => band.high <= limit ? decibels(powerOf(band)) : NaN;
  return {
    overall: decibels(meanSquare),
    bands: bands.map((band) => ({ frequency: band.frequency, level: levelOf(band) })),
    warnings,
  };
}
