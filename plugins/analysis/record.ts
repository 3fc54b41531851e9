/** What every analysis shares: a record's checks, its measures, and how warnings are given. */
import { formatNumbers, type Option, option } from "../../core/mod.ts";

/** A complex number: its real and its imaginary part. Harmonic signals go as `exp(+iωt)`. */
export type Complex = [re: number, im: number];

/** A signal at an even rate. */
export interface Samples {
  /** Samples per unit of time. */
  readonly rate: number;
  /** The time of each sample. */
  readonly time: Float64Array;
  /** The value of each sample. */
  readonly values: Float64Array;
}

/** The option of every function that may warn. */
export interface WarningOptions {
  /** Receives each warning. `console.warn` by default. */
  onWarning?: (message: string) => void;
}

/** An amplitude at the end of a record, as a share of its peak, above which it has not died away. */
export const STILL_SOUNDING = 0.01;

export const onWarningOption: Option<(message: string) => void> = option
  .function<(message: string) => void>("receives each warning")
  .default((message) => console.warn(message));

/** Throws unless a value is a list of finite numbers. */
export function checkNumbers(caller: string, name: string, list: ArrayLike<number>): void {
  if (!Array.isArray(list) && !ArrayBuffer.isView(list)) {
    throw new Error(`${caller} needs "${name}" as a list of numbers; got ${Deno.inspect(list, { depth: 0 })}`);
  }
  for (let k = 0; k < list.length; k++) {
    if (Number.isFinite(list[k])) continue;
    throw new Error(`${caller} needs finite numbers, but ${name}[${k}] is ${Deno.inspect(list[k], { depth: 0 })}`);
  }
}

/** Throws unless there is a finite value at each of at least two times that increase. */
export function checkRecord(caller: string, time: ArrayLike<number>, values: ArrayLike<number>, name = "values"): void {
  checkNumbers(caller, "time", time);
  checkNumbers(caller, name, values);
  if (time.length !== values.length) {
    throw new Error(
      `${caller} needs a value at each time, but "time" has ${time.length} and "${name}" ${values.length}`,
    );
  }
  if (time.length < 2) {
    throw new Error(`The record is too short for ${caller}: it needs 2 times, and has ${time.length}`);
  }
  for (let k = 1; k < time.length; k++) {
    if (time[k] > time[k - 1]) continue;
    throw new Error(`${caller} needs times that increase, but time[${k}] is ${time[k]}, after ${time[k - 1]}`);
  }
}

export function durationOf(time: ArrayLike<number>): number {
  return time[time.length - 1] - time[0];
}

/** The mean number of steps in a unit of time. A last step that was cut short is left out. */
export function meanRate(time: ArrayLike<number>): number {
  const steps = Math.max(1, time.length - 2);
  return steps / (time[steps] - time[0]);
}

/** The frequency that has two samples in a period where the steps are longest. */
export function nyquistFrequency(time: ArrayLike<number>): number {
  let longest = 0;
  for (let k = 1; k < time.length; k++) longest = Math.max(longest, time[k] - time[k - 1]);
  return 0.5 / longest;
}

/** The largest magnitude. */
export function peakOf(values: ArrayLike<number>): number {
  let peak = 0;
  for (let k = 0; k < values.length; k++) peak = Math.max(peak, Math.abs(values[k]));
  return peak;
}

/** The largest magnitude in the last twentieth of a record, as a share of its peak. */
export function endShare(time: ArrayLike<number>, values: ArrayLike<number>): number {
  const from = time[time.length - 1] - durationOf(time) / 20;
  let end = 0;
  for (let k = time.length - 1; time[k] >= from; k--) end = Math.max(end, Math.abs(values[k]));
  return end === 0 ? 0 : end / peakOf(values);
}

/** Values at an even rate, with their times. */
export function samplesFrom(start: number, rate: number, values: Float64Array): Samples {
  return { rate, time: values.map((_, k) => start + k / rate), values };
}

/** Some frequencies, as a warning names them. */
export function nameFrequencies(frequencies: readonly number[]): string {
  const names = frequencies.map((frequency) => formatNumbers(frequency));
  if (names.length === 1) return `the frequency ${names[0]}`;
  if (names.length <= 6) return `the frequencies ${names.join(", ")}`;
  return `${names.length} frequencies (${names.slice(0, 3).join(", ")}, …, ${names.at(-1)})`;
}
