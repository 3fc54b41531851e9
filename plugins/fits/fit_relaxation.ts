/**
 * Relaxation terms whose attenuation follows a power law. With the rates `r` and strengths `ε`, a wave
 * `exp(iωt − ikx)` has `k = (ω/c) √(1 + Σ ε r/(r + iω))`, where `c` is the speed at high frequency.
 */
import { option, type Options, parseOptions } from "../../core/mod.ts";
import type { Complex } from "../analysis/record.ts";
import { type Band, bandOption, gridOver } from "./band.ts";
import { logistic, logit, minimize } from "./least_squares.ts";

/** The attenuation `nepers · (f / frequency)^exponent`, in nepers per length. */
export interface PowerLaw {
  /** The loss per length at `frequency`. */
  nepers: number;
  /** In cycles per unit of time. */
  frequency: number;
  /** Between 0 and 2. */
  exponent: number;
  /** From a third of `frequency` to three times it by default. */
  band?: Band;
}

export interface Relaxation {
  /** Each term's rate, per unit of time. It is an angular rate, not a frequency. */
  readonly rates: readonly number[];
  /** Each term's strength, which is never negative. */
  readonly strengths: readonly number[];
  /** The speed at high frequency, which is the one that the scheme and its time step use. */
  readonly soundSpeed: number;
}

export interface RelaxationFit extends Relaxation {
  /** The largest relative error of the attenuation in the band. */
  readonly misfit: number;
  readonly band: Band;
}

export const powerLawOptions: Options<PowerLaw> = {
  nepers: option.number("the attenuation per length at the frequency", { min: 0 }),
  frequency: option.number("where the attenuation and the sound speed are given", { above: 0 }),
  exponent: option.number("the power of the frequency", { min: 0, max: 2 }),
  band: bandOption.optional(),
};

const MOST_TERMS = 8;
/** A misfit at which another term, which is a field of its own, is not worth its cost in the run. */
const GOOD_ENOUGH = 0.02;
/** The share of the misfit that more terms must leave, at most, to be kept. */
const WORTHWHILE = 0.9;
const TRIALS = 60;

/** The phase speed, and the attenuation in nepers per length, at a frequency. */
export function propagationAt(relaxation: Relaxation, frequency: number): { speed: number; attenuation: number } {
  const omega = 2 * Math.PI * frequency;
  const sum: Complex = [1, 0];
  relaxation.rates.forEach((rate, m) => {
    const share = relaxation.strengths[m] * rate / (rate * rate + omega * omega);
    sum[0] += share * rate;
    sum[1] += share * omega;
  });
  const rootRe = Math.sqrt((Math.hypot(sum[0], sum[1]) + sum[0]) / 2);
  return { speed: relaxation.soundSpeed / rootRe, attenuation: omega * sum[1] / (2 * rootRe * relaxation.soundSpeed) };
}

/** Fits a power law with as few terms as it needs. `phaseSpeed` is the speed at the law's own frequency. */
export function fitRelaxation(law: PowerLaw, phaseSpeed: number): RelaxationFit {
  const { nepers, frequency, exponent, band: given } = parseOptions('"attenuation"', powerLawOptions, law);
  const band = given ?? [frequency / 3, 3 * frequency];
  if (nepers === 0) return { rates: [], strengths: [], soundSpeed: phaseSpeed, misfit: 0, band };
  const wanted = (f: number) => nepers * (f / frequency) ** exponent;
  // A steep law needs terms above the band, and a flat one below it. Faster terms would shorten the time step.
  const slowest = 2 * Math.PI * band[0] / 10;
  const fastest = 2 * Math.PI * band[1] * Math.max(2, 3 * exponent - 2);
  const rateOf = (parameter: number) => slowest * (fastest / slowest) ** logistic(parameter);
  /** The strength of a term that alone would give about the wanted attenuation at its own rate. */
  const usualStrength = (rate: number) => 4 * phaseSpeed * wanted(rate / (2 * Math.PI)) / rate;

  /** The parameters are the logits of the rates, and then the logarithms of the strengths over their usual ones. */
  function relaxationOf(parameters: readonly number[]): Relaxation {
    const rates = parameters.slice(0, parameters.length / 2).map(rateOf);
    const strengths = rates.map((rate, m) => usualStrength(rate) * Math.exp(parameters[rates.length + m]));
    const { speed } = propagationAt({ rates, strengths, soundSpeed: 1 }, frequency);
    return { rates, strengths, soundSpeed: phaseSpeed / speed };
  }

  function ratios(parameters: readonly number[], frequencies: readonly number[]): number[] {
    const relaxation = relaxationOf(parameters);
    return frequencies.map((f) => propagationAt(relaxation, f).attenuation / wanted(f));
  }

  function fitWith(terms: number): RelaxationFit {
    const grid = gridOver(band);
    const places = Array.from({ length: terms }, (_, m) => logit((m + 0.5) / terms));
    const errors = (parameters: readonly number[]) => ratios(parameters, grid).map(Math.log);
    const first = minimize({ residuals: errors }, [...places, ...places.map(() => -1)], TRIALS);
    // Cubing the errors moves the fit from the least mean error towards the least largest one.
    const { parameters } = minimize(
      { residuals: (x) => errors(x).map((error) => error ** 3) },
      first.parameters,
      TRIALS,
    );
    const misfit = Math.max(...ratios(parameters, gridOver(band, 4)).map((ratio) => Math.abs(ratio - 1)));
    return { ...relaxationOf(parameters), misfit, band };
  }

  let best = fitWith(1);
  for (let terms = 2; terms <= MOST_TERMS && best.misfit > GOOD_ENOUGH; terms++) {
    const fit = fitWith(terms);
    if (fit.misfit < WORTHWHILE * best.misfit) best = fit;
  }
  return best;
}
