/** Quadrature rules and interpolation nodes on the reference simplices. */
import { combinations, dot, sum, times } from "../basics/lists.ts";
import type { Point, Simplex } from "../basics/shapes.ts";
import { TETRAHEDRON_RULES, TRIANGLE_RULES } from "./simplex_rules.ts";

export interface Rule {
  readonly points: readonly Point[];
  readonly weights: readonly number[];
}

/** The Legendre polynomial of degree `n` and its first two derivatives, inside (−1, 1). */
function legendre(n: number, x: number): [number, number, number] {
  let before = 1;
  let value = x;
  for (let k = 2; k <= n; k++) [before, value] = [value, ((2 * k - 1) * x * value - (k - 1) * before) / k];
  const slope = n * (before - x * value) / (1 - x * x);
  return [value, slope, (2 * x * slope - n * (n + 1) * value) / (1 - x * x)];
}

/** Newton's method for a root of the Legendre polynomial or of its derivative. */
function root(n: number, derivative: 0 | 1, x: number): number {
  for (let i = 0; i < 10; i++) {
    const values = legendre(n, x);
    x -= values[derivative] / values[derivative + 1];
  }
  return x;
}

/** `count` Gauss points in each of `spans` equal parts of [−1, 1]. */
export function gaussRule(count: number, spans = 1): Rule {
  const roots = times(count, (i) => root(count, 0, -Math.cos(Math.PI * (i + 0.75) / (count + 0.5))));
  const weights = roots.map((x) => 2 / ((1 - x * x) * legendre(count, x)[1] ** 2 * spans));
  return {
    points: times(spans, (span) => roots.map((x) => [(x + 2 * span + 1 - spans) / spans])).flat(),
    weights: times(spans, () => weights).flat(),
  };
}

/** The highest degree that a tabulated rule integrates. */
export function highestRule(simplex: Exclude<Simplex, "line">): number {
  return (simplex === "triangle" ? TRIANGLE_RULES : TETRAHEDRON_RULES).length;
}

export function simplexRule(simplex: Exclude<Simplex, "line">, degree: number): Rule {
  const table = (simplex === "triangle" ? TRIANGLE_RULES : TETRAHEDRON_RULES)[degree - 1];
  return { points: table.map((row) => row.slice(0, -1)), weights: table.map((row) => row.at(-1)!) };
}

/** Gauss–Lobatto node `i` of degree `n`, on [0, 1]. */
function lobatto(n: number, i: number): number {
  if (n === 0) return 0.5;
  return i === 0 || i === n ? i / n : (1 + root(n, 1, -Math.cos(Math.PI * i / n))) / 2;
}

/** The barycentric coordinates of the node with a multi-index, as a weighted mean of its images on the faces. */
function barycentric(index: readonly number[]): number[] {
  if (index.length === 1) return [1];
  const degree = sum(index);
  const weights = index.map((i) => lobatto(degree, degree - i));
  const images = index.map((_, face) => barycentric(index.toSpliced(face, 1)).toSpliced(face, 0, 0));
  return index.map((_, k) => dot(weights, images.map((image) => image[k])) / sum(weights));
}

/** Gauss–Lobatto nodes, and on simplices their recursive extension (Isaac 2020). */
export function interpolationNodes(dimension: number, degree: number): Point[] {
  return combinations(times(dimension, () => times(degree + 1, (i) => i)))
    .filter((index) => sum(index) <= degree)
    .map((index) => barycentric([degree - sum(index), ...index]).slice(1).map((b) => 2 * b - 1));
}
