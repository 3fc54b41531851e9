/**
 * The series for a plane wave `exp(ikx − iωt)` that meets a cylinder about the origin, with `c = 1`. The scattered wave
 * is `−Σ iᵐ c_m H_m(kr) exp(imθ)`.
 */
import bessel from "bessel";
import type { Complex, Point } from "../../mod.ts";
import { add, divide, exp, multiply, subtract } from "./complex.ts";

/** What a surface asks of order `m` at the wavenumber `k`: that `value · p + slope · ∂p/∂r` is zero. */
export type Surface = (m: number, k: number) => { value: number; slope: number };

export const SURFACES: Record<"pressure-release" | "rigid", Surface> = {
  "pressure-release": () => ({ value: 1, slope: 0 }),
  "rigid": () => ({ value: 0, slope: 1 }),
};

const scale = ([re, im]: Complex, factor: number): Complex => [factor * re, factor * im];

/** The Hankel functions of the first kind, from order 0 on. */
function hankels(x: number, count: number): Complex[] {
  const list = [0, 1].map((m): Complex => [bessel.besselj(x, m), bessel.bessely(x, m)]);
  for (let m = 1; m + 1 < count; m++) list.push(subtract(scale(list[m], 2 * m / x), list[m - 1]));
  return list;
}

/** `Σ iᵐ weights[|m|] H_m(kr) exp(imθ)` */
export function outgoing(weights: readonly Complex[], k: number, [x, y]: Point): Complex {
  const radial = hankels(k * Math.hypot(x, y), weights.length);
  const angle = Math.atan2(y, x);
  return weights.reduce((total: Complex, weight, m) => {
    const around = scale(exp([0, m * Math.PI / 2]), (m ? 2 : 1) * Math.cos(m * angle));
    return add(total, multiply(around, multiply(weight, radial[m])));
  }, [0, 0]);
}

export class Cylinder {
  constructor(readonly radius: number, readonly surface: Surface) {}

  /** What the surface's condition makes of each `H_m`. The real part is what it makes of `J_m`. */
  #onSurface(k: number, count: number): Complex[] {
    const x = k * this.radius;
    // The recurrence loses the small real parts of high orders.
    const values = hankels(x, count + 1).map(([, im], m): Complex => [bessel.besselj(x, m), im]);
    return values.slice(0, count).map((own, m) => {
      const { value, slope } = this.surface(m, k);
      return add(scale(own, value), scale(subtract(scale(own, m / x), values[m + 1]), slope * k));
    });
  }

  /** The weights of the scattered wave, for {@linkcode outgoing}. Orders well above `ka` hardly scatter. */
  scattered(k: number): Complex[] {
    return this.#onSurface(k, Math.ceil(1.5 * k * this.radius) + 10).map((whole) => divide([-whole[0], 0], whole));
  }

  /**
   * The weights, up to a phase, of the sideband at `shifted` when a soft or hard cylinder swings along x by `swing`.
   * To first order, the condition on the moved surface says that the sidebands cancel `displacement · ∂/∂x` of the
   * potential at rest, and `∂/∂x` turns each order into its two neighbours.
   */
  sideband(k: number, shifted: number, swing: number): Complex[] {
    const weights = this.scattered(k);
    const [before, after] = [k, shifted].map((each) => this.#onSurface(each, weights.length));
    return weights.slice(0, -1).map((own, m) => {
      const bend = subtract(add(weights[Math.abs(m - 1)], weights[m + 1]), scale(own, 2));
      return scale(multiply(bend, divide(before[m], after[m])), shifted * swing / 4);
    });
  }
}
