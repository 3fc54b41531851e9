/** Octave and third-octave bands, in the base-ten system of IEC 61260. */
import { option } from "../../core/mod.ts";
import type { Complex, WarningOptions } from "./record.ts";

/** The options of an analysis by bands. */
export interface BandOptions extends WarningOptions {
  /** The width of each band. `"octave"` by default. */
  bands?: "octave" | "third";
  /** The bands' centres, such as `[125, 250, 500]`. By default, the standard ones that the record can tell of. */
  frequencies?: readonly number[];
}

export interface Band {
  /** The centre by which it is known. */
  readonly frequency: number;
  readonly low: number;
  readonly high: number;
}

type Width = Required<BandOptions>["bands"];

export const bandOptions = {
  bands: option.choice<Width>("the width of each band", ["octave", "third"]).default("octave"),
  frequencies: option.custom<readonly number[]>(
    "the bands' centres",
    "a list of numbers above 0",
    (x) => Array.isArray(x) && x.every((frequency) => Number.isFinite(frequency) && frequency > 0),
  ).optional(),
};

/** The names of the ten thirds in a decade. */
const NOMINAL = [1, 1.25, 1.6, 2, 2.5, 3.15, 4, 5, 6.3, 8];
const THIRDS = { octave: 3, third: 1 };
/** The poles of the low-pass filter from which each band's filter is made. */
const FILTER_ORDER = 6;

/** The name of the centre `10^(index / 10)`. */
function nominal(index: number): number {
  const decade = Math.floor(index / 10);
  return Number(`${NOMINAL[index - 10 * decade]}e${decade}`);
}

/** The band about a centre. A standard name, such as 125, stands for its exact centre, 125.89. */
export function bandAt(frequency: number, width: Width): Band {
  const index = Math.round(10 * Math.log10(frequency));
  const centre = nominal(index) === frequency ? 10 ** (index / 10) : frequency;
  const edge = 10 ** (THIRDS[width] / 20);
  return { frequency, low: centre / edge, high: centre * edge };
}

/** The standard bands whose centres lie in a range. */
export function standardBands(width: Width, lowest: number, highest: number): Band[] {
  const stride = THIRDS[width];
  const bands: Band[] = [];
  for (let index = stride * Math.floor(10 * Math.log10(lowest) / stride); nominal(index) <= highest; index += stride) {
    if (nominal(index) >= lowest) bands.push(bandAt(nominal(index), width));
  }
  return bands;
}

/** The sum of the bins' powers within a band. A bin at an edge counts by its share inside. */
export function powerIn({ low, high }: Band, powers: Float64Array, spacing: number): number {
  let sum = 0;
  for (let bin = Math.round(low / spacing); bin <= Math.min(Math.round(high / spacing), powers.length - 1); bin++) {
    sum += powers[bin] * Math.max(0, Math.min(bin + 0.5, high / spacing) - Math.max(bin - 0.5, low / spacing));
  }
  return sum;
}

/** The frequency that a band's filter maps to that of its low-pass prototype: ±1 at the edges. */
function detuning({ low, high }: Band, frequency: number): number {
  return (frequency - low * high / frequency) / (high - low);
}

/** The gain of a band's filter, which is a causal Butterworth band-pass. */
export function filterGain(band: Band, frequency: number): Complex {
  if (frequency === 0) return [0, 0];
  const x = detuning(band, frequency);
  let re = 1;
  let im = 0;
  for (let pair = 0; pair < FILTER_ORDER / 2; pair++) {
    const factorRe = 1 - x * x;
    const factorIm = 2 * x * Math.sin(Math.PI * (pair + 0.5) / FILTER_ORDER);
    const power = factorRe ** 2 + factorIm ** 2;
    const nextRe = (re * factorRe + im * factorIm) / power;
    im = (im * factorRe - re * factorIm) / power;
    re = nextRe;
  }
  return [re, im];
}

/** The sum of the bins' powers after a band's filter. */
export function filteredPower(band: Band, powers: Float64Array, spacing: number): number {
  return powers.reduce((sum, power, bin) => sum + power / (1 + detuning(band, bin * spacing) ** (2 * FILTER_ORDER)), 0);
}
