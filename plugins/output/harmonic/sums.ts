/** Fourier sums of many values at once, and the complex amplitudes that follow from them. */
import { inverse, Matrix } from "ml-matrix";

/** The complex number `real + i · imaginary` for each value. */
export interface Amplitudes {
  readonly real: Float64Array;
  readonly imaginary: Float64Array;
}

function addScaled(sum: Float64Array, factor: number, values: Float64Array): void {
  for (let i = 0; i < sum.length; i++) sum[i] += factor * values[i];
}

/** The weighted sums over time of each value times `1`, and times `cos ωt` and `−sin ωt` of each frequency. */
export class FourierSums {
  /** A row of sums for each of those waves. */
  readonly sums: Float64Array;
  /** The same sums of the waves times each other. */
  readonly products: Float64Array;
  readonly #waves: number;

  constructor(readonly frequencies: readonly number[], readonly size: number) {
    this.#waves = 1 + 2 * frequencies.length;
    this.sums = new Float64Array(this.#waves * size);
    this.products = new Float64Array(this.#waves ** 2);
  }

  add(time: number, weight: number, values: Float64Array): void {
    const angles = this.frequencies.map((frequency) => 2 * Math.PI * frequency * time);
    const waves = Float64Array.from([1, ...angles.flatMap((angle) => [Math.cos(angle), -Math.sin(angle)])]);
    waves.forEach((wave, k) => {
      addScaled(this.#row(k), weight * wave, values);
      addScaled(this.products.subarray(k * waves.length, (k + 1) * waves.length), weight * wave, waves);
    });
  }

  /** The sum of the weights. */
  get weight(): number {
    return this.products[0];
  }

  copy(): FourierSums {
    const copy = new FourierSums(this.frequencies, this.size);
    copy.sums.set(this.sums);
    copy.products.set(this.products);
    return copy;
  }

  /** For each frequency, the sum of the values times `exp(−iωt)`. */
  transforms(): Amplitudes[] {
    return this.frequencies.map((_, k) => ({ real: this.#row(2 * k + 1), imaginary: this.#row(2 * k + 2) }));
  }

  /**
   * The `A` of each frequency with which a constant plus all `Re(A exp(iωt))` comes closest to the values, by least
   * squares. Unlike a transform, this is exact for those tones over any time, and however it was sampled.
   */
  tones(): Amplitudes[] {
    const unmix = inverse(Matrix.from1DArray(this.#waves, this.#waves, Array.from(this.products)), true);
    const share = (wave: number) => {
      const result = new Float64Array(this.size);
      for (let k = 0; k < this.#waves; k++) addScaled(result, unmix.get(wave, k), this.#row(k));
      return result;
    };
    return this.frequencies.map((_, k) => ({ real: share(2 * k + 1), imaginary: share(2 * k + 2) }));
  }

  #row(wave: number): Float64Array {
    return this.sums.subarray(wave * this.size, (wave + 1) * this.size);
  }
}
