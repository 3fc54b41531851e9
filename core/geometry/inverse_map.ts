/** From a physical point back to the reference cell. */
import type { Element } from "../element/element.ts";
import { evaluate, type Stencil } from "../element/stencils.ts";
import { largest, memoized, sum, times } from "../basics/lists.ts";
import { type Point, referenceCells } from "../basics/shapes.ts";

/** Newton's method stays within these reference coordinates, and gives up if it is pushed beyond them twice running. */
const LIMIT = 1.25;

function determinant([a, b, c]: readonly Point[]): number {
  if (!b) return a[0];
  if (!c) return a[0] * b[1] - a[1] * b[0];
  return a[0] * (b[1] * c[2] - b[2] * c[1]) + a[1] * (b[2] * c[0] - b[0] * c[2]) + a[2] * (b[0] * c[1] - b[1] * c[0]);
}

/** The basis at the cell's centre and at each node, where every search starts. */
const startsOf = memoized((element: Element) => {
  const { corners } = referenceCells[element.shape];
  const centre = times(element.dimension, (a) => sum(corners.map((corner) => corner[a])) / corners.length);
  return { centre, stencils: memoized(element.stencils) };
});

function newton(
  element: Element,
  x: readonly Float64Array[],
  target: Point,
  start: Point,
  noise: number,
): Point | undefined {
  const at = (stencil: Stencil) => x.map((coordinate) => evaluate(stencil, coordinate));
  let r = start;
  for (let n = 0; n < 30; n++) {
    const [position, ...slopes] = (n ? element.stencils(r) : startsOf(element).stencils(r)).map(at);
    const miss = target.map((c, a) => c - position[a]);
    const J = determinant(slopes);
    const change = r.map((_, j) => determinant(slopes.with(j, miss)) / J);
    if (!change.every(Number.isFinite)) return undefined;
    const next = r.map((c, j) => Math.max(-LIMIT, Math.min(LIMIT, c + change[j])));
    if (largest(change) < 10 * noise) return next;
    if (next.some((c, j) => Math.abs(c) === LIMIT && c === r[j])) return undefined;
    r = next;
  }
}

/**
 * The reference point that the map with coefficients `x` takes to `target`, if there is one near the cell. `nodes` are
 * the map's values at the element's nodes, and `noise` is the round-off in a reference coordinate.
 */
export function referencePoint(
  element: Element,
  x: readonly Float64Array[],
  nodes: readonly Float64Array[],
  target: Point,
  noise: number,
): Point | undefined {
  let nearest = 0;
  let least = Infinity;
  for (let i = 0; i < element.size; i++) {
    let squared = 0;
    for (let a = 0; a < target.length; a++) squared += (target[a] - nodes[a][i]) ** 2;
    if (squared < least) [nearest, least] = [i, squared];
  }
  // The nearest node can mislead in a thin cell, and the centre in a strongly curved one.
  return newton(element, x, target, element.nodes[nearest], noise) ??
    newton(element, x, target, startsOf(element).centre, noise);
}

/** How far `target` is from a face. It moves weight between the face's corners in ever smaller steps. */
export function distanceToFace(element: Element, x: readonly Float64Array[], face: number, target: Point): number {
  const { corners, faces } = referenceCells[element.shape];
  const distanceAt = (weights: readonly number[]) => {
    const stencil = element.stencil(target.map((_, a) => sum(faces[face].map((k, n) => weights[n] * corners[k][a]))));
    return Math.hypot(...target.map((c, a) => c - evaluate(stencil, x[a])));
  };
  let weights = faces[face].map(() => 1 / faces[face].length);
  let least = distanceAt(weights);
  for (let step = 0.25; step > 1e-12;) {
    const before = least;
    for (const from of weights.keys()) {
      for (const to of weights.keys()) {
        const moved = Math.min(step, weights[from]);
        if (from === to || !moved) continue;
        const tried = weights.with(from, weights[from] - moved).with(to, weights[to] + moved);
        const distance = distanceAt(tried);
        if (distance < least) [weights, least] = [tried, distance];
      }
    }
    if (least > before * (1 - 1e-9)) step /= 2;
  }
  return least;
}
