/** How a displacement that is given on an edge or a face fades into the rest of a cell. */
import { inverse, Matrix } from "ml-matrix";
import { type Point, referenceCells, type Shape } from "../../../core/mod.ts";
import { Sparse } from "./sparse.ts";

/** An edge or a face of the reference cell, with nodes inside it. */
export interface Side {
  readonly corners: readonly number[];
  readonly nodes: readonly number[];
  /** The weight of each of those corners at each of those nodes. */
  readonly weights: readonly Point[];
  /**
   * From values at those nodes to values at all nodes. They vanish on each side that does not contain this one, and
   * two cells agree on a face that they share. They are smooth, so a high order of convergence is kept.
   */
  readonly blend: Sparse;
}

const ROUND_OFF = 1e-9;

const sum = (numbers: Point) => numbers.reduce((a, b) => a + b);
const product = (numbers: Point) => numbers.reduce((a, b) => a * b);

/** The monomials of one degree in some variables. */
function monomials([x, ...others]: Point, degree: number): number[] {
  if (others.length === 0) return [x ** degree];
  return Array.from({ length: degree + 1 }, (_, k) => monomials(others, degree - k).map((m) => m * x ** k)).flat();
}

/** On a simplex: the side's bubble, times a polynomial in the nearest point of the side (Szabó and Babuška). */
function simplexBlend(weights: readonly Point[], nodes: readonly number[]): Sparse {
  let degree = 0;
  while (monomials(weights[0], degree).length < nodes.length) degree++;
  const functions = weights.map((lambda) => {
    const nearest = lambda.map((x) => x + (1 - sum(lambda)) / lambda.length);
    return monomials(nearest, degree).map((m) => m * product(lambda));
  });
  const blend = new Matrix(functions).mmul(inverse(new Matrix(nodes.map((k) => functions[k]))));
  return Sparse.fromRows(weights.length, nodes.length, (i, add) => {
    if (Math.min(...weights[i]) < ROUND_OFF) return;
    if (nodes.includes(i)) add(nodes.indexOf(i), 1);
    else blend.getRow(i).forEach((value, k) => add(k, value));
  });
}

/** On a product of lines: a linear fade along the grid lines (Gordon and Hall). It holds for splines too. */
function tensorBlend(weights: readonly Point[], nodes: readonly number[]): Sparse {
  return Sparse.fromRows(weights.length, nodes.length, (i, add) => {
    const fade = sum(weights[i]);
    if (fade < ROUND_OFF) return;
    const source = nodes.findIndex((k) => weights[k].every((w, c) => Math.abs(w - weights[i][c] / fade) < ROUND_OFF));
    if (source >= 0) add(source, fade);
  });
}

/** The sides of a cell with nodes at some reference points: first the edges, then the faces. */
export function sidesOf(shape: Shape, points: readonly Point[]): Side[] {
  const { cornerWeights, factors } = referenceCells[shape];
  const all = points.map(cornerWeights);
  const support = (node: number) => [...all[node].keys()].filter((corner) => all[node][corner] > ROUND_OFF);
  return [...Map.groupBy(points.keys(), (node) => support(node).join()).values()].flatMap((nodes) => {
    const corners = support(nodes[0]);
    if (corners.length === 1 || corners.length === all[0].length) return [];
    const weights = all.map((weights) => corners.map((corner) => weights[corner]));
    const blend = (factors.length === 1 ? simplexBlend : tensorBlend)(weights, nodes);
    return { corners, nodes, weights: nodes.map((node) => weights[node]), blend };
  }).sort((a, b) => a.corners.length - b.corners.length);
}
