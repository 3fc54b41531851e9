/** The reference operators of one shape and basis. */
import type { EntryRange } from "../algebra/algebra.ts";
import { BandMatrix } from "../algebra/band_matrix.ts";
import { kronecker, kroneckerChain, type Operator } from "../algebra/operator.ts";
import { combinations, sum, times } from "../basics/lists.ts";
import { type Point, referenceCells, type Shape } from "../basics/shapes.ts";
import type { Basis } from "../slots/basis.ts";
import { Axis } from "./axis.ts";
import { type Curl, simplexCurl, tensorCurl } from "./curl.ts";
import { type FaceSet, simplexFaces, tensorFaces } from "./faces.ts";
import { type NodalFaces, throughNodes } from "./nodal_faces.ts";
import { gaussRule, type Rule, simplexRule } from "./quadrature.ts";
import { apart, type Between, suggestReflections } from "./reflections.ts";
import { Space, type Tabulation } from "./space.ts";
import { type Stencil, stencilsAt } from "./stencils.ts";

/** From coefficients to values and derivatives at some points. */
export interface Sampling {
  /** The values. */
  readonly V: Operator;
  /** The derivative along each reference coordinate. */
  readonly D: readonly Operator[];
}

/** Volume quadrature points. A sum of terms in `P`, `S` and `L` is complete once `Element.finish` has acted on it. */
export interface VolumePoints extends Sampling {
  /** Which of the cell's volume points these are. */
  readonly range: EntryRange;
  /** The projection. */
  readonly P: Operator;
  /** The weak derivatives, negated: `L + minusS` is a divergence. */
  readonly minusS: readonly Operator[];
  /** The curl of the metric potentials. */
  readonly curl?: Curl;
}

export interface Element {
  readonly shape: Shape;
  readonly dimension: number;
  readonly degree: number;
  readonly spans: number;
  /** The number of basis functions. */
  readonly size: number;
  /** The basis along each axis; a simplex counts as one axis. */
  readonly axis: Axis;
  readonly axes: number;
  readonly nodes: readonly Point[];
  readonly atNodes: Sampling;
  /** From values at the nodes to coefficients. */
  readonly interpolate: Operator;
  readonly volume: VolumePoints;
  /** The number of volume points. */
  readonly volumePoints: number;
  /** The volume points in parts that fit the cache. Only a cell of several spans has more than one. */
  readonly parts: readonly VolumePoints[];
  /** The part of `M⁻¹` that `P`, `S` and `L` leave out to stay banded. */
  readonly finish: Operator;
  /** `P D_j − S_j V`: what is left of the volume terms where the metric terms are constant. It needs `finish` too. */
  readonly skew: readonly Operator[];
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
  /** The number of quadrature points on all faces. They are numbered set by set. */
  readonly facePoints: number;
  /** For each face, its set and its places among that set's points. */
  readonly faces: readonly { readonly set: FaceSet; readonly places: readonly number[] }[];
  /** Present where neighbours exchange the coefficients on their faces, instead of values at quadrature points. */
  readonly nodalFaces?: NodalFaces;
  /** Present where the metric terms take the curl form: the nodes whose values define its potentials. */
  readonly potentials?: Sampling & { readonly size: number };
  /** The values at `r`, or the derivatives along reference coordinate `j`. */
  stencil(r: Point, j?: number): Stencil;
  /** The values at `r`, followed by the derivatives along each reference coordinate. */
  stencils(r: Point): Stencil[];
}

/** A cell of several spans is integrated in parts of about this many points, so that the arrays stay in the cache. */
const POINTS_PER_PART = 640;

/**
 * A constant state needs rules that see that the cofactors have no divergence. In 3D the integrands have degree 3N − 3
 * in a tetrahedron, 3N − 2 on its faces, and 3N − 1 along a hexahedron's axis. Where the rules fall short of that, the
 * metric terms take the curl form.
 */
function needsCurlForm(degree: number, shape: Shape, gaussPoints: number): boolean {
  if (shape === "tetrahedron") return 3 * degree - 3 > 2 * degree + 1;
  return shape === "hexahedron" && 3 * degree - 1 > 2 * gaussPoints - 1;
}

/** Gauss points per span along a line. */
export function gaussPointsOf({ degree, spans = 1, gaussPoints }: Basis, shape: Shape): number {
  // The curl form needs one polynomial per cell, so a basis in several pieces needs rules that do without it.
  let fewest = degree + 1;
  while (spans > 1 && shape === "hexahedron" && needsCurlForm(degree, shape, fewest)) fewest++;
  if (gaussPoints === undefined || gaussPoints >= fewest) return gaussPoints ?? Math.max(degree + 2, fewest);
  throw new Error(`"gaussPoints" must be at least ${fewest} for this basis on a ${shape}; got ${gaussPoints}`);
}

