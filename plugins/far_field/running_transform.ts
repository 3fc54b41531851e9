/**
 * The Fourier transforms of many signals, gathered step by step. A run has far more steps than its frequencies need,
 * so each sample is first spread onto a few lines of a coarse grid in time, with a B-spline for weights. Only a
 * finished line is multiplied by every frequency's wave. The spline's own transform is divided out at the end.
 */

/** The number of lines that a sample is spread onto. */
const ORDER = 8;
/** With this many lines in a period of the highest frequency, the grid lets 5⁻⁸ of a faster tone pass for that one. */
const LINES_PER_PERIOD = 6;

/** The places in {@linkcode RunningTransform.progress}. */
const LAST_TIME = 0;
const LAST_STEP = 1;
const FIRST_LINE = 2;

/** The B-spline's weights on the lines 0 to `ORDER − 1`, for a sample at `ORDER/2 − 1 + fraction`. */
function splineWeights(fraction: number): number[] {
  let weights = [1];
  for (let degree = 1; degree < ORDER; degree++) {
    const lower = weights;
    weights = Array.from(
      { length: degree + 1 },
      (_, k) => ((fraction + degree - k) * (lower[k - 1] ?? 0) + (k + 1 - fraction) * (lower[k] ?? 0)) / degree,
    );
  }
  return weights;
}

function addScaled(sum: Float64Array, factor: number, values: Float64Array): void {
  for (let i = 0; i < values.length; i++) sum[i] += factor * values[i];
}

export class RunningTransform {
  /** For each frequency and then each signal, the real and the imaginary part of its sum over the finished lines. */
  readonly sums: Float64Array;
  /** The lines that are still open, as a ring. */
  readonly lines: Float64Array;
  /** The last sample, whose weight is not known before the next one comes. */
  readonly last: Float64Array;
  /** The last sample's time, the step before it, and the number of the first open line. */
  readonly progress = new Float64Array(3);
  readonly #spacing: number;

  constructor(readonly frequencies: readonly number[], readonly signals: number) {
    this.sums = new Float64Array(2 * frequencies.length * signals);
    this.lines = new Float64Array(ORDER * signals);
    this.last = new Float64Array(signals);
    this.#spacing = 1 / (LINES_PER_PERIOD * frequencies.reduce((most, frequency) => Math.max(most, frequency)));
  }

  /** The time of the last sample. */
  get time(): number {
    return this.progress[LAST_TIME];
  }

  /** How many numbers it keeps for each signal. */
  get width(): number {
    return 1 + ORDER + 2 * this.frequencies.length;
  }

  /** Where those of one signal are. */
  *placesOf(signal: number): Iterable<[array: Float64Array, index: number]> {
    yield [this.last, signal];
    for (let line = 0; line < ORDER; line++) yield [this.lines, line * this.signals + signal];
    for (let k = 0; k < 2 * this.frequencies.length; k++) {
      yield [this.sums, 2 * (Math.floor(k / 2) * this.signals + signal) + k % 2];
    }
  }

  /** Takes the signals' values at a time. The first time is zero. */
  add(time: number, values: Float64Array): void {
    this.#spreadLast(time - this.time);
    this.progress[LAST_TIME] = time;
    this.last.set(values);
  }

  /** Ends the gathering. For each frequency, it gives `∫ signal exp(−iωt) dt` with the two parts side by side. */
  finish(): Float64Array[] {
    this.#spreadLast(0);
    this.#finishLinesBefore(Infinity);
    return this.frequencies.map((frequency, k) => {
      const angle = Math.PI * frequency * this.#spacing;
      const gain = (Math.sin(angle) / angle) ** ORDER;
      const sums = this.#sumsAt(k);
      for (let i = 0; i < sums.length; i++) sums[i] /= gain;
      return sums;
    });
  }

  /** The trapezoidal rule gives a sample half of the steps on each side. */
  #spreadLast(nextStep: number): void {
    const duration = (this.progress[LAST_STEP] + nextStep) / 2;
    this.progress[LAST_STEP] = nextStep;
    const place = this.time / this.#spacing;
    const first = Math.floor(place);
    this.#finishLinesBefore(first);
    splineWeights(place - first).forEach((weight, k) => addScaled(this.#line(first + k), weight * duration, this.last));
  }

  #finishLinesBefore(end: number): void {
    const first = this.progress[FIRST_LINE];
    for (let k = 0; k < Math.min(ORDER, end - first); k++) this.#finishLine(first + k);
    this.progress[FIRST_LINE] = end;
  }

  #finishLine(number: number): void {
    const line = this.#line(number);
    const time = (number + 1 - ORDER / 2) * this.#spacing;
    this.frequencies.forEach((frequency, k) => {
      const sums = this.#sumsAt(k);
      const real = Math.cos(2 * Math.PI * frequency * time);
      const imaginary = -Math.sin(2 * Math.PI * frequency * time);
      for (let i = 0; i < line.length; i++) {
        sums[2 * i] += real * line[i];
        sums[2 * i + 1] += imaginary * line[i];
      }
    });
    line.fill(0);
  }

  #line(number: number): Float64Array {
    const start = number % ORDER * this.signals;
    return this.lines.subarray(start, start + this.signals);
  }

  #sumsAt(frequency: number): Float64Array {
    return this.sums.subarray(2 * frequency * this.signals, 2 * (frequency + 1) * this.signals);
  }
}
