/** Measuring the stable step is dear, so one measurement serves for all meshes that are similar enough. */
import type { Measurement } from "./clock.ts";

/** A measurement serves for a mesh whose rates, as shares of its own, all lie in this range. */
export interface Similarity {
  readonly min: number;
  readonly max: number;
}

/** The steps per unit of time that earlier measurements call for, or infinity if none of them is similar enough. */
export function stepRateFrom(measured: readonly Measurement[], rates: readonly number[], similar: Similarity): number {
  const bounds = measured.map((known) => {
    const ratios = rates.map((rate, k) => rate / known.rates[k]);
    const most = Math.max(1, ...ratios);
    return most <= similar.max && Math.min(...ratios) >= similar.min ? most * known.stepRate : Infinity;
  });
  return Math.min(...bounds);
}