function negated({ V, D }: Tabulation): Tabulation {
  return { V, D: D.map((matrix) => matrix.scaled(-1)) };
}

/** The operators of a cell with these matrices along its axes. */
function sampling(byAxis: readonly Tabulation[]): Sampling {
  const derivatives = byAxis.length === 1
    ? byAxis[0].D.map((D) => [D])
    : byAxis.map((_, j) => byAxis.map(({ V, D }, axis) => axis === j ? D[0] : V));
  return { V: kronecker(byAxis.map(({ V }) => V)), D: derivatives.map((matrices) => kronecker(matrices)) };
}

/**
 * `D_j` and `−S_j` by way of the values at the points. Each then needs just one sweep of its own, and shares the others
 * with `V` or with `P`, where it would otherwise need up to one for every axis.
 */
function derivativesAtPoints(
  axes: number,
  { V, D: [D] }: Tabulation,
  { V: P, D: [minusS] }: Tabulation,
  volume: VolumePoints,
): Pick<VolumePoints, "D" | "minusS"> {
  const alongEachAxis = (matrix: BandMatrix) =>
    sampling(times(axes, () => ({ V: BandMatrix.identity(V.rows.length), D: [matrix] }))).D;
  return {
    D: alongEachAxis(D.times(P)).map((derivative) => [...volume.V, ...derivative]),
    minusS: alongEachAxis(V.times(minusS)).map((derivative) => [...derivative, ...volume.P]),
  };
}

/** The operators of a triangle or tetrahedron that take most of a stage's time, with their points. */
function operatorsBetweenPoints(element: Element): Between[] {
  const { shape, nodes, axis: { rule: { points } }, volume, skew, faceSets: [set], nodalFaces } = element;
  const onFaces = apart(shape, set.points);
  const between: Between[] = [
    ...[volume.V, ...volume.D].map((operator): Between => [operator, points, nodes]),
    ...[volume.P, ...volume.minusS].map((operator): Between => [operator, nodes, points]),
    ...skew.map((operator): Between => [operator, nodes, nodes]),
    [set.L, nodes, onFaces],
  ];
  if (!nodalFaces) return between;
  const atFaceNodes = apart(shape, nodalFaces.points);
  const [face, faceNodes] = [onFaces, atFaceNodes].map((all) => all.slice(0, all.length / set.layout.count));
  return [
    ...between,
    [nodalFaces.L, nodes, atFaceNodes],
    [nodalFaces.onOneFace.toNodes, faceNodes, face],
    ...[set.V, ...set.tangents].map((operator): Between => [operator, face, faceNodes]),
  ];
}

function volumeOperators(
  axis: Axis,
  axes: number,
  spans: number,
  curl?: Curl,
): Pick<Element, "volume" | "parts" | "skew"> {
  const { rule, atPoints, space } = axis;
  const count = rule.points.length;
  const onEachAxis = (last: Tabulation, others = last) => times(axes, (k) => k === axes - 1 ? last : others);
  const tested = ({ V, D }: Tabulation, weights: readonly number[]): Tabulation =>
    negated({ V: axis.test(V, weights), D: D.map((matrix) => axis.test(matrix, weights)) });
  const tests = tested(atPoints, rule.weights);

  /** The points whose index along the last axis is from `from` up to `to`. */
  function slab(from: number, to: number): VolumePoints {
    const isWhole = to - from === count;
    const last = isWhole ? atPoints : { V: atPoints.V.slice(from, to), D: atPoints.D.map((D) => D.slice(from, to)) };
    const weak = sampling(onEachAxis(isWhole ? tests : tested(last, rule.weights.slice(from, to)), tests));
    const range = { first: from * count ** (axes - 1), size: (to - from) * count ** (axes - 1) };
    return { ...sampling(onEachAxis(last, atPoints)), range, P: weak.V, minusS: weak.D };
  }

  const whole = slab(0, count);
  const byWayOfPoints = axes > 1 && !space.banded && count > space.size;
  const volume = { ...whole, ...byWayOfPoints && derivativesAtPoints(axes, atPoints, tests, whole), curl };
  const rows = Math.ceil(POINTS_PER_PART / count ** (axes - 1));
  const parts = spans === 1 || axes === 1 || rows >= count
    ? [volume]
    : times(Math.ceil(count / rows), (k) => slab(k * rows, Math.min(count, (k + 1) * rows)));
  const skew = sampling(onEachAxis({
    V: space.banded ? axis.mass : BandMatrix.identity(space.size),
    D: atPoints.D.map((D, j) => tests.V.times(D).plus(tests.D[j].times(atPoints.V))),
  })).D;
  return { volume, parts, skew };
}

