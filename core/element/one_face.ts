/** What a single face of a reference cell knows of the functions inside the cell. */
import { BandMatrix } from "../algebra/band_matrix.ts";
import { kronecker, kroneckerChain, type Operator } from "../algebra/operator.ts";
import { Workspace } from "../algebra/workspace.ts";
import { dot, memoized, times } from "../basics/lists.ts";
import { type Point, referenceCells } from "../basics/shapes.ts";
import type { Element, Sampling } from "./element.ts";

/** A point in every reference cell that no symmetry leaves in place. */
const ANYWHERE = [-0.83, -0.61, -0.29];

const TOLERANCE = 1e-10;

function isSimplex({ axes, dimension }: Element): boolean {
  return axes < dimension;
}

/** From a cell's coefficients to the values and the derivatives at one face's quadrature points. */
export function samplingOnFace(element: Element, face: number): Sampling {
  const { space, atPoints } = element.axis;
  if (isSimplex(element)) {
    const { set, places } = element.faces[face];
    const { V, D } = space.tabulation(places.map((place) => set.points[place].r));
    return { V: kronecker([V]), D: D.map((matrix) => kronecker([matrix])) };
  }
  const atEnd = space.tabulation([[face % 2 ? 1 : -1]]);
  const byAxis = times(element.axes, (axis) => axis === face >> 1 ? atEnd : atPoints);
  return {
    V: kronecker(byAxis.map(({ V }) => V)),
    D: byAxis.map((_, j) => kronecker(byAxis.map(({ V, D }, axis) => axis === j ? D[0] : V))),
  };
}

/** Adds up the values at one face's quadrature points. */
export function totalOnFace({ faces: [{ places }] }: Element): Operator {
  return kronecker([BandMatrix.fromRows([places.map(() => 1)])]);
}

/** The factor by which the lift magnifies a value at the end of a reference line: `(N + 1)² / 2` for polynomials. */
export function endGain(element: Element): number {
  if (isSimplex(element)) return (element.degree + 1) ** 2 / 2;
  const { space, massInverse } = element.axis;
  const atEnd = Float64Array.from(space.tabulate([[-1]]).toRows()[0]);
  return dot(atEnd, new Workspace().apply(kroneckerChain([massInverse]), atEnd));
}

/** The symmetry of the reference cell that takes the first face to another, with its points in their order. */
function turnOnto(element: Element, face: number): (r: Point) => Point {
  if (!isSimplex(element)) return ([first, ...others]) => others.toSpliced(face >> 1, 0, face % 2 ? -first : first);
  const { corners, faces, cornerWeights } = referenceCells[element.shape];
  const withOpposite = (own: readonly number[]) => [...own, corners.findIndex((_, corner) => !own.includes(corner))];
  const [from, to] = [faces[0], faces[face]].map(withOpposite);
  return (r) => {
    const weights = cornerWeights(r);
    return r.map((_, axis) => dot(from.map((corner) => weights[corner]), to.map((corner) => corners[corner][axis])));
  };
}

/** The entry of `element.stencil(r)` for each function, with the zeros. */
function valuesAt(element: Element, r: Point): Float64Array {
  const { indices, weights } = element.stencil(r);
  const values = new Float64Array(element.size);
  indices.forEach((index, k) => values[index] = weights[k]);
  return values;
}

/**
 * The order in which to list a cell's coefficients so that a face takes the place of the first. One kernel can then
 * serve all faces. There is none if the basis lacks the cell's symmetry.
 */
export const orderFrom = memoized((element: Element) =>
  memoized((face: number): number[] | undefined => {
    const { nodes, dimension } = element;
    const turn = turnOnto(element, face);
    const keyOf = (r: Point) => r.map((x) => Math.round(x / Math.sqrt(TOLERANCE))).join();
    const numbers = new Map(nodes.map((node, k) => [keyOf(node), k]));
    const order = nodes.map((node) => numbers.get(keyOf(turn(node))) ?? -1);
    const r = ANYWHERE.slice(0, dimension);
    const turned = valuesAt(element, turn(r));
    const isAlike = valuesAt(element, r).every((value, k) => Math.abs(value - turned[order[k]]) < TOLERANCE);
    return isAlike && !order.includes(-1) ? order : undefined;
  })
);
