/** A room's reverberation times and clarity, from its impulse response, as ISO 3382 defines them. */
import { parseOptions } from "../../core/mod.ts";
import {
  type Band,
  bandAt,
  type BandOptions,
  bandOptions,
  filteredPower,
  filterGain,
  powerIn,
  standardBands,
} from "./bands.ts";
import { decayCurve, decayLength, onsetOf, rangeOf } from "./decay.ts";
import { Bins } from "./fft.ts";
import { checkRecord, meanRate, nyquistFrequency, onWarningOption, peakOf } from "./record.ts";
import { evenValues } from "./resample.ts";

/** How a response dies away. Times are in seconds. A figure that the record cannot give is NaN, with a warning. */
export interface Decay {
  /** The early decay time: that of a fall by 60 dB, at the slope from 0 to −10 dB. */
  readonly edt: number;
  /** The reverberation time, at the slope from −5 to −25 dB. */
  readonly t20: number;
  /** The reverberation time, at the slope from −5 to −35 dB. */
  readonly t30: number;
  /** The clarity: the energy of the first 80 ms over that of the rest, in decibels. */
  readonly c80: number;
  /** The times of up to 1000 points of the decay curve, from the start of the response. */
  readonly time: readonly number[];
  /** The energy that is still to come at those times, in decibels below the whole. */
  readonly level: readonly number[];
}

/** The result of {@linkcode reverberation}. */
export interface Reverberation {
  /** The decay of the whole signal. */
  readonly overall: Decay;
  /** The decay in each band, with the band's centre. */
  readonly bands: readonly (Decay & { readonly frequency: number })[];
  /** Why a figure is missing, or may be wrong. */
  readonly warnings: readonly string[];
}

const EARLY_TIME = 0.08;
const LOWEST_CENTRE = 50;
const HIGHEST_CENTRE = 10000;
/** The share of the strongest octave's power per hertz below which a band was not excited: 40 dB. */
const UNEXCITED_DENSITY = 1e-4;
/** The least product of a band's width and its decay time at which the filter's own ringing does not show. */
const LEAST_RESOLUTION = 16;
const CURVE_POINTS = 1000;
const UNKNOWN: Decay = { edt: NaN, t20: NaN, t30: NaN, c80: NaN, time: [], level: [] };

/** An impulse response at an even rate, with its transform. */
interface Response {
  readonly samples: Float64Array;
  readonly rate: number;
  readonly bins: Bins;
}

/** The energy of some samples, in a band or in all. */
function energyOf(samples: Float64Array, rate: number, band?: Band): number {
  if (!band) return samples.reduce((sum, value) => sum + value ** 2, 0);
  const bins = new Bins(samples, samples.length + ringingLength(band, rate));
  return 2 * filteredPower(band, bins.powers(), rate / bins.size) / bins.size;
}

/** The samples in which a band's filter comes to rest. */
function ringingLength({ low, high }: Band, rate: number): number {
  return Math.ceil(24 * rate / (high - low));
}

function decayOf({ samples, rate, bins }: Response, band: Band | undefined, warnings: string[]): Decay {
  const filtered = band ? bins.filtered((bin) => filterGain(band, bin * rate / bins.size)) : samples;
  const start = onsetOf(filtered.subarray(0, samples.length));
  const curve = decayCurve(filtered.subarray(start, samples.length));
  // The curve is level until the sound has risen, so the early decay starts just below zero.
  const edt = decayLength(curve, -0.1, -10) / rate;
  const t20 = decayLength(curve, -5, -25) / rate;
  const t30 = decayLength(curve, -5, -35) / rate;

  // The response is split before it is filtered, so that the filter's delay moves no energy across the 80 ms.
  const onset = onsetOf(samples);
  const split = onset + Math.round(EARLY_TIME * rate);
  const early = energyOf(samples.subarray(0, split), rate, band);
  const late = energyOf(samples.subarray(split, Math.max(split, start + curve.end)), rate, band) + curve.tailEnergy;
  const c80 = rangeOf(curve) >= 20 && split < start + curve.end ? 10 * Math.log10(early / late) : NaN;

  const where = band ? `in the band at ${band.frequency}` : "of the whole signal";
  const missing = Object.entries({ EDT: edt, T20: t20, T30: t30, C80: c80 }).filter(([, x]) => Number.isNaN(x));
  if (missing.length > 0) {
    const names = missing.map(([name]) => name).join(", ");
    warnings.push(
      rangeOf(curve) < 45
        ? `reverberation: the record is too short, or too noisy, for ${names} ${where}: the decay spans ` +
          `${Math.floor(rangeOf(curve))} dB, and EDT needs 20, T20 35 and T30 45. Record for longer`
        : `reverberation: the decay ${where} is over too soon to give ${names}. The times must be in seconds`,
    );
  }
  if (band && [edt, t20, t30].some((time) => time * (band.high - band.low) < LEAST_RESOLUTION)) {
    warnings.push(
      `reverberation: the decay ${where} is so fast that the filter's own ringing lengthens it. ` +
        "Take its times as upper bounds, or use a wider band",
    );
  }

  const stride = Math.ceil(curve.end / CURVE_POINTS);
  const level = Array.from(curve.levels.filter((_, k) => k % stride === 0));
  return { edt, t20, t30, c80, time: level.map((_, k) => k * stride / rate), level };
}

