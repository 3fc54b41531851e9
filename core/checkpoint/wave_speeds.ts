/** An equation's wave speeds, as version 1 found them. Stored digests rest on this as it is. */
import { EigenvalueDecomposition } from "ml-matrix";
import { dot, largest, times } from "../basics/lists.ts";
import type { Point } from "../basics/shapes.ts";
import type { Equation } from "../slots/equation.ts";

/** A repeatable sequence of numbers between −1 and 1 (Park and Miller's). */
export function fixedNoise(): () => number {
  let seed = 20200427;
  return () => {
    seed = seed * 48271 % 2147483647;
    return seed / 2 ** 30 - 1;
  };
}

export interface WaveSpeeds {
  /** The largest in any direction. */
  readonly fastest: number;
  /** Every eigenvalue that a unit normal can give, if there are only so many. */
  readonly distinct?: readonly number[];
}

function wavesAlong({ fields, matrices }: Equation, direction: Point): EigenvalueDecomposition {
  const length = Math.hypot(...direction);
  const matrix = fields.map((_, a) => fields.map((_, b) => dot(direction, matrices.map((A) => A[a][b])) / length));
  return new EigenvalueDecomposition(matrix, { assumeSymmetric: true });
}

/** Follows the energy of the fastest wave to ever faster directions. */
function climb(equation: Equation, direction: Point): number {
  let speed = 0;
  while (true) {
    const { realEigenvalues, eigenvectorMatrix } = wavesAlong(equation, direction);
    const fastest = largest(realEigenvalues);
    if (fastest <= speed * (1 + 1e-9)) return speed;
    speed = fastest;
    const wave = eigenvectorMatrix.getColumn(realEigenvalues.findIndex((x) => Math.abs(x) === fastest));
    direction = equation.matrices.map((A) => dot(wave, A.map((row) => dot(row, wave))));
  }
}

export function waveSpeedsOf(equation: Equation): WaveSpeeds {
  const dimension = equation.matrices.length;
  const random = fixedNoise();
  const directions = times(dimension + 6, (k) => times(dimension, (a) => k < dimension ? Number(a === k) : random()));
  const fastest = Math.max(...directions.map((direction) => climb(equation, direction)));
  const distinct: number[] = [];
  const isKnown = (speed: number) => distinct.some((known) => Math.abs(speed - known) <= 1e-10 * fastest);
  const [first, ...others] = directions.map((direction) => wavesAlong(equation, direction).realEigenvalues);
  for (const speed of [...first, ...first.map((x) => -x)]) {
    if (!isKnown(speed)) distinct.push(Math.abs(speed) <= 1e-10 * fastest ? 0 : speed);
  }
  return { fastest, distinct: others.flat().every(isKnown) ? distinct : undefined };
}
