/** A cell's reference operators as plain matrices, which act on values at its nodes. */
import type { Operator } from "../algebra/operator.ts";
import { Workspace } from "../algebra/workspace.ts";
import { combinations, dot, memoized, pick, product, times } from "../basics/lists.ts";
import type { Point, Shape } from "../basics/shapes.ts";
import type { Element } from "../element/element.ts";
import { faceNormal } from "../geometry/metrics.ts";
import { cellFunction } from "../program/single_cell.ts";

/** A face of the reference cell. */
export interface ReferenceFace {
  /** Its quadrature points, in the cell's reference coordinates. */
  readonly points: readonly Point[];
  /** Its outward normal, times its measure per unit of the measure that `lift` integrates with. */
  readonly normal: Point;
  /** From values at the nodes to values at those points. */
  readonly values: number[][];
  /** From values at those points to the nodes: the inverse mass matrix, times their integral against each function. */
  readonly lift: number[][];
}

/** The operators of a reference cell. Each matrix is a list of rows. */
export interface ReferenceOperators {
  /** The cell's shape. */
  readonly shape: Shape;
  /** The nodes, in reference coordinates. */
  readonly nodes: readonly Point[];
  /** The mass matrix. */
  readonly mass: number[][];
  /** For each reference coordinate, the derivative, projected onto the basis. */
  readonly derivatives: number[][][];
  /** The scheme's quadrature points. */
  readonly points: readonly Point[];
  /** Their weights. */
  readonly weights: readonly number[];
  /** From values at the nodes to values at those points. */
  readonly values: number[][];
  /** The faces, in the order of `referenceCells`. */
  readonly faces: readonly ReferenceFace[];
}

/** The rows of a linear map that takes `size` numbers. */
export function rowsOf(size: number, map: (x: Float64Array) => ArrayLike<number>): number[][] {
  const columns = times(size, (k) => Float64Array.from(map(new Float64Array(size).fill(1, k, k + 1))));
  return times(columns[0].length, (row) => columns.map((column) => column[row]));
}

function matrixOf(size: number, ...operators: Operator[]): number[][] {
  const work = new Workspace();
  return rowsOf(size, (x) => work.reset().apply(operators.flat(), x));
}

/** For each node, the coefficients of the function that is one there and zero at the others. */
export const nodalFunctions = memoized(({ size, interpolate }: Element): Float64Array[] =>
  times(size, (k) => new Workspace().apply(interpolate, new Float64Array(size).fill(1, k, k + 1)))
);

function facesOf(element: Element): ReferenceFace[] {
  const { size, dimension, nodes, interpolate, finish, atNodes } = element;
  const work = new Workspace();
  const coordinates = times(dimension, (a) => work.apply(interpolate, Float64Array.from(nodes, (r) => r[a])));
  return element.faces.map(({ set, places }) => {
    const normals = cellFunction(
      { arrays: dimension, size },
      { arrays: dimension, size: set.points.length },
      (algebra, x) => faceNormal(algebra, set.tangents, x),
    )(coordinates);
    const values = matrixOf(size, interpolate, set.V);
    return {
      points: places.map((i) => [...set.points[i].r]),
      // The normals of every reference cell have whole components, so rounding removes just the round-off.
      normal: normals.map((component) => Math.round(component[places[0]]) || 0),
      values: places.map((i) => values[i]),
      lift: matrixOf(set.points.length, set.L, finish, atNodes.V).map((row) => [...pick(row, places)]),
    };
  });
}

export function referenceOperators(element: Element): ReferenceOperators {
  const { shape, size, nodes, interpolate, volume, finish, atNodes, axis: { rule }, axes } = element;
  const work = new Workspace();
  const functions = nodalFunctions(element);
  return {
    shape,
    nodes: nodes.map((r) => [...r]),
    mass: functions.map((f) => {
      const tested = work.reset().apply(element.mass, f);
      return functions.map((other) => dot(other, tested));
    }),
    derivatives: volume.D.map((D) => matrixOf(size, interpolate, D, volume.P, finish, atNodes.V)),
    points: combinations(times(axes, () => rule.points)).map((parts) => parts.flat()),
    weights: combinations(times(axes, () => rule.weights)).map(product),
    values: matrixOf(size, interpolate, volume.V),
    faces: facesOf(element),
  };
}