/**
 * EDT, T20, T30 and C80 of an impulse response, overall and by octave or third. The times are in seconds. It warns of
 * a band that was not excited, and of a decay that the record is too short for.
 *
 * ```ts
 * import { reverberation } from "@undula/undula";
 *
 * const time = Array.from({ length: 8000 }, (_, k) => k / 8000);
 * const values = time.map((t) => 10 ** (-3 * t / 0.8) * Math.sin(2 * Math.PI * 500 * t));
 * console.log(reverberation(time, values, { frequencies: [500] }).bands[0].t30); // 0.8
 * ```
 */
export function reverberation(
  time: ArrayLike<number>,
  values: ArrayLike<number>,
  options: BandOptions = {},
): Reverberation {
  const declared = { ...bandOptions, onWarning: onWarningOption };
  const { bands: width, frequencies, onWarning } = parseOptions("reverberation", declared, options);
  checkRecord("reverberation", time, values);
  if (peakOf(values) === 0) throw new Error("reverberation needs an impulse response, but every value is zero");

  // Zeros that pad a record would hide that it was cut off.
  const rate = meanRate(time);
  const padded = evenValues(time, values, rate);
  const silence = 1e-12 * peakOf(padded);
  const samples = padded.subarray(0, padded.findLastIndex((value) => Math.abs(value) > silence) + 1);
  const duration = samples.length / rate;
  const limit = nyquistFrequency(time);
  const candidates = frequencies?.map((frequency) => bandAt(frequency, width)) ??
    standardBands(width, LOWEST_CENTRE, HIGHEST_CENTRE);
  const isResolved = ({ low, high }: Band) => (high - low) * duration >= 4;
  const ringing = Math.max(0, ...candidates.filter(isResolved).map((band) => ringingLength(band, rate)));
  const response = { samples, rate, bins: new Bins(samples, samples.length + ringing) };

  const powers = response.bins.powers();
  const densityIn = (band: Band) => powerIn(band, powers, rate / response.bins.size) / (band.high - band.low);
  const strongest = Math.max(0, ...standardBands("octave", 1 / duration, limit).map(densityIn));
  const faultOf = (band: Band): string | undefined => {
    if (band.high > limit) return "is too high for the record's steps. Record with shorter steps";
    if (!isResolved(band)) return "is too narrow: the record is too short for it. Record for longer";
    // A band that the source reaches only at one edge would give the decay of that edge.
    const centre = Math.sqrt(band.low * band.high);
    const halves = [{ ...band, high: centre }, { ...band, low: centre }];
    if (halves.every((half) => densityIn(half) > UNEXCITED_DENSITY * strongest)) return undefined;
    return "was not excited: half of it or all is more than 40 dB below the strongest. Use a source with a wider band";
  };

  const warnings: string[] = [];
  const overall = decayOf(response, undefined, warnings);
  const bands = candidates.filter((band) => frequencies || !faultOf(band)).map((band) => {
    const fault = faultOf(band);
    if (fault) warnings.push(`reverberation: the band at ${band.frequency} ${fault}`);
    return { frequency: band.frequency, ...(fault ? UNKNOWN : decayOf(response, band, warnings)) };
  });
  warnings.forEach((message) => onWarning(message));
  return { overall, bands, warnings };
}
