/**
 * The equations in a round layer, as terms at the volume points. The layer stretches each ray from the centre: along
 * it by `s_r = 1 + σ_r/s`, and so across it by `s_t = 1 + σ_t/s`, where `σ_t` is the mean of `σ_r` from the centre on.
 * With `s` for the time derivative, and `m = 1` about a circle or `2` about a sphere,
 *
 *     s s_r s_tᵐ p + ∇·u = 0        s (s_t² A + s_r s_t B + s_r² C) u / (s_r s_tᵐ) + ∇p = 0
 *
 * `C = a aᵀ` and `A = (I − a eᵀ)(I − e aᵀ)`, where `e` is the ray and `a` the surface's normal, with `a·e = 1`.
 * `B = I − A − C` vanishes on a true circle or sphere. With it, the layer is matched to one of flat faces too.
 */
import { type Scalar, Vector } from "../../core/mod.ts";
import type { CellScheme, CellTerm, CellView, TableSpec, VolumePoints } from "../../core/unstable.ts";
import { LAYER_FLUX } from "./layer_flux.ts";
import { Memory, TIME_UNIT } from "./memory.ts";

/** The constant table that holds `σ_r`, `σ_t`, `e` and `a` at each volume point. */
export const RAYS = "layer rays";

/** What the formulas know at a point. */
interface Ray {
  readonly σr: Scalar;
  readonly σt: Scalar;
  readonly e: Vector;
  readonly a: Vector;
  readonly p: Scalar;
  readonly u: Vector;
  readonly memory: readonly Scalar[];
}

/** What is taken from the rates of `p` and `u`, and the rates of the memory. */
interface Losses {
  readonly p: Scalar;
  readonly u: Vector;
  readonly rates: readonly Scalar[];
}

function aboutCircle({ σr, σt, e, a, p, u, memory: [φ, φr, φt] }: Ray): Losses {
  // In the plane `A = t tᵀ`.
  const [ex, ey] = e.entries;
  const t = new Vector([ey.neg(), ex]).scale(a.dot(a).sqrt());
  const radial = a.dot(u).sub(σt.mul(φr));
  const tangential = t.dot(u).sub(σr.mul(φt));
  return {
    p: σr.add(σt).mul(p).add(σr.mul(σt).mul(φ)),
    u: a.scale(radial).sub(t.scale(tangential)).scale(σr.sub(σt)),
    rates: [p, radial, tangential],
  };
}

function aboutSphere({ σr, σt, e, a, p, u, memory: [φ, χ, φc, ...vectors] }: Ray): Losses {
  const { length } = u.entries;
  const A = (v: Vector) => {
    const w = v.sub(e.scale(a.dot(v)));
    return w.sub(a.scale(e.dot(w)));
  };
  const C = (v: Vector) => a.scale(a.dot(v));
  // These are `s u/(s + σ_r)`, `s u/(s + σ_t)` and `s² a·u/(s + σ_t)²`.
  const overR = u.sub(new Vector(vectors.slice(0, length)).scale(σr));
  const overT = u.sub(new Vector(vectors.slice(length)).scale(σt));
  const twice = a.dot(overT).sub(σt.mul(φc));
  const lossA = A(overR).scale(σr.neg());
  const lossB = overT.sub(A(overT)).sub(C(overT)).scale(σt.neg());
  const lossC = a.scale(σr.sub(σt).mul(twice).sub(σt.mul(a.dot(overT))));
  return {
    p: σr.add(σt.mul(2)).mul(p).add(σt.mul(σr.mul(2).add(σt)).mul(φ)).add(σr.mul(σt).mul(σt).mul(χ)),
    u: lossA.add(lossB).add(lossC),
    rates: [p, φ, twice, ...overR.entries, ...overT.entries],
  };
}

export function withRoundLayer(scheme: CellScheme): CellScheme {
  const { dimension: d, volumePoints: size, volume } = scheme.element;
  const isSphere = d === 3 || scheme.measure !== undefined;
  const integrals = new Memory("layer memory", size, isSphere ? [1, 2, 1, ...new Array(2 * d).fill(1)] : [1, 1, 1]);
  const tables: TableSpec[] = [
    { name: RAYS, role: "constant", arrays: 2 + 2 * d, size },
    TIME_UNIT,
    integrals.table,
  ];

  function lossesAt({ algebra, U }: CellView, { V, range }: VolumePoints): Losses {
    const [σr, σt, ...vectors] = algebra.read(RAYS, range).entries;
    const [p, ...u] = algebra.apply(V, new Vector(U.entries.slice(0, 1 + d))).entries;
    const memory = integrals.read(algebra, range).entries;
    const ray = { σr, σt, e: new Vector(vectors.slice(0, d)), a: new Vector(vectors.slice(d)), p, memory };
    return (isSphere ? aboutSphere : aboutCircle)({ ...ray, u: new Vector(u) });
  }

  const term: CellTerm = {
    tables: () => tables,
    rate(cell) {
      const { algebra, element, U } = cell;
      integrals.advance(algebra, new Vector(lossesAt(cell, volume).rates));
      return algebra.integrate(element, (points) => {
        const { p, u } = lossesAt(cell, points);
        return [[points.P, new Vector([p, ...u.entries, ...U.entries.slice(1 + d).map(() => 0)])]];
      }).scale(-1);
    },
  };
  return { ...scheme, flux: LAYER_FLUX, terms: [...scheme.terms, term] };
}
