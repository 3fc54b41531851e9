/** The range of frequencies over which a fit holds. */
import { type Option, option } from "../../core/mod.ts";

/** A range of frequencies. */
export type Band = readonly [low: number, high: number];

export const bandOption: Option<Band> = option.custom<Band>(
  "the frequencies over which the fit holds",
  "[low, high] with 0 < low < high",
  (x) => Array.isArray(x) && x.length === 2 && x.every(Number.isFinite) && x[0] > 0 && x[0] < x[1],
);

/** Frequencies at even ratios across a band, with both its ends. */
export function spreadOver([low, high]: Band, count: number): number[] {
  return Array.from({ length: count }, (_, k) => k === count - 1 ? high : low * (high / low) ** (k / (count - 1)));
}

/** The frequencies at which a fit is made: about ten an octave, times `refinement`. */
export function gridOver(band: Band, refinement = 1): number[] {
  const steps = Math.min(Math.max(Math.round(10 * Math.log2(band[1] / band[0])), 40), 100);
  return spreadOver(band, refinement * steps + 1);
}
