/** Integrals over a record, by a Gauss rule on each step of its interpolant. */
import { interpolant } from "./interpolant.ts";
import type { Complex } from "./record.ts";

/** The positive half of the eight-point Gauss–Legendre rule on [−1, 1]. */
const NODES = [0.1834346424956498, 0.525532409916329, 0.7966664774136267, 0.9602898564975363];
const WEIGHTS = [0.362683783378362, 0.31370664587788727, 0.22238103445337448, 0.10122853629037626];

/** The integral of a function that is smooth within each step. */
export function integral(time: ArrayLike<number>, integrand: (t: number) => number): number {
  let sum = 0;
  for (let step = 0; step + 1 < time.length; step++) {
    const half = (time[step + 1] - time[step]) / 2;
    const middle = time[step] + half;
    for (let j = 0; j < NODES.length; j++) {
      sum += half * WEIGHTS[j] * (integrand(middle - half * NODES[j]) + integrand(middle + half * NODES[j]));
    }
  }
  return sum;
}

/** For each step and pair of Gauss points, the weighted parts that are even and odd about the step's middle. */
function evenAndOddParts(time: ArrayLike<number>, values: ArrayLike<number>): [Float64Array, Float64Array] {
  const at = interpolant(time, values);
  const even = new Float64Array((time.length - 1) * NODES.length);
  const odd = new Float64Array(even.length);
  for (let step = 0; step + 1 < time.length; step++) {
    const half = (time[step + 1] - time[step]) / 2;
    for (let j = 0; j < NODES.length; j++) {
      const early = at(time[step] + half * (1 - NODES[j]));
      const late = at(time[step] + half * (1 + NODES[j]));
      even[step * NODES.length + j] = half * WEIGHTS[j] * (late + early);
      odd[step * NODES.length + j] = half * WEIGHTS[j] * (late - early);
    }
  }
  return [even, odd];
}

/** `∫ values exp(−2πi f t) dt` over the record, as a function of `f`. */
export function fourierIntegral(time: ArrayLike<number>, values: ArrayLike<number>): (frequency: number) => Complex {
  const [even, odd] = evenAndOddParts(time, values);
  const cosines = new Float64Array(NODES.length);
  const sines = new Float64Array(NODES.length);
  return (frequency) => {
    const omega = 2 * Math.PI * frequency;
    let re = 0;
    let im = 0;
    let tabulatedHalf = 0;
    for (let step = 0; step + 1 < time.length; step++) {
      const half = (time[step + 1] - time[step]) / 2;
      // Steps of one length share the phases of their points.
      if (Math.abs(half - tabulatedHalf) > 1e-10 * half) {
        tabulatedHalf = half;
        for (let j = 0; j < NODES.length; j++) {
          cosines[j] = Math.cos(omega * half * NODES[j]);
          sines[j] = Math.sin(omega * half * NODES[j]);
        }
      }
      let stepRe = 0;
      let stepIm = 0;
      for (let j = 0; j < NODES.length; j++) {
        stepRe += even[step * NODES.length + j] * cosines[j];
        stepIm -= odd[step * NODES.length + j] * sines[j];
      }
      const cosine = Math.cos(omega * (time[step] + half));
      const sine = Math.sin(omega * (time[step] + half));
      re += stepRe * cosine + stepIm * sine;
      im += stepIm * cosine - stepRe * sine;
    }
    return [re, im];
  };
}
