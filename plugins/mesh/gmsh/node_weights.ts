/** The polynomials that carry an element's nodes to its other points. */
import { type Point, referenceCells, type Shape } from "../../../core/mod.ts";

/** The weight of each node at a reference point. */
export type NodeWeights = (r: Point) => number[];

/** For `k` up to `order`, the polynomial of degree `k` in `λ` that is 1 at `k / order` and 0 at the nodes before. */
function ramps(order: number, lambda: number): number[] {
  const values = [1];
  for (let k = 1; k <= order; k++) values.push(values[k - 1] * (order * lambda - k + 1) / k);
  return values;
}

/** Lagrange polynomials on the whole lattice: products of one ramp per barycentric coordinate of each factor. */
export function completeWeights(shape: Shape, order: number, lattice: readonly Point[]): NodeWeights {
  const isSimplex = referenceCells[shape].factors.length === 1;
  const barycentric = (x: Point, total: number) =>
    isSimplex ? [...x, x.reduce((rest, y) => rest - y, total)] : [...x, ...x.map((y) => total - y)];
  const indices = lattice.map((node) => barycentric(node, order));
  return (r) => {
    const factors = barycentric(r.map((x) => (1 + x) / 2), 1).map((lambda) => ramps(order, lambda));
    return indices.map((index) => index.reduce((weight, k, a) => weight * factors[a][k], 1));
  };
}

/**
 * For elements with nodes on their edges only: the straight cell, plus each edge's bulge faded into the interior.
 * A face depends on its own edges alone, in a symmetric way, so neighbours agree on it.
 */
export function edgeWeights(shape: Shape, order: number, points: readonly Point[]): NodeWeights {
  const { corners, factors, cornerWeights } = referenceCells[shape];
  const edgeNodes = points.slice(corners.length).map((point) => {
    const straight = cornerWeights(point);
    const [from, to] = [...straight.keys()].filter((k) => straight[k] > 1e-9);
    const axis = corners[from].findIndex((x, a) => x !== corners[to][a]);
    return { from, to, axis, step: Math.round(straight[to] * order) };
  });
  /** The Lagrange polynomial of an edge's node at `t` in [0, 1], divided by `t (1 − t)`. */
  const bulge = (step: number, t: number) => {
    let value = order * order / (step * (order - step));
    for (let k = 1; k < order; k++) if (k !== step) value *= (order * t - k) / (step - k);
    return value;
  };
  return (r) => {
    const straight = cornerWeights(r);
    const weights = [...straight];
    for (const { from, to, axis, step } of edgeNodes) {
      const a = straight[from];
      const b = straight[to];
      const t = (1 + (factors.length === 1 ? b - a : r[axis])) / 2;
      const weight = (factors.length === 1 ? a * b : (a + b) * t * (1 - t)) * bulge(step, t);
      weights.push(weight);
      weights[from] -= weight * (1 - step / order);
      weights[to] -= weight * step / order;
    }
    return weights;
  };
}
