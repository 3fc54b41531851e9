/** Even samples at any time, through a tabulated sinc. */
import { continued } from "../analysis/resample.ts";
import type { Signal } from "./waveforms.ts";

/** The samples that each value draws on. With the window below, tones up to 0.45 of the rate come out whole. */
const TAPS = 72;
const REACH = TAPS / 2;
/** The shape of the Kaiser window. */
const BETA = 11;
/** The places between two samples at which the kernel is tabulated. */
const PHASES = 512;

let sharedKernel: Float64Array | undefined;

/** The modified Bessel function I₀, by its power series. */
function besselI0(x: number): number {
  let sum = 1;
  let term = 1;
  for (let k = 1; term > 1e-17 * sum; k++) {
    term *= (x / (2 * k)) ** 2;
    sum += term;
  }
  return sum;
}

/** A row of taps for each phase from 0 to 1. Each row sums to one, so that a constant stays constant. */
function tabulateKernel(): Float64Array {
  const kernel = new Float64Array((PHASES + 1) * TAPS);
  for (let phase = 0; phase <= PHASES; phase++) {
    const row = new Float64Array(TAPS).map((_, tap) => {
      const distance = tap + 1 - REACH - phase / PHASES;
      const sinc = distance === 0 ? 1 : Math.sin(Math.PI * distance) / (Math.PI * distance);
      return sinc * besselI0(BETA * Math.sqrt(1 - (distance / REACH) ** 2));
    });
    const sum = row.reduce((a, b) => a + b);
    kernel.set(row.map((tap) => tap / sum), phase * TAPS);
  }
  return kernel;
}

/** The signal that has these samples and no tone above half their rate, between its first sample and its last. */
export function bandLimited(start: number, rate: number, values: Float64Array): Signal {
  const kernel = sharedKernel ??= tabulateKernel();
  const last = values.length - 1;
  // A signal that starts or ends away from zero would ring there if zeros lay beyond it.
  const beyond = continued((k) => values[k], 0, last);
  const padded = new Float64Array(values.length + TAPS).map((_, k) => beyond(k + 1 - REACH));
  return (t) => {
    const place = Math.max(0, Math.min((t - start) * rate, last));
    const sample = Math.floor(place);
    const phase = (place - sample) * PHASES;
    const row = Math.floor(phase) * TAPS;
    let before = 0;
    let after = 0;
    for (let tap = 0; tap < TAPS; tap++) {
      before += kernel[row + tap] * padded[sample + tap];
      after += kernel[row + TAPS + tap] * padded[sample + tap];
    }
    return before + (after - before) * (phase - Math.floor(phase));
  };
}
