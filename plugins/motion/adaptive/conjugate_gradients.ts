/** Solves symmetric positive definite systems roughly. The same input always gives the same bits. */
import { dot } from "../../../core/unstable.ts";

export interface LinearSystem {
  /** Writes the matrix times `x`. */
  multiply(x: Float64Array, product: Float64Array): void;
  /** Writes an estimate of the solution for a right-hand side. */
  precondition(residual: Float64Array, estimate: Float64Array): void;
}

export class ConjugateGradients {
  readonly #direction: Float64Array;
  readonly #image: Float64Array;

  constructor(readonly system: LinearSystem, size: number) {
    this.#direction = new Float64Array(size);
    this.#image = new Float64Array(size);
  }

  /** Improves `x` until the residual is a `share` of the right-hand side, which it overwrites, or the rounds are spent. */
  improve(x: Float64Array, residual: Float64Array, share: number, rounds: number): void {
    const { system } = this;
    const direction = this.#direction;
    const image = this.#image;
    system.precondition(residual, image);
    const enough = share ** 2 * dot(residual, image);
    system.multiply(x, image);
    for (let i = 0; i < x.length; i++) residual[i] -= image[i];
    system.precondition(residual, direction);
    let square = dot(residual, direction);
    for (let round = 0; round < rounds && square > enough; round++) {
      system.multiply(direction, image);
      const length = square / dot(direction, image);
      if (!(length > 0 && length < Infinity)) return;
      for (let i = 0; i < x.length; i++) {
        x[i] += length * direction[i];
        residual[i] -= length * image[i];
      }
      system.precondition(residual, image);
      const before = square;
      square = dot(residual, image);
      for (let i = 0; i < x.length; i++) direction[i] = image[i] + square / before * direction[i];
    }
  }
}
