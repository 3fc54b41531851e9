/** Time derivatives by finite differences. */

/** Fills an array with values at a time. */
export type Fill = (t: number, values: Float64Array) => void;

/** Weights on `f(t + kh) − f(t − kh)` and on `f(t + kh) − f(t)`, for k = 1, 2, …. Both are of sixth order. */
export const CENTRAL = [3 / 4, -3 / 20, 1 / 60];
const ONE_SIDED = [6, -15 / 2, 20 / 3, -15 / 4, 6 / 5, -1 / 6];

/** Takes derivatives with a spacing that can be tuned to the time step. */
export class Differentiator {
  #spacing = NaN;
  #ahead = new Float64Array();
  #behind = new Float64Array();

  constructor(spacing: number) {
    this.spacing = spacing;
  }

  get spacing(): number {
    return this.#spacing;
  }

  /** It is rounded to a power of two, which adds to a time with little or no round-off. */
  set spacing(h: number) {
    this.#spacing = 2 ** Math.floor(Math.log2(h));
  }

  /** It never asks for a time before zero, and a value that does not change gets a rate of exactly zero. */
  differentiate(fill: Fill, t: number, rate: Float64Array): void {
    const h = this.#spacing;
    try {
      if (t >= CENTRAL.length * h) this.#combine(CENTRAL, fill, t, h, rate);
      else this.#combine(ONE_SIDED, fill, t, h, rate);
    } catch (error) {
      // A motion from a table may stop at the run's end. A fault before the end shows when the run gets there.
      if (t < ONE_SIDED.length * h) throw error;
      this.#combine(ONE_SIDED, fill, t, -h, rate);
    }
  }

  #combine(weights: readonly number[], fill: Fill, t: number, h: number, rate: Float64Array): void {
    if (this.#ahead.length !== rate.length) [this.#ahead, this.#behind] = [rate.slice(), rate.slice()];
    const ahead = this.#ahead, behind = this.#behind;
    rate.fill(0);
    weights.forEach((weight, k) => {
      fill(t + (k + 1) * h, ahead);
      if (weights === CENTRAL || k === 0) fill(weights === CENTRAL ? t - (k + 1) * h : t, behind);
      for (let i = 0; i < rate.length; i++) rate[i] += weight / h * (ahead[i] - behind[i]);
    });
  }
}