/** `besideTensorCells` makes triangles meet their neighbours at the points that quadrilaterals have on their faces. */
export function createElement(basis: Basis, shape: Shape, besideTensorCells = false): Element {
  const { degree, spans = 1 } = basis;
  const { dimension, factors: [simplex], factors: { length: axes } } = referenceCells[shape];
  const gaussPoints = gaussPointsOf(basis, shape);
  const curlForm = needsCurlForm(degree, shape, gaussPoints);
  const axis = new Axis(basis, simplex, gaussPoints);
  const { space, rule, fineRule } = axis;
  const potentials = curlForm ? new Space(basis, simplex, degree + 1, "nodes") : undefined;
  const hexahedronCurl = potentials && axes > 1 ? tensorCurl(potentials, rule.points) : undefined;
  const onEachAxis = <T>(item: T) => times(axes, () => item);
  const samplingAt = (points: readonly Point[]) => sampling(onEachAxis(space.tabulation(points)));

  /** In a hexahedron it takes fewer sweeps to differentiate the values at those nodes than to start anew. */
  function atPotentialNodes(richer: Space): Sampling {
    const { V, D } = samplingAt(richer.nodes);
    if (axes === 1) return { V, D };
    const among = { V: BandMatrix.identity(richer.size), D: richer.tabulation(richer.nodes).D };
    return { V, D: sampling(onEachAxis(among)).D.map((derivative) => [...V, ...derivative]) };
  }

  function faceOperators(): Pick<Element, "faceSets" | "nodalFaces"> {
    if (simplex === "line") return { faceSets: tensorFaces(dimension, axis, hexahedronCurl?.onFaces) };
    const faceRule: Rule = shape === "triangle"
      ? gaussRule(besideTensorCells ? gaussPoints : degree + 1)
      : simplexRule("triangle", Math.max(2 * degree + 1, curlForm ? 0 : 3 * degree - 2));
    const set = simplexFaces(shape, axis, faceRule, potentials);
    const byNodes = besideTensorCells ? undefined : throughNodes(shape, space, set, faceRule);
    return { faceSets: [byNodes?.set ?? set], nodalFaces: byNodes?.nodal };
  }

  const { faceSets, nodalFaces } = faceOperators();
  const massInverse = kroneckerChain(onEachAxis(axis.massInverse));
  const integrals = axis.atPoints.V.transposed(rule.weights).rows.map(({ values }) => sum(values));
  const integral = kronecker(onEachAxis(BandMatrix.fromRows([integrals])));
  const spread = BandMatrix.fromRows(integrals.map((x) => [x])).scaled(1 / sum(rule.weights));
  const element: Element = {
    shape,
    dimension,
    degree,
    spans,
    size: space.size ** axes,
    axis,
    axes,
    nodes: combinations(onEachAxis(space.nodes)).map((parts) => parts.flat()),
    atNodes: samplingAt(space.nodes),
    interpolate: kroneckerChain(onEachAxis(space.interpolate)),
    ...volumeOperators(
      axis,
      axes,
      spans,
      hexahedronCurl?.inVolume ?? (potentials && simplexCurl(potentials, rule.points)),
    ),
    volumePoints: rule.points.length ** axes,
    finish: space.banded ? massInverse : [],
    mass: kronecker(onEachAxis(axis.mass)),
    massInverse,
    integral,
    mean: [...integral, ...kronecker(onEachAxis(spread)), ...massInverse],
    total: kronecker(onEachAxis(BandMatrix.fromRows([integrals.map(() => 1)]))),
    fine: {
      ...samplingAt(fineRule.points),
      weights: onEachAxis(fineRule.weights).reduce((all, weights) => weights.flatMap((w) => all.map((x) => w * x))),
    },
    faceSets,
    facePoints: sum(faceSets.map(({ points }) => points.length)),
    faces: referenceCells[shape].faces.map((_, face) => {
      const set = faceSets[simplex === "line" ? face >> 1 : 0];
      return { set, places: [...set.points.keys()].filter((i) => set.points[i].face === face) };
    }),
    nodalFaces,
    potentials: potentials && { ...atPotentialNodes(potentials), size: potentials.size ** axes },
    stencil: (r, j = -1) => stencilsAt(space, axes, r, j + 1)[j + 1],
    stencils: (r) => stencilsAt(space, axes, r, dimension),
  };
  if (simplex !== "line") suggestReflections(shape, operatorsBetweenPoints(element));
  return element;
}
