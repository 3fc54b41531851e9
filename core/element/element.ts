/** The reference operators of one shape and basis. */
import { BandMatrix } from "../algebra/band_matrix.ts";
import { kronecker, kroneckerChain, type Operator } from "../algebra/operator.ts";
import { combinations, sum, times } from "../lists.ts";
import { type Point, referenceCells, type Shape } from "../shapes.ts";
import type { Basis } from "../slots/basis.ts";
import { type FaceSet, simplexFaces, tensorFaces } from "./faces.ts";
import { Factor, Space, type Table } from "./factor.ts";
import { gaussRule, simplexRule } from "./quadrature.ts";

/** From coefficients to values and derivatives at some points. */
export interface Sampling {
  readonly V: Operator;
  readonly D: readonly Operator[];
}

/** Volume quadrature points. A sum of terms in `P`, `S` and `L` is complete once `Element.finish` has acted on it. */
export interface VolumePoints extends Sampling {
  /** The projection. */
  readonly P: Operator;
  /** The weak derivatives, negated: `L + minusS` is a divergence. */
  readonly minusS: readonly Operator[];
  /** `D_j` and `−D_j` in the space of the metric potentials. */
  readonly curl?: readonly (readonly [Operator, Operator])[];
}

/** The basis functions that are not zero at one point. */
export interface Stencil {
  readonly indices: readonly number[];
  readonly weights: readonly number[];
}

export interface Element {
  readonly shape: Shape;
  readonly dimension: number;
  readonly degree: number;
  readonly spans: number;
  /** The number of basis functions. */
  readonly size: number;
  /** The basis along each axis; a simplex counts as one axis. */
  readonly factor: Factor;
  readonly axes: number;
  readonly nodes: readonly Point[];
  readonly atNodes: Sampling;
  /** From values at the nodes to coefficients. */
  readonly interpolate: Operator;
  readonly volume: VolumePoints;
  /** The volume points whose index along the last axis is from `from` up to `to`. */
  slab(from: number, to: number): VolumePoints;
  /** The part of `M⁻¹` that `P`, `S` and `L` leave out to stay banded. */
  readonly finish: Operator;
  readonly mass: Operator;
  readonly massInverse: Operator;
  /** From coefficients to the integral over the reference cell. */
  readonly integral: Operator;
  /** From coefficients to those of the constant with the same mean. */
  readonly mean: Operator;
  /** Adds up the coefficients. */
  readonly total: Operator;
  /** A finer rule than the scheme's, for errors. */
  readonly fine: Sampling & { readonly weights: readonly number[] };
  readonly faceSets: readonly FaceSet[];
  /** The number of points on all faces. They are numbered set by set. */
  readonly facePoints: number;
  /** For each face, its set and its places among that set's points. */
  readonly faces: readonly { readonly set: FaceSet; readonly places: readonly number[] }[];
  /** Present where the metric terms take the curl form: the nodes whose values define its potentials. */
  readonly potentials?: Sampling;
  /** The values at `r`, or the derivatives along reference coordinate `j`. */
  stencil(r: Point, j?: number): Stencil;
}

/**
 * A constant state needs rules that see that the cofactors have no divergence. In 3D the integrands have degree 3N − 3
 * in a tetrahedron, 3N − 2 on its faces, and 3N − 1 along a hexahedron's axis. Where the rules fall short of that,
 * polynomials take the curl form. Splines take more points, as their gradients lie in no spline space of their own kind.
 */
function needsCurlForm(degree: number, shape: Shape, gaussPoints: number): boolean {
  if (shape === "tetrahedron") return 3 * degree - 3 > 2 * degree + 1;
  return shape === "hexahedron" && 3 * degree - 1 > 2 * gaussPoints - 1;
}

/** Gauss points per span along a line. */
export function gaussPointsOf({ degree, spans = 1, gaussPoints }: Basis, shape: Shape): number {
  const fewest = shape === "hexahedron" && spans > 1 ? Math.ceil(1.5 * degree) : degree + 1;
  if (gaussPoints === undefined || gaussPoints >= fewest) return gaussPoints ?? Math.max(degree + 2, fewest);
  throw new Error(`"gaussPoints" must be at least ${fewest} for this basis on a ${shape}; got ${gaussPoints}`);
}

