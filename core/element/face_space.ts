/**
 * The functions on one face of a reference cell, as a space of their own, for transport along that face. The face's
 * coordinates run from 0 to 1 along the edges from its first corner. In the plane, its edges are its two ends.
 */
import { BandMatrix } from "../algebra/band_matrix.ts";
import { kronecker, type Operator } from "../algebra/operator.ts";
import { dot, sum, times } from "../basics/lists.ts";
import { type Point, referenceCells } from "../basics/shapes.ts";
import type { Element } from "./element.ts";
import { faceWeights } from "./face_weights.ts";
import { gaussRule } from "./quadrature.ts";
import { evaluate } from "./stencils.ts";

export interface FaceEdge {
  /** Its ends, by their places among the face's corners. */
  readonly corners: readonly number[];
  /** Its outward normal in the face's coordinates, times its length. */
  readonly normal: Point;
}

/** Its samples are the face's quadrature points, and then the points of each edge in turn. */
export interface FaceSpace {
  readonly edges: readonly FaceEdge[];
  readonly pointsPerEdge: number;
  /** From values at the quadrature points to coefficients. */
  readonly project: Operator;
  /** From coefficients to values at the samples. */
  readonly V: Operator;
  /** From coefficients to the derivative along each coordinate at the samples. */
  readonly D: readonly Operator[];
  /** From an integrand at the samples, over the face and over its edges, to its projection at the quadrature points. */
  readonly lift: Operator;
}

/** By the number of a face's corners: its area, and its edges. */
const FACE_SHAPES: Record<number, { area: number; edges: FaceEdge[] }> = {
  2: { area: 1, edges: [{ corners: [0], normal: [-1] }, { corners: [1], normal: [1] }] },
  3: {
    area: 1 / 2,
    edges: [
      { corners: [0, 1], normal: [0, -1] },
      { corners: [0, 2], normal: [-1, 0] },
      { corners: [1, 2], normal: [1, 1] },
    ],
  },
  4: {
    area: 1,
    edges: [
      { corners: [0, 1], normal: [0, -1] },
      { corners: [0, 2], normal: [-1, 0] },
      { corners: [1, 3], normal: [1, 0] },
      { corners: [2, 3], normal: [0, 1] },
    ],
  },
};

/** A function with less than this norm on the face, once those before it are taken out, adds nothing to the space. */
const NEGLIGIBLE = 1e-7;

/**
 * Makes functions orthonormal, by Gram and Schmidt's method. Each is a list that starts with its values at the points
 * that have these weights. The rest of the list is carried along.
 */
function orthonormal(functions: readonly number[][], weights: readonly number[]): number[][] {
  const product = (f: number[], g: number[]) => weights.reduce((total, w, i) => total + w * f[i] * g[i], 0);
  const found: number[][] = [];
  for (let rest of functions) {
    if (product(rest, rest) < NEGLIGIBLE ** 2) continue;
    // A second pass takes out what round-off left of the first.
    for (const known of [...found, ...found]) {
      const share = product(rest, known);
      rest = rest.map((value, i) => value - share * known[i]);
    }
    const norm = Math.sqrt(product(rest, rest));
    if (norm > NEGLIGIBLE) found.push(rest.map((value) => value / norm));
  }
  return found;
}

export function faceSpace(element: Element, face: number): FaceSpace {
  const { shape, dimension, degree, spans, size } = element;
  const corners = referenceCells[shape].faces[face].map((corner) => referenceCells[shape].corners[corner]);
  const { area, edges } = FACE_SHAPES[corners.length];
  const rule = dimension === 2 ? { points: [[0]], weights: [2] } : gaussRule(degree + 2, spans);
  const { set, places } = element.faces[face];
  const edgePoints = edges.flatMap((edge) => {
    const [from, to = from] = edge.corners.map((corner) => corners[corner]);
    return rule.points.map(([s]) => from.map((x, a) => x + (to[a] - x) * (1 + s) / 2));
  });
  const stencils = [...places.map((place) => set.points[place].r), ...edgePoints].map((r) => element.stencils(r));
  const axes = times(dimension - 1, (k) => corners[k + 1].map((x, a) => x - corners[0][a]));

  /** One of the cell's functions at the samples, followed by its derivative along each axis of the face. */
  function sampled(index: number): number[] {
    const coefficients = new Float64Array(size).fill(1, index, index + 1);
    const atSamples = stencils.map((parts) => parts.map((stencil) => evaluate(stencil, coefficients)));
    const derivatives = axes.flatMap((axis) => atSamples.map(([, ...gradient]) => dot(axis, gradient)));
    return [...atSamples.map(([value]) => value), ...derivatives];
  }

  const unscaled = faceWeights(element, face);
  const weights = unscaled.map((weight) => weight * area / sum(unscaled));
  const functions = orthonormal(times(size, sampled), weights);
  const count = stencils.length;
  const tabulate = (first: number, rows: number) =>
    kronecker([BandMatrix.fromRows(times(rows, (i) => functions.map((f) => f[first + i])))]);
  const integrate = (by: readonly number[]) =>
    kronecker([BandMatrix.fromRows(functions.map((f) => by.map((weight, i) => weight * f[i])))]);
  const edgeWeights = edges.flatMap(() => rule.weights.map((weight) => weight / 2));
  return {
    edges,
    pointsPerEdge: rule.points.length,
    project: integrate(weights),
    V: tabulate(0, count),
    D: axes.map((_, k) => tabulate((k + 1) * count, count)),
    lift: [...integrate([...weights, ...edgeWeights]), ...tabulate(0, places.length)],
  };
}
