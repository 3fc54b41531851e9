/** Signals for sources and boundaries. Frequencies are in cycles per unit of simulated time. */
import { option, parseOptions } from "../../core/mod.ts";

/** A value that varies in time. */
export type Signal = (t: number) => number;

/** Options of {@linkcode tone}. */
export interface ToneOptions {
  /** Cycles per unit of time. */
  frequency: number;
  /** The largest value. 1 by default. */
  amplitude?: number;
  /** When it starts. 0 by default. */
  delay?: number;
  /** The number of cycles over which it fades in. 0 by default: it starts at once, with a kink. */
  ramp?: number;
}

/** Options of {@linkcode toneBurst}. */
export interface ToneBurstOptions extends Omit<ToneOptions, "ramp"> {
  /** How many cycles it lasts. 5 by default. */
  cycles?: number;
}

/** Options of {@linkcode gaussianPulse}. */
export interface GaussianPulseOptions {
  /** The time in which it falls from its peak by the factor e. */
  width: number;
  /** The value at the peak. 1 by default. */
  amplitude?: number;
  /** The time of the peak. 5 widths by default, so that it starts from 1e-11 of the peak. */
  delay?: number;
}

/** Options of {@linkcode ricker}. */
export interface RickerOptions {
  /** The frequency at which its spectrum peaks. */
  frequency: number;
  /** The value at the peak. 1 by default. */
  amplitude?: number;
  /** The time of the peak. 1.5 periods by default, so that it starts from 1e-8 of the peak. */
  delay?: number;
}

const common = {
  amplitude: option.number("the largest value").default(1),
  delay: option.number("the time of the start or the peak").optional(),
};
const periodic = { frequency: option.number("cycles per unit of time", { above: 0 }), ...common };

/**
 * `amplitude · sin 2πf(t − delay)`, and zero before `delay`. A ramp fades it in as a raised cosine.
 *
 * ```ts
 * import { tone } from "@undula/undula";
 *
 * export const source = { at: [0, 0], signal: tone({ frequency: 440, amplitude: 1e-3, ramp: 2 }) };
 * ```
 */
export function tone(options: ToneOptions): Signal {
  const declared = { ...periodic, ramp: option.number("the cycles over which it fades in", { min: 0 }).default(0) };
  const { frequency, amplitude, delay = 0, ramp } = parseOptions("tone", declared, options);
  return (t) => {
    const cycle = frequency * (t - delay);
    if (cycle <= 0) return 0;
    return amplitude * Math.sin(2 * Math.PI * cycle) * (cycle < ramp ? Math.sin(Math.PI / 2 * cycle / ramp) ** 2 : 1);
  };
}

/**
 * A few cycles of a tone under a Hann window, and zero before and after.
 *
 * ```ts
 * import { toneBurst } from "@undula/undula";
 *
 * export const source = { at: [0, 0], signal: toneBurst({ frequency: 1000, cycles: 3 }) };
 * ```
 */
export function toneBurst(options: ToneBurstOptions): Signal {
  const declared = { ...periodic, cycles: option.number("how many cycles it lasts", { above: 0 }).default(5) };
  const { cycles, delay = 0, ...rest } = parseOptions("toneBurst", declared, options);
  const carrier = tone({ ...rest, delay });
  return (t) => {
    const share = rest.frequency * (t - delay) / cycles;
    return share >= 1 ? 0 : carrier(t) * Math.sin(Math.PI * share) ** 2;
  };
}

/**
 * `amplitude · exp(−s²)` with `s = (t − delay) / width`.
 *
 * ```ts
 * import { gaussianPulse } from "@undula/undula";
 *
 * export const source = { at: [0, 0], signal: gaussianPulse({ width: 0.05 }) };
 * ```
 */
export function gaussianPulse(options: GaussianPulseOptions): Signal {
  const declared = { width: option.number("the time in which it falls by the factor e", { above: 0 }), ...common };
  const { width, amplitude, delay = 5 * width } = parseOptions("gaussianPulse", declared, options);
  return (t) => amplitude * Math.exp(-(((t - delay) / width) ** 2));
}

/**
 * The Ricker wavelet, `amplitude · (1 − 2s²) exp(−s²)` with `s = πf(t − delay)`. Its integral is zero.
 *
 * ```ts
 * import { ricker } from "@undula/undula";
 *
 * export const source = { at: [0, 0], signal: ricker({ frequency: 200 }) };
 * ```
 */
export function ricker(options: RickerOptions): Signal {
  const { frequency, amplitude, delay = 1.5 / frequency } = parseOptions("ricker", periodic, options);
  return (t) => {
    const square = (Math.PI * frequency * (t - delay)) ** 2;
    return amplitude * (1 - 2 * square) * Math.exp(-square);
  };
}
