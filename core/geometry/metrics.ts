/** The metric terms of a cell, written once for both engines. */
import type { Algebra, Term } from "../algebra/algebra.ts";
import { trace } from "../algebra/formula.ts";
import type { Element, Sampling, VolumePoints } from "../element/element.ts";
import type { FaceSet } from "../element/faces.ts";
import { Scalar, Vector } from "../expression.ts";
import { chunks, memoized, times } from "../lists.ts";

/** The coefficients of a cell's position and velocity, by axis. A mesh at rest has no velocity. */
export interface Placement<A> {
  readonly x: readonly A[];
  readonly velocity: readonly A[];
  /** In the curl form, `potentials[i]` is the vector whose curl is column `i` of the cofactors. */
  readonly potentials?: readonly (readonly A[])[];
}

/** The vector that is normal to `d − 1` tangents, with the length of what they span. */
function normalTo([a, b]: readonly Scalar[][]): Vector {
  if (!a) return new Vector([1]);
  if (!b) return new Vector([a[1], a[0].neg()]);
  return new Vector(times(3, (i) => a[(i + 1) % 3].mul(b[(i + 2) % 3]).sub(a[(i + 2) % 3].mul(b[(i + 1) % 3]))));
}

/** The rows `C_j` and the determinant `J`, from the entries of `∂x/∂r_j` for each `j` in turn. */
export function cofactors(gradient: readonly Scalar[]): { C: Vector[]; J: Scalar } {
  const d = Math.sqrt(gradient.length), F = chunks(gradient, d);
  const C = times(d, (j) => normalTo(times(d - 1, (k) => F[(j + k + 1) % d])).scale(d === 2 && j === 1 ? -1 : 1));
  return { C, J: C[0].dot(new Vector(F[0])) };
}

/** `g = −C·ẋ`, which is zero without a velocity. */
function sweptBy(C: Vector, velocity: readonly Scalar[]): Scalar {
  return velocity.length ? C.dot(new Vector(velocity)).neg() : Scalar.of(0);
}

const formulas = memoized((d: number) => {
  const variants = <T>(make: (velocities: number, curl: boolean) => T) =>
    [0, d].map((v) => [make(v, false), make(v, true)]);
  return {
    jacobian: trace((take) => [cofactors(take(d * d)).J]),
    length: trace((take) => {
      const C = new Vector(take(d));
      return [C.dot(C).sqrt()];
    }),
    volume: variants((velocities, curl) =>
      trace((take, guard) => {
        const exact = cofactors(take(d * d)), velocity = take(velocities);
        const C = curl ? times(d, () => new Vector(take(d))) : exact.C;
        guard(exact.J);
        return [...C.flatMap((row) => row.entries), ...C.map((row) => sweptBy(row, velocity))];
      })
    ),
    face: variants((velocities, curl) =>
      trace((take) => {
        const velocity = take(velocities);
        const C = curl
          ? new Vector(take(d))
          : d === 1
          ? new Vector([take(1)[0].ifPositive(1, -1)])
          : normalTo(times(d - 1, () => take(d)));
        return [...C.entries, sweptBy(C, velocity)];
      })
    ),
  };
});

const PRODUCT = trace((take) => [take(2).reduce((a, b) => a.mul(b))]);

/** The entries of `∂x/∂r_j`, for each `j` in turn. */
export function gradient<A>(algebra: Algebra<A>, { D }: Pick<Sampling, "D">, x: readonly A[]): A[] {
  return D.flatMap((derivative) => x.map((coordinate) => algebra.apply(derivative, coordinate)));
}

export function jacobian<A>(algebra: Algebra<A>, points: Sampling, x: readonly A[]): A {
  return algebra.map(formulas(x.length).jacobian, gradient(algebra, points, x))[0];
}

/**
 * Adds the potentials `x_{i+1} ∇x_{i+2}` where the element asks for them. Their curl has no divergence however they are
 * interpolated (Kopriva 2006), and one degree more keeps the order of accuracy (Chan and Wilcox 2019).
 */
export function withPotentials<A>(algebra: Algebra<A>, { potentials }: Element, placed: Placement<A>): Placement<A> {
  if (!potentials) return placed;
  const { V, D } = potentials, { x } = placed;
  const potential = (i: number) => {
    const value = algebra.apply(V, x[(i + 1) % 3]);
    return D.map((D_m) => algebra.map(PRODUCT, [value, algebra.apply(D_m, x[(i + 2) % 3])])[0]);
  };
  return { ...placed, potentials: times(3, potential) };
}

/** `C_j` and `g_j` at volume points. It raises the alarm where `J` is not positive. */
export function volumeMetrics<A>(
  algebra: Algebra<A>,
  points: VolumePoints,
  placed: Placement<A>,
): { C: A[][]; g: A[] } {
  const { x, velocity, potentials } = placed, d = x.length;
  const curls = !potentials ? [] : times(3, (j) => {
    const [next, last] = [(j + 1) % 3, (j + 2) % 3];
    return potentials.map((a) => algebra.sum([[points.curl![next][0], a[last]], [points.curl![last][1], a[next]]]));
  });
  const inputs = [...gradient(algebra, points, x), ...velocity.map((v) => algebra.apply(points.V, v)), ...curls.flat()];
  const rows = chunks(algebra.map(formulas(d).volume[+!!velocity.length][+!!potentials], inputs), d);
  return { C: rows.slice(0, d), g: rows[d] };
}

/** `Σ n_j C_j` and `g·n` at face points. */
export function faceMetrics<A>(algebra: Algebra<A>, set: FaceSet, placed: Placement<A>): { C: A[]; g: A } {
  const { x, velocity, potentials } = placed;
  const surface = potentials
    ? potentials.map((a) => algebra.sum(set.curl!.flatMap((curl, m): Term<A>[] => curl ? [[curl, a[m]]] : [])))
    : gradient(algebra, { D: set.tangents }, x);
  const inputs = [...velocity.map((v) => algebra.apply(set.V, v)), ...surface];
  const results = algebra.map(formulas(x.length).face[+!!velocity.length][+!!potentials], inputs);
  return { C: results.slice(0, -1), g: results.at(-1)! };
}

/** `s₀`, from the undeformed coordinates. */
export function restArea<A>(algebra: Algebra<A>, set: FaceSet, X: readonly A[]): A {
  return algebra.map(formulas(X.length).length, faceMetrics(algebra, set, { x: X, velocity: [] }).C)[0];
}
