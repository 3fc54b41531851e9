/** The speeds of an equation's waves, from the eigenvalues of its matrices. */
import { EigenvalueDecomposition, Matrix } from "ml-matrix";
import { dot, largest, noise, times } from "../basics/lists.ts";
import type { Point } from "../basics/shapes.ts";
import type { Equation } from "../slots/equation.ts";

/** So many directions are tried beside the axes. */
const RANDOM_DIRECTIONS = 6;

/** Two speeds are the same if they differ by less than this share of the largest. */
const SAME_SPEED = 1e-10;

/** The climb to a fastest direction ends once it gains less than this share. */
const LEAST_GAIN = 1e-9;

export interface WaveSpeeds {
  /** The largest in any direction. */
  readonly waveSpeed: number;
  /** Whether every direction, and its opposite, has the same speeds. */
  readonly isotropic: boolean;
  /** Every eigenvalue that a unit normal can give, smallest in size first, if there are only so many. */
  readonly eigenvalues?: readonly number[];
}

/** The plane waves along a direction. */
function modesAlong({ fields, matrices }: Equation, direction: Point): EigenvalueDecomposition {
  const length = Math.hypot(...direction);
  const entry = (a: number, b: number) => dot(direction, matrices.map((A) => A[a][b])) / length;
  const matrix = fields.map((_, a) => fields.map((_, b) => entry(a, b)));
  return new EigenvalueDecomposition(matrix, { assumeSymmetric: true });
}

/** Climbs to a fastest direction: the fastest mode's energy flows along a direction that is faster still. */
function fastestNear(equation: Equation, direction: Point): number {
  for (let speed = 0;;) {
    const { realEigenvalues, eigenvectorMatrix } = modesAlong(equation, direction);
    const fastest = largest(realEigenvalues);
    if (fastest <= speed * (1 + LEAST_GAIN)) return speed;
    speed = fastest;
    const mode = eigenvectorMatrix.getColumnVector(realEigenvalues.findIndex((x) => Math.abs(x) === fastest));
    direction = equation.matrices.map((A) => mode.dot(new Matrix(A as number[][]).mmul(mode)));
  }
}

export function waveSpeedsOf(equation: Equation, dimension: number): WaveSpeeds {
  const random = noise();
  const axes = times(dimension, (j) => times(dimension, (i) => Number(i === j)));
  const directions = [...axes, ...times(RANDOM_DIRECTIONS, () => times(dimension, random))];
  const waveSpeed = Math.max(...directions.map((direction) => fastestNear(equation, direction)));
  const same = (a: number, b: number) => Math.abs(a - b) <= SAME_SPEED * waveSpeed;

  const [first, ...others] = directions.map((direction) => modesAlong(equation, direction).realEigenvalues);
  const opposite = first.map((x) => -x);
  const isotropic = [opposite.toReversed(), ...others].every((speeds) => speeds.every((x, k) => same(x, first[k])));

  const bothWays = [...first, ...opposite].map((x) => same(x, 0) ? 0 : x);
  const distinct = bothWays.filter((x, k) => bothWays.findIndex((y) => same(x, y)) === k);
  distinct.sort((a, b) => Math.abs(a) - Math.abs(b));
  const areAll = others.flat().every((x) => distinct.some((y) => same(x, y)));
  return { waveSpeed, isotropic, eigenvalues: areAll ? distinct : undefined };
}
