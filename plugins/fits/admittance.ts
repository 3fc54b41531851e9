/** A wall's admittance as a sum of resonators, and what it reflects and absorbs. Fields go as `exp(+iωt)`. */
import type { Complex } from "../analysis/record.ts";

/** A resonator, whose admittance at `f` is `gain · i f width / (frequency² − f² + i f width)`. */
export interface Branch {
  /** Its admittance at resonance. */
  readonly gain: number;
  /** The distance between the frequencies at which its real part is half of that. */
  readonly width: number;
  /** Where it resonates. */
  readonly frequency: number;
}

/** `ρc u_n / p`. With no number below zero it is passive: it never reflects more than arrives. */
export interface Admittance {
  /** The part that is the same at all frequencies. */
  readonly constant: number;
  /** The resonators that are added to it. */
  readonly branches: readonly Branch[];
}

export function divide([re, im]: Complex, [byRe, byIm]: Complex): Complex {
  const power = byRe * byRe + byIm * byIm;
  return [(re * byRe + im * byIm) / power, (im * byRe - re * byIm) / power];
}

export function admittanceAt({ constant, branches }: Admittance, f: number): Complex {
  let re = constant;
  let im = 0;
  for (const { gain, width, frequency } of branches) {
    const detuning = frequency === 0 ? f / width : (f - frequency * frequency / f) / width;
    if (!Number.isFinite(detuning)) continue;
    re += gain / (1 + detuning * detuning);
    im -= gain * detuning / (1 + detuning * detuning);
  }
  return [re, im];
}

/** The reflection of the pressure, `(1 − Y)/(1 + Y)`, for a wave that arrives head-on. */
export function reflectionOf([re, im]: Complex): Complex {
  return divide([1 - re, -im], [1 + re, im]);
}

export function reflectionAt(admittance: Admittance, f: number): Complex {
  return reflectionOf(admittanceAt(admittance, f));
}

/** The share of a diffuse field's energy that a wall takes: Paris's integral over the angles, in closed form. */
export function diffuseAbsorptionOf([re, im]: Complex): number {
  if (re === 0) return 0;
  const power = re * re + im * im;
  const angle = im === 0 ? 1 / (power + re) : Math.atan(im / (power + re)) / im;
  return 8 * re * (1 + (re * re - im * im) * angle - re * Math.log1p((1 + 2 * re) / power));
}
