/** A sine whose frequency rises. */
import { option, parseOptions } from "../../core/mod.ts";
import type { Signal } from "./waveforms.ts";

/** Options of {@linkcode sweep}. */
export interface SweepOptions {
  /** The frequency at the start. */
  from: number;
  /** The frequency at the end. */
  to: number;
  /** How long it lasts. */
  duration: number;
  /** `"exponential"`, the default, gives each octave the same time, and `"linear"` each hertz. */
  law?: "exponential" | "linear";
  /** The share of the duration over which it fades in, and again out. 0.05 by default. */
  fade?: number;
  /** The largest value. 1 by default. */
  amplitude?: number;
  /** When it starts. 0 by default. */
  delay?: number;
}

const OPTIONS = {
  from: option.number("the frequency at the start", { above: 0 }),
  to: option.number("the frequency at the end", { above: 0 }),
  duration: option.number("how long it lasts", { above: 0 }),
  law: option.choice("how the frequency changes", ["exponential", "linear"]).default("exponential"),
  fade: option.number("the share of the duration in each fade", { min: 0, max: 0.5 }).default(0.05),
  amplitude: option.number("the largest value").default(1),
  delay: option.number("the time of the start").default(0),
};

/**
 * A sine that glides from one frequency to another, and is zero before and after.
 *
 * ```ts
 * import { sweep } from "@undula/undula";
 *
 * export const source = { at: [0, 0], signal: sweep({ from: 50, to: 2000, duration: 0.2 }) };
 * ```
 */
export function sweep(options: SweepOptions): Signal {
  const { from, to, duration, law, fade, amplitude, delay } = parseOptions("sweep", OPTIONS, options);
  const growth = Math.log(to / from);
  const cyclesBy = law === "linear" || growth === 0
    ? (share: number) => duration * share * (from + (to - from) * share / 2)
    : (share: number) => duration * from * Math.expm1(growth * share) / growth;
  return (t) => {
    const share = (t - delay) / duration;
    const fromEnd = Math.min(share, 1 - share);
    if (fromEnd <= 0) return 0;
    const envelope = fromEnd < fade ? Math.sin(Math.PI / 2 * fromEnd / fade) ** 2 : 1;
    return amplitude * envelope * Math.sin(2 * Math.PI * cyclesBy(share));
  };
}
