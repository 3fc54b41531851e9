/**
 * A medium that varies, on a face. The state `√Q q` obeys the equation of the uniform medium there, only at another
 * pace. So fluxes and conditions are shown that state, with the face's speed slowed to match, and need know no more.
 */
import type { Algebra, EntryRange } from "../algebra/algebra.ts";
import type { TableSpec } from "../algebra/tables.ts";
import { Scalar, Vector } from "../basics/expression.ts";
import type { Face } from "../slots/flux.ts";
import { type FaceGeometry, faceOf } from "./face.ts";
import type { Physics } from "./physics.ts";

/** The table of `Q` at the points of faces, with an array for each weight. */
export const MEDIUM_ON_FACES = "medium on faces";

/** The same for the other side of a coupled face. */
export const MEDIUM_BEYOND = "medium beyond";

/** The table of `Q` at the volume points of cells. */
export const MEDIUM_INSIDE = "medium inside";

/** The table in which a class of faces keeps an equation's medium, if that varies. */
export function mediumTable(name: string, { weightCount }: Physics, moving: boolean, size: number): TableSpec[] {
  return weightCount ? [{ name, role: moving ? "given" : "constant", arrays: weightCount, size }] : [];
}

/** `Q` from such a table, or a single 1 for a uniform medium. */
export function readMedium(algebra: Algebra, name: string, { weightCount }: Physics, range?: EntryRange): Vector {
  return weightCount ? algebra.read(name, range) : new Vector([1]);
}

/** The speed of the waves where the medium is `Q`, over that of the equation's matrices. */
export function speedRatioOf({ wavePair }: Physics, Q: Vector): Scalar {
  return Scalar.of(1).div(wavePair.reduce((total, place) => total.mul(Q.entries[place]), Scalar.of(1)).sqrt());
}

/** A point on a face, in the units of the medium there. In a uniform medium these are the equation's own. */
export interface LocalUnits {
  /** What one unit of each entry of a local state stands for. */
  readonly scales: Vector;
  /** From `q` to the local state. */
  toLocal(q: Vector): Vector;
  /** From a flux of local states to `Â_n q*`. */
  fromLocal(flux: Vector): Vector;
  /** The way back. */
  toLocalFlux(flux: Vector): Vector;
  /** The point as a plugin sees it, given the local state on its own side. */
  faceOf(inner: Vector): Face;
}

function product(a: Vector, b: Vector): Vector {
  return new Vector(a.entries.map((entry, k) => entry.mul(b.entries[k])));
}

/** `Q` has an entry for each weight. It is not looked at if the medium is uniform. */
export function localUnits(physics: Physics, geometry: FaceGeometry, Q: Vector): LocalUnits {
  const { medium } = physics.equation;
  if (!medium) {
    const same = (v: Vector) => v;
    const scales = new Vector(physics.scales);
    return {
      scales,
      toLocal: same,
      fromLocal: same,
      toLocalFlux: same,
      faceOf: (inner) => faceOf(physics, inner, geometry),
    };
  }
  const roots = Q.entries.map((weight) => weight.sqrt());
  const factors = new Vector(medium.weightOf.map((place) => roots[place]));
  const speedRatio = speedRatioOf(physics, Q);
  const slowness = Scalar.of(1).div(speedRatio);
  const scales = new Vector(physics.scales.map((scale, field) => Scalar.of(scale).div(factors.entries[field])));
  const slowed = { ...geometry, g: geometry.g.mul(slowness) };
  return {
    scales,
    toLocal: (q) => product(factors, q),
    fromLocal: (flux) => product(factors.scale(speedRatio), flux),
    toLocalFlux: (flux) => new Vector(flux.entries.map((entry, k) => entry.mul(slowness).div(factors.entries[k]))),
    faceOf: (inner) => ({ ...faceOf(physics, inner, slowed), medium: { scales, speedRatio } }),
  };
}
