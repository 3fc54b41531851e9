/** The quadrature points on a reference cell's faces, and the operators there. */
import { BandMatrix } from "../algebra/band_matrix.ts";
import { kronecker, type Operator } from "../algebra/operator.ts";
import { combinations, dot, times } from "../lists.ts";
import { type Point, referenceCells, type Shape } from "../shapes.ts";
import type { Factor, Space } from "./factor.ts";
import type { Rule } from "./quadrature.ts";

/** Faces that one operator serves: all of a simplex's, or the two ends of an axis. */
export interface FaceSet {
  /** The number of points in the sets before it. */
  readonly offset: number;
  /** Each point's face and reference position. */
  readonly points: readonly { readonly face: number; readonly r: Point }[];
  readonly V: Operator;
  /** The lift. */
  readonly L: Operator;
  /** Derivatives along the face, in an order that gives the outward normal. In 1D, the outward derivative. */
  readonly tangents: readonly Operator[];
  /** The components of `n × ∇` in the space of the metric potentials, where they are not zero. */
  readonly curl?: readonly (Operator | undefined)[];
}

function cross(a: Point, b: Point): Point {
  return times(3, (i) => a[(i + 1) % 3] * b[(i + 2) % 3] - a[(i + 2) % 3] * b[(i + 1) % 3]);
}

/** The faces of a triangle or tetrahedron, each with a rule on the simplex of one dimension less. */
export function simplexFaces(shape: Shape, factor: Factor, rule: Rule, potentials?: Space): FaceSet[] {
  const { corners, faces } = referenceCells[shape];
  const frames = faces.map(([origin, ...others]) => ({
    origin: corners[origin],
    edges: others.map((corner) => corners[corner].map((x, a) => (x - corners[origin][a]) / 2)),
  }));
  const points = frames.flatMap(({ origin, edges }, face) =>
    rule.points.map((s) => ({ face, r: origin.map((x, a) => x + dot(s.map((c) => c + 1), edges.map((e) => e[a]))) }))
  );
  const positions = points.map(({ r }) => r), edgesAt = (i: number) => frames[points[i].face].edges;
  const V = factor.space.tabulate(positions);
  return [{
    offset: 0,
    points,
    V: kronecker([V]),
    L: kronecker([factor.test(V, faces.flatMap(() => rule.weights))]),
    tangents: frames[0].edges.map((_, k) => kronecker([factor.space.tabulate(positions, (i) => edgesAt(i)[k])])),
    curl: potentials && times(3, (m) => {
      const direction = (i: number) => cross(times(3, (a) => +(a === m)), cross(edgesAt(i)[0], edgesAt(i)[1]));
      return kronecker([potentials.tabulate(positions, direction)]);
    }),
  }];
}

/** The faces of a product of lines. */
export function tensorFaces(dimension: number, factor: Factor, potentials?: Space): FaceSet[] {
  const { space, table, rule } = factor, ends = [[-1], [1]];
  const atEnds = space.tabulate(ends), lift = factor.test(atEnds, [1, 1]), project = factor.test(table.V, rule.weights);
  const outward = ({ rows, columns }: BandMatrix) =>
    new BandMatrix([{ ...rows[0], values: rows[0].values.map((x) => -x) }, rows[1]], columns);
  const potentialTable = potentials?.table(rule.points);

  return times(dimension, (axis) => {
    const [next, last] = [(axis + 1) % dimension, (axis + 2) % dimension];
    /** `normal` along this axis, `other` along the rest, with a derivative along `along`. */
    const across = (normal: BandMatrix, other = table, along = -1) =>
      kronecker(times(dimension, (a) => a === axis ? normal : a === along ? other.D[0] : other.V));
    const tangents = dimension === 1
      ? [across(space.tabulate(ends, (i) => ends[i]))]
      : dimension === 2
      ? [across(outward(atEnds).scaled(axis === 0 ? 1 : -1), table, next)]
      : [across(outward(atEnds), table, next), across(atEnds, table, last)];
    return {
      offset: axis * 2 * rule.points.length ** (dimension - 1),
      points: combinations(times(dimension, (a) => a === axis ? ends : rule.points))
        .map((parts) => ({ face: 2 * axis + +(parts[axis][0] > 0), r: parts.flat() })),
      V: across(atEnds),
      L: across(lift, { V: project, D: [] }),
      tangents,
      curl: potentials && times(3, (m) => {
        if (m === axis) return undefined;
        return across(
          outward(potentials.tabulate(ends)).scaled(m === last ? 1 : -1),
          potentialTable,
          m === last ? next : last,
        );
      }),
    };
  });
}
