/** The quadrature points on a reference cell's faces, and the operators there. */
import type { FaceLayout } from "../algebra/algebra.ts";
import { BandMatrix } from "../algebra/band_matrix.ts";
import { kronecker, type Operator } from "../algebra/operator.ts";
import { combinations, dot, times } from "../basics/lists.ts";
import { type Point, referenceCells, type Shape } from "../basics/shapes.ts";
import type { Axis } from "./axis.ts";
import type { Curl } from "./curl.ts";
import type { Rule } from "./quadrature.ts";
import type { Space } from "./space.ts";

/** A point on a face of the reference cell. */
export interface FacePoint {
  readonly face: number;
  readonly r: Point;
}

/** Points on faces that one operator serves: all of a simplex's, or the two ends of an axis. */
export interface FacePoints {
  /** The number of points in the sets before it. */
  readonly offset: number;
  readonly points: readonly FacePoint[];
  readonly layout: FaceLayout;
  /** From coefficients to values at the points. */
  readonly V: Operator;
  /** The lift. */
  readonly L: Operator;
}

/** The quadrature points on some faces. */
export interface FaceSet extends FacePoints {
  /** Derivatives along the face, in an order that gives the outward normal. In 1D, the outward derivative. */
  readonly tangents: readonly Operator[];
  /** The components of `n × ∇` in the space of the metric potentials, where they are not zero. */
  readonly curl?: readonly (Operator | undefined)[];
}

function cross(a: Point, b: Point): Point {
  return times(3, (i) => a[(i + 1) % 3] * b[(i + 2) % 3] - a[(i + 2) % 3] * b[(i + 1) % 3]);
}

/** The faces of a triangle or tetrahedron, each with a rule on the simplex of one dimension less. */
export function simplexFaces(shape: Shape, axis: Axis, rule: Rule, potentials?: Space): FaceSet {
  const { corners, faces } = referenceCells[shape];
  const frames = faces.map(([origin, ...others]) => ({
    origin: corners[origin],
    edges: others.map((corner) => corners[corner].map((x, a) => (x - corners[origin][a]) / 2)),
  }));
  const points = frames.flatMap(({ origin, edges }, face) =>
    rule.points.map((s) => ({ face, r: origin.map((x, a) => x + dot(s.map((c) => c + 1), edges.map((e) => e[a]))) }))
  );
  const positions = points.map(({ r }) => r);
  const edgesAt = (i: number) => frames[points[i].face].edges;
  const V = axis.space.tabulate(positions);
  return {
    offset: 0,
    points,
    layout: { count: faces.length, inner: rule.points.length },
    V: kronecker([V]),
    L: kronecker([axis.test(V, faces.flatMap(() => rule.weights))]),
    tangents: frames[0].edges.map((_, k) => kronecker([axis.space.tabulate(positions, (i) => edgesAt(i)[k])])),
    curl: potentials && times(3, (m) => {
      const direction = (i: number) => cross(times(3, (a) => +(a === m)), cross(edgesAt(i)[0], edgesAt(i)[1]));
      return kronecker([potentials.tabulate(positions, direction)]);
    }),
  };
}

/** The faces of a product of lines. */
export function tensorFaces(dimension: number, line: Axis, curl?: Curl): FaceSet[] {
  const { space, atPoints, rule } = line;
  const ends = [[-1], [1]];
  const atEnds = space.tabulate(ends);
  const lift = line.test(atEnds, [1, 1]);
  const project = line.test(atPoints.V, rule.weights);
  const outward = ({ rows, columns }: BandMatrix) =>
    new BandMatrix([{ ...rows[0], values: rows[0].values.map((x) => -x) }, rows[1]], columns);

  return times(dimension, (axis) => {
    const next = (axis + 1) % dimension;
    const last = (axis + 2) % dimension;
    /** `normal` along this axis, `other` along the rest, with a derivative along `along`. */
    const across = (normal: BandMatrix, other = atPoints, along = -1) =>
      kronecker(times(dimension, (a) => a === axis ? normal : a === along ? other.D[0] : other.V));
    const tangents = dimension === 1
      ? [across(space.tabulate(ends, (i) => ends[i]))]
      : dimension === 2
      ? [across(outward(atEnds).scaled(axis === 0 ? 1 : -1), atPoints, next)]
      : [across(outward(atEnds), atPoints, next), across(atEnds, atPoints, last)];
    return {
      offset: axis * 2 * rule.points.length ** (dimension - 1),
      points: combinations(times(dimension, (a) => a === axis ? ends : rule.points))
        .map((parts) => ({ face: 2 * axis + +(parts[axis][0] > 0), r: parts.flat() })),
      layout: { count: 2, inner: rule.points.length ** axis },
      V: across(atEnds),
      L: across(lift, { V: project, D: [] }),
      tangents,
      curl: curl?.[axis],
    };
  });
}

/**
 * A number that tells the points of a face apart, from their weights on the face's corners in some order. Two cells
 * that list the same corners in the same order then sort the points alike.
 */
export function rankOnFace(shape: Shape, corners: readonly number[], r: Point): number {
  const weights = referenceCells[shape].cornerWeights(r);
  return dot(corners.map((corner) => weights[corner]), [0, 1, Math.PI, Math.E ** 2]);
}
