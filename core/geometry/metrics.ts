/** The metric terms of a cell. */
import type { Algebra, Term } from "../algebra/algebra.ts";
import { trace } from "../algebra/formula.ts";
import type { Operator } from "../algebra/operator.ts";
import type { Workspace } from "../algebra/workspace.ts";
import type { Element, Sampling, VolumePoints } from "../element/element.ts";
import type { FaceSet } from "../element/faces.ts";
import { type Scalar, Vector } from "../basics/expression.ts";
import { chunks, memoized, times } from "../basics/lists.ts";

/** The coefficients of a cell's position and velocity, by axis. */
export interface Placement {
  /** The position, measured from a point near the cell. */
  readonly x: Vector;
  /** The velocity, which is zero at rest. */
  readonly velocity: Vector;
  /** In the curl form, `potentials[m]` holds component `m` of the vectors whose curls are the cofactors' columns. */
  readonly potentials?: readonly Vector[];
  /** The rows `C_j` at the volume points, if an earlier pass has left them. */
  readonly cofactors?: readonly Vector[];
}

/** The metric terms at volume points. */
export interface VolumeMetrics {
  /** The rows `C_j` of the cofactor matrix. */
  readonly C: readonly Vector[];
  /** `g_j = −C_j · ẋ` */
  readonly g: readonly Scalar[];
  /** The Jacobian determinant. */
  readonly J: Scalar;
}

/** The metric terms at face points. */
export interface FaceMetrics {
  /** `Σ n_j C_j`, which is the outward normal times the area. */
  readonly C: Vector;
  /** `g·n` */
  readonly g: Scalar;
}

/** The vector that is normal to `d − 1` tangents, with the length of what they span. */
function normalTo(tangents: readonly Vector[]): Vector {
  const [a, b] = tangents.map(({ entries }) => entries);
  if (!a) return new Vector([1]);
  if (!b) return new Vector([a[1], a[0].neg()]);
  return new Vector(times(3, (i) => a[(i + 1) % 3].mul(b[(i + 2) % 3]).sub(a[(i + 2) % 3].mul(b[(i + 1) % 3]))));
}

/** The rows `C_j` and the determinant `J`, from the entries of `∂x/∂r_j` for each `j` in turn. */
export function cofactors(gradient: readonly Scalar[]): { C: Vector[]; J: Scalar } {
  const d = Math.sqrt(gradient.length);
  const F = chunks(gradient, d).map((entries) => new Vector(entries));
  const C = times(d, (j) => normalTo(times(d - 1, (k) => F[(j + k + 1) % d])).scale(d === 2 && j === 1 ? -1 : 1));
  return { C, J: C[0].dot(F[0]) };
}

/** The cofactors of the map `x`, where `D` takes its derivatives. */
export function cofactorsOf(algebra: Algebra, D: readonly Operator[], x: Vector): { C: Vector[]; J: Scalar } {
  return cofactors(D.flatMap((derivative) => algebra.apply(derivative, x).entries));
}

/** `Σ n_j C_j`, from the derivatives of `x` along a face. */
export function faceNormal(algebra: Algebra, tangents: readonly Operator[], x: Vector): Vector {
  const along = tangents.map((tangent) => algebra.apply(tangent, x));
  return x.entries.length === 1 ? new Vector([along[0].entries[0].ifPositive(1, -1)]) : normalTo(along);
}

/**
 * Adds the potentials `x_{i+1} ∇x_{i+2}` where the element asks for them. Their curl has no divergence however they are
 * interpolated (Kopriva 2006), and one degree more keeps the order of accuracy (Chan and Wilcox 2019).
 */
export function withPotentials(algebra: Algebra, { potentials }: Element, placed: Placement): Placement {
  if (!potentials) return placed;
  const values = algebra.apply(potentials.V, placed.x).entries;
  const components = potentials.D.map((D) => {
    const slopes = algebra.apply(D, placed.x).entries;
    return new Vector(times(3, (i) => values[(i + 1) % 3].mul(slopes[(i + 2) % 3])));
  });
  algebra.compute(...components);
  return { ...placed, potentials: components };
}

/** One component of the potentials' curl, from what acts on each of theirs. */
function curlOf(algebra: Algebra, operators: readonly (Operator | undefined)[], potentials: readonly Vector[]): Vector {
  return algebra.sum(operators.flatMap((operator, m): Term[] => operator ? [[operator, potentials[m]]] : []));
}

/** The rows `C_j` in the curl form. */
export function curlCofactors(algebra: Algebra, points: VolumePoints, potentials: readonly Vector[]): Vector[] {
  return points.curl!.map((component) => curlOf(algebra, component, potentials));
}

/** It raises the alarm where `J` is not positive. */
export function volumeMetrics(algebra: Algebra, points: VolumePoints, placed: Placement): VolumeMetrics {
  const { potentials } = placed;
  const exact = cofactorsOf(algebra, points.D, placed.x);
  const C = placed.cofactors ?? (potentials ? curlCofactors(algebra, points, potentials) : exact.C);
  const velocity = algebra.apply(points.V, placed.velocity);
  const g = C.map((row) => row.dot(velocity).neg());
  algebra.requirePositive(exact.J);
  algebra.compute(...C, new Vector(g));
  return { C, g, J: exact.J };
}

export function faceMetrics(algebra: Algebra, set: FaceSet, { x, velocity, potentials }: Placement): FaceMetrics {
  const C = potentials ? curlOf(algebra, set.curl!, potentials) : faceNormal(algebra, set.tangents, x);
  const g = C.dot(algebra.apply(set.V, velocity)).neg();
  algebra.compute(C, new Vector([g]));
  return { C, g };
}

export function lengthOf(vector: Vector): Scalar {
  return vector.dot(vector).sqrt();
}

const determinant = memoized((d: number) => trace((take) => [cofactors(take(d * d)).J]));

/** Outside the engine: the entries of `∂x/∂r_j`, for each `j` in turn. */
export function gradient(work: Workspace, { D }: Pick<Sampling, "D">, x: readonly Float64Array[]): Float64Array[] {
  return D.flatMap((derivative) => x.map((coordinate) => work.apply(derivative, coordinate)));
}

/** Outside the engine: `J` at some points. */
export function jacobian(work: Workspace, points: Pick<Sampling, "D">, x: readonly Float64Array[]): Float64Array {
  return work.map(determinant(x.length), gradient(work, points, x))[0];
}
