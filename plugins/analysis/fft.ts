/** Discrete Fourier transforms of real samples. */
import Library from "fft.js";
import type { Complex } from "./record.ts";

/** The transform of samples that were padded with zeros to `size`, a power of two. */
export class Bins {
  readonly size: number;
  /** The number of bins from zero to half the rate. */
  readonly count: number;
  readonly #library: Library;
  /** Real and imaginary parts in turn. */
  readonly #parts: Float64Array;

  constructor(samples: Float64Array, leastSize: number) {
    this.size = 2 ** Math.ceil(Math.log2(Math.max(leastSize, samples.length, 4)));
    this.count = this.size / 2 + 1;
    this.#library = new Library(this.size);
    this.#parts = new Float64Array(2 * this.size);
    const padded = new Float64Array(this.size);
    padded.set(samples);
    this.#library.realTransform(this.#parts, padded);
  }

  at(bin: number): Complex {
    return [this.#parts[2 * bin], this.#parts[2 * bin + 1]];
  }

  /** The squared magnitude of each bin. */
  powers(): Float64Array {
    return new Float64Array(this.count).map((_, bin) => this.#parts[2 * bin] ** 2 + this.#parts[2 * bin + 1] ** 2);
  }

  /** The `size` samples that result when each bin is multiplied by a gain. */
  filtered(gain: (bin: number) => Complex): Float64Array {
    const product = new Float64Array(2 * this.size);
    for (let bin = 0; bin < this.count; bin++) {
      const [gainRe, gainIm] = gain(bin);
      product[2 * bin] = this.#parts[2 * bin] * gainRe - this.#parts[2 * bin + 1] * gainIm;
      product[2 * bin + 1] = this.#parts[2 * bin] * gainIm + this.#parts[2 * bin + 1] * gainRe;
    }
    this.#library.completeSpectrum(product);
    const samples = new Float64Array(2 * this.size);
    this.#library.inverseTransform(samples, product);
    return new Float64Array(this.size).map((_, k) => samples[2 * k]);
  }
}
