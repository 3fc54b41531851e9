/** Time derivatives by finite differences. */

/** Fills an array with values at a time. */
export type Fill = (t: number, values: Float64Array) => void;

/** Weights on `f(t + kh) − f(t − kh)`, for k = 1, 2, 3. They are of sixth order. */
export const CENTRAL = [3 / 4, -3 / 20, 1 / 60];
/** Weights on `f(t + kh) − f(t)`, of the same order. */
const ONE_SIDED = [6, -15 / 2, 20 / 3, -15 / 4, 6 / 5, -1 / 6];

/** `rate += weight · (ahead − behind)` */
function addDifference(rate: Float64Array, weight: number, ahead: Float64Array, behind: Float64Array): void {
  for (let i = 0; i < rate.length; i++) rate[i] += weight * (ahead[i] - behind[i]);
}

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
    if (this.#ahead.length !== rate.length) {
      this.#ahead = new Float64Array(rate.length);
      this.#behind = new Float64Array(rate.length);
    }
    try {
      if (t >= CENTRAL.length * h) this.#central(fill, t, h, rate);
      else this.#oneSided(fill, t, h, rate);
    } catch (error) {
      // A motion from a table may stop at the run's end. A fault before the end shows when the run gets there.
      if (t < ONE_SIDED.length * h) throw error;
      this.#oneSided(fill, t, -h, rate);
    }
  }

  #central(fill: Fill, t: number, h: number, rate: Float64Array): void {
    rate.fill(0);
    CENTRAL.forEach((weight, k) => {
      fill(t + (k + 1) * h, this.#ahead);
      fill(t - (k + 1) * h, this.#behind);
      addDifference(rate, weight / h, this.#ahead, this.#behind);
    });
  }

  #oneSided(fill: Fill, t: number, h: number, rate: Float64Array): void {
    rate.fill(0);
    fill(t, this.#behind);
    ONE_SIDED.forEach((weight, k) => {
      fill(t + (k + 1) * h, this.#ahead);
      addDifference(rate, weight / h, this.#ahead, this.#behind);
    });
  }
}
