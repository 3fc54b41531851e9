/** A response with its source divided out, in time. */
import { formatNumbers, option, parseOptions } from "../../core/mod.ts";
import { Bins } from "./fft.ts";
import {
  checkRecord,
  endShare,
  meanRate,
  onWarningOption,
  peakOf,
  type Samples,
  samplesFrom,
  type WarningOptions,
} from "./record.ts";
import { checkRate, evenValues } from "./resample.ts";
import { type Excitation, sourceValues, UNEXCITED, warnOfEarlyEnd } from "./source.ts";

/** Options of {@linkcode impulseResponse}. */
export interface ImpulseResponseOptions extends WarningOptions {
  /** Samples per unit of time of the result. That of the record's steps by default. */
  rate?: number;
  /** The frequencies to keep, `[low, high]`. By default, those where the source is within 30 dB of its strongest. */
  band?: readonly [low: number, high: number];
}

/** The result of {@linkcode impulseResponse}. Its times start before zero, since a limited band spreads each arrival. */
export interface ImpulseResponse extends Samples {
  /** The frequencies at which it is whole. It fades to nothing at half the low one and at 1.25 times the high one. */
  readonly band: readonly [low: number, high: number];
  /** Why it may be wrong. */
  readonly warnings: readonly string[];
}

type Band = ImpulseResponse["band"];

/** The power at the edges of the default band, as a share of the source's strongest. */
const EDGE_POWER = 1e-3;
/** Added to the source's power, as a share of its strongest, so that a gap in its spectrum does not magnify noise. */
const FLOOR_POWER = 1e-9;
const LOW_FADE = 0.5;
const HIGH_FADE = 1.25;
/** The highest frequency that resampling leaves whole, as a share of the rate. */
const USABLE = 0.4;
/** A record that ends below this share of its peak is taken to be silent from there on. */
const SILENT = 1e-3;

const OPTIONS = {
  rate: option.number("samples per unit of time", { above: 0 }).optional(),
  band: option.custom<Band>(
    "the frequencies to keep",
    "[low, high] with 0 ≤ low < high",
    (x) => Array.isArray(x) && x.length === 2 && x.every(Number.isFinite) && x[0] >= 0 && x[0] < x[1],
  ).optional(),
  onWarning: onWarningOption,
};

/** The frequencies about the strongest, up to a limit, at which a source is strong. */
function strongBand(powers: Float64Array, spacing: number, limit: number): Band {
  const strongest = peakOf(powers);
  let low = powers.indexOf(strongest);
  let high = low;
  while (low > 0 && powers[low - 1] >= EDGE_POWER * strongest) low--;
  while (powers[high + 1] >= EDGE_POWER * strongest) high++;
  return [low * spacing, Math.min(high * spacing, limit)];
}

/** One in the band, and a raised cosine down to zero on each side. */
function bandGain([low, high]: Band, frequency: number): number {
  if (frequency >= low && frequency <= high) return 1;
  const faded = frequency < low ? (1 - frequency / low) / (1 - LOW_FADE) : (frequency / high - 1) / (HIGH_FADE - 1);
  return faded < 1 ? Math.cos(Math.PI / 2 * faded) ** 2 : 0;
}

/** How long before and after an arrival the band's edges ring. */
function ringingTime([low, high]: Band): number {
  return 4 / Math.min((1 - LOW_FADE) * low || Infinity, (HIGH_FADE - 1) * high);
}

/** The sample by which a source has given 99% of its energy. */
function lastActiveSample(source: Float64Array): number {
  let left = 0.99 * source.reduce((sum, value) => sum + value ** 2, 0);
  return source.findIndex((value) => (left -= value ** 2) <= 0);
}

/** Fades out the last twentieth of a record, since the division would magnify the click of a sudden end. */
function fadeOut(samples: Float64Array): number {
  const length = Math.floor(samples.length / 20);
  for (let k = 0; k < length; k++) samples[samples.length - 1 - k] *= Math.sin(Math.PI / 2 * k / length) ** 2;
  return length;
}

/**
 * The response `h` to a unit impulse, within the band that the source excites: `values = ∫ h(τ) source(t − τ) dτ`. It
 * warns if the record ends too soon, or if the source is weak in the band.
 *
 * ```ts
 * import { impulseResponse, ricker } from "@undula/undula";
 *
 * const source = ricker({ frequency: 200 });
 * const time = Array.from({ length: 801 }, (_, k) => k / 8000);
 * const echo = impulseResponse(time, time.map((t) => source(t - 0.05)), source, { rate: 44100 });
 * console.log(echo.band, echo.time[echo.values.indexOf(Math.max(...echo.values))]); // The peak is at 0.05.
 * ```
 */
export function impulseResponse(
  time: ArrayLike<number>,
  values: ArrayLike<number>,
  source: Excitation,
  options: ImpulseResponseOptions = {},
): ImpulseResponse {
  checkRecord("impulseResponse", time, values);
  const { rate = meanRate(time), band: given, onWarning } = parseOptions("impulseResponse", OPTIONS, options);
  checkRate("impulseResponse", time, rate);
  const drive = sourceValues("impulseResponse", time, source);
  const input = evenValues(time, drive, rate);
  const output = evenValues(time, values, rate);

  const survey = new Bins(input, Math.max(4 * input.length, 1024));
  const powers = survey.powers();
  const strongest = peakOf(powers);
  const spacing = rate / survey.size;
  const limit = USABLE * Math.min(rate, meanRate(time)) / HIGH_FADE;
  const band = given ?? strongBand(powers, spacing, limit);
  if (band[1] > limit * (1 + 1e-9) || band[0] >= band[1]) {
    throw new Error(
      `impulseResponse can keep frequencies up to ${formatNumbers(limit)}, but the band reaches ` +
        `${formatNumbers(Math.max(...band))}. Give a lower "band", a higher "rate" or a record with shorter steps`,
    );
  }

  const warnings: string[] = [];
  warnOfEarlyEnd("impulseResponse", time, { response: values, source: drive }, (message) => warnings.push(message));
  const inBand = powers.subarray(Math.floor(band[0] / spacing), Math.ceil(band[1] / spacing) + 1);
  if (inBand.some((power) => power < UNEXCITED ** 2 * strongest)) {
    warnings.push(
      `impulseResponse: the source did not excite all of the band ${formatNumbers(band)}. It is strong in ` +
        `${formatNumbers(strongBand(powers, spacing, Infinity))}: narrow "band", or use another source`,
    );
  }
  warnings.forEach((message) => onWarning(message));

  // A record that was cut off says nothing of the delays that the end of the source had no time to reach.
  const lead = Math.min(Math.ceil(ringingTime(band) * rate), 32 * output.length);
  const isComplete = endShare(time, values) < SILENT;
  const known = isComplete ? output.length + lead : output.length - fadeOut(output) - lastActiveSample(input);
  const size = 2 * (output.length + lead);
  const divisor = new Bins(input, size);
  const periodic = new Bins(output, size).filtered((bin) => {
    const [re, im] = divisor.at(bin);
    const gain = rate * bandGain(band, bin * rate / divisor.size) / (re ** 2 + im ** 2 + FLOOR_POWER * strongest);
    return [gain * re, -gain * im];
  });
  const response = new Float64Array(lead + Math.max(known, 1)).map((_, k) => periodic.at(k - lead)!);
  return { ...samplesFrom(-lead / rate, rate, response), band, warnings };
}