/** `besideTensorCells` gives triangles the face rule of the quadrilaterals that they meet. */
export function createElement(basis: Basis, shape: Shape, besideTensorCells = false): Element {
  const { degree } = basis,
    gaussPoints = gaussPointsOf(basis, shape),
    curlForm = needsCurlForm(degree, shape, gaussPoints);
  const { dimension, factors } = referenceCells[shape], axes = factors.length, tensor = factors[0] === "line";
  const factor = new Factor(basis, factors[0], gaussPoints), { space, rule, table } = factor;
  const richer = curlForm ? new Space(basis, factors[0], degree + 1, "nodes") : undefined;
  const richerTable = richer?.table(rule.points);

  const onEachAxis = <T>(item: T) => times(axes, () => item);
  const chain = (matrices: readonly BandMatrix[]) => kroneckerChain(onEachAxis(matrices));
  const derivative = (tables: Table[], j: number) =>
    kronecker(tables.map(({ V, D }, axis) => !tensor ? D[j] : axis === j ? D[0] : V));
  const sampling = (tables: Table[]): Sampling => ({
    V: kronecker(tables.map(({ V }) => V)),
    D: times(dimension, (j) => derivative(tables, j)),
  });
  const negated = ({ V, D }: Table): Table => ({ V, D: D.map((matrix) => matrix.scaled(-1)) });
  const tested = ({ V, D }: Table, weights: readonly number[]): Table =>
    negated({ V: factor.test(V, weights), D: D.map((matrix) => factor.test(matrix, weights)) });
  const tests = tested(table, rule.weights);

  function slab(from: number, to: number): VolumePoints {
    const whole = to - from === rule.points.length;
    const cut = (all: Table): Table =>
      whole ? all : { V: all.V.slice(from, to), D: all.D.map((D) => D.slice(from, to)) };
    const withLast = (all: Table, last: Table) => onEachAxis(all).with(-1, last);
    const last = cut(table);
    const { V: P, D: minusS } = sampling(withLast(tests, whole ? tests : tested(last, rule.weights.slice(from, to))));
    const curlTables = richerTable && onEachAxis(richerTable);
    const curl = curlTables &&
      times(3, (j) => [derivative(curlTables, j), derivative(curlTables.map(negated), j)] as const);
    return { ...sampling(withLast(table, last)), P, minusS, curl };
  }

  function stencil(r: Point, j?: number): Stencil {
    let indices = [0], weights = [1];
    for (let axis = 0; axis < axes; axis++) {
      const direction = tensor ? (axis === j ? [1] : undefined) : j === undefined ? j : r.map((_, k) => +(k === j));
      const { first, values } = space.row(tensor ? [r[axis]] : r, direction), count = indices.length;
      indices = times(
        count * values.length,
        (k) => indices[k % count] + (first + Math.floor(k / count)) * space.size ** axis,
      );
      weights = times(count * values.length, (k) => weights[k % count] * values[Math.floor(k / count)]);
    }
    return { indices, weights };
  }

  const faceRule = () =>
    shape === "triangle"
      ? gaussRule(besideTensorCells ? gaussPoints : degree + 1)
      : simplexRule("triangle", Math.max(2 * degree + 1, curlForm ? 0 : 3 * degree - 2));
  const faceSets = tensor ? tensorFaces(dimension, factor, richer) : simplexFaces(shape, factor, faceRule(), richer);
  const massInverse = chain(factor.massInverse);
  const integrals = table.V.transposed(rule.weights).rows.map(({ values }) => sum(values));
  const integral = kronecker(onEachAxis(BandMatrix.fromRows([integrals])));
  const spread = BandMatrix.fromRows(integrals.map((x) => [x])).scaled(1 / sum(rule.weights));
  return {
    shape,
    dimension,
    degree,
    spans: basis.spans ?? 1,
    size: space.size ** axes,
    factor,
    axes,
    nodes: combinations(onEachAxis(space.nodes)).map((parts) => parts.flat()),
    atNodes: sampling(onEachAxis(space.table(space.nodes))),
    interpolate: chain(space.interpolate),
    volume: slab(0, rule.points.length),
    slab,
    finish: space.banded ? massInverse : [],
    mass: chain([factor.mass]),
    massInverse,
    integral,
    mean: [...integral, ...kronecker(onEachAxis(spread)), ...massInverse],
    total: kronecker(onEachAxis(BandMatrix.fromRows([integrals.map(() => 1)]))),
    fine: {
      ...sampling(onEachAxis(space.table(factor.fineRule.points))),
      weights: onEachAxis(factor.fineRule.weights).reduce((all, weights) =>
        weights.flatMap((w) => all.map((x) => w * x))
      ),
    },
    faceSets,
    facePoints: sum(faceSets.map(({ points }) => points.length)),
    faces: referenceCells[shape].faces.map((_, face) => {
      const set = faceSets[tensor ? face >> 1 : 0];
      return { set, places: [...set.points.keys()].filter((i) => set.points[i].face === face) };
    }),
    potentials: richer && sampling(onEachAxis(space.table(richer.nodes))),
    stencil,
  };
}
