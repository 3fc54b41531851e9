/** The decay curve of an impulse response, by Schroeder's backward integral, and the lines that ISO 3382 fits to it. */
import { peakOf } from "./record.ts";

/** A straight line through levels in decibels, against the number of the sample. */
interface Line {
  readonly slope: number;
  readonly intercept: number;
}

export interface DecayCurve {
  /** The energy that is still to come at each sample, in decibels below the whole. */
  readonly levels: Float64Array;
  /** The sample at which the response sinks into its noise, or ends. */
  readonly end: number;
  /** The energy that an exponential decay would have had after `end`. It is infinite if no decay was found. */
  readonly tailEnergy: number;
}

/** The envelope is the mean energy in this many blocks. */
const BLOCKS = 50;
/** The lowest energy that is trusted, as a share of the largest. */
const DEEPEST = 1e-10;

function decibels(energy: number): number {
  return 10 * Math.log10(energy);
}

function meanOf(values: Float64Array): number {
  return values.reduce((sum, value) => sum + value, 0) / values.length;
}

/** The least-squares line through levels that are `stride` samples apart, of which the first is at `start`. */
function fitLine(levels: Float64Array, start: number, stride: number): Line {
  const count = levels.length;
  const middle = (count - 1) / 2;
  const slope = levels.reduce((sum, level, k) => sum + level * (k - middle), 0) * 12 / (count ** 3 - count) / stride;
  return { slope, intercept: meanOf(levels) - slope * (start + middle * stride) };
}

/** The line through the last 30 dB of the envelope that are clear of a floor. */
function lateDecay(energies: Float64Array, floor: number): Line {
  const block = Math.ceil(energies.length / BLOCKS);
  const envelope = new Float64Array(Math.floor(energies.length / block))
    .map((_, k) => decibels(Math.max(meanOf(energies.subarray(k * block, (k + 1) * block)), floor)));
  const last = envelope.findLastIndex((level) => level > decibels(floor) + 5);
  const top = envelope.indexOf(Math.max(...envelope));
  const within = envelope.findLastIndex((level) => level > decibels(floor) + 35) + 1;
  const first = Math.max(top, Math.min(within, last - 4));
  return fitLine(envelope.subarray(first, last + 1), (first + 0.5) * block, block);
}

/** The first sample that is within 20 dB of the largest, which ISO 3382 takes as the start of the response. */
export function onsetOf(samples: Float64Array): number {
  const threshold = peakOf(samples) / 10;
  return samples.findIndex((value) => Math.abs(value) >= threshold);
}

/**
 * Integrates a response backwards from where it meets the level of its last tenth, whether that is noise or just the
 * end of the record. The late decay is continued from there, so that the curve neither plunges nor levels off.
 */
export function decayCurve(response: Float64Array): DecayCurve {
  const all = response.map((value) => value ** 2);
  const floor = Math.max(meanOf(all.subarray(Math.floor(0.9 * all.length))), DEEPEST * peakOf(all));
  // A long silence at the end would leave the envelope too few blocks for the decay.
  const energies = all.subarray(0, 2 * all.findLastIndex((energy) => energy > floor) + 2);
  const { slope, intercept } = lateDecay(energies, floor);
  const decays = slope < 0;
  const crossing = decays ? Math.round((decibels(floor) - intercept) / slope) : Infinity;
  const end = Math.max(1, Math.min(crossing, energies.length));
  const tailEnergy = decays ? 10 ** ((intercept + slope * end) / 10) / (-slope * Math.LN10 / 10) : Infinity;

  const remaining = new Float64Array(end);
  let sum = decays ? tailEnergy : 0;
  for (let k = end - 1; k >= 0; k--) remaining[k] = sum += energies[k];
  return { levels: remaining.map((energy) => decibels(energy / sum)), end, tailEnergy };
}

/** How far a curve falls before it ends, in decibels. */
export function rangeOf({ levels, tailEnergy }: DecayCurve): number {
  return Number.isFinite(tailEnergy) ? -levels[levels.length - 1] : 0;
}

/**
 * The samples in which the line through a curve, between two levels, falls by 60 dB. It is NaN unless the curve goes on
 * for 10 dB below the lower level, as ISO 3382 asks.
 */
export function decayLength(curve: DecayCurve, upper: number, lower: number): number {
  if (rangeOf(curve) < 10 - lower) return NaN;
  const first = curve.levels.findIndex((level) => level <= upper);
  const end = curve.levels.findIndex((level) => level < lower);
  const { slope } = fitLine(curve.levels.subarray(first, end), first, 1);
  return slope < 0 ? -60 / slope : NaN;
}
