/** From the pressure and the normal velocity on a closed surface to the field far away: the Kirchhoff integral. */
import type { Point } from "../../core/mod.ts";
import type { Complex } from "../analysis/record.ts";

/** Quadrature points. Positions and outward unit normals have three entries each, of which the plane's last is zero. */
export interface SurfacePoints {
  readonly positions: Float64Array;
  readonly normals: Float64Array;
  /** About an axis, each is that of the point's whole ring. */
  readonly areas: Float64Array;
}

/**
 * `∮ (e·n p + ρc u_n) exp(ik e·x) dS` for the unit vector `e`. For each point, `values` has the two parts of `p dS`,
 * and then those of `ρc u_n dS`.
 */
export type SurfaceIntegral = (points: SurfacePoints, values: Float64Array, k: number, e: Point) => Complex;

/** Nearly all of the time would go into `Math.sin` and `Math.cos`. A table and a short series are right to 1e-9. */
const TURNS = 2048;
const TURN = 2 * Math.PI / TURNS;
const COSINES = Float64Array.from({ length: TURNS }, (_, k) => Math.cos((k + 0.5) * TURN));
const SINES = Float64Array.from({ length: TURNS }, (_, k) => Math.sin((k + 0.5) * TURN));

export const overSurface: SurfaceIntegral = ({ positions, normals }, values, k, [ex, ey, ez = 0]) => {
  const scale = k / TURN;
  let real = 0;
  let imaginary = 0;
  for (let i = 0, at = 0; at < values.length; i += 3, at += 4) {
    const turns = scale * (ex * positions[i] + ey * positions[i + 1] + ez * positions[i + 2]);
    const whole = Math.floor(turns);
    const rest = (turns - whole - 0.5) * TURN;
    const restCosine = 1 - rest * rest / 2;
    const entry = whole & (TURNS - 1);
    const cosine = COSINES[entry] * restCosine - SINES[entry] * rest;
    const sine = SINES[entry] * restCosine + COSINES[entry] * rest;
    const facing = ex * normals[i] + ey * normals[i + 1] + ez * normals[i + 2];
    const a = facing * values[at] + values[at + 2];
    const b = facing * values[at + 1] + values[at + 3];
    real += a * cosine - b * sine;
    imaginary += a * sine + b * cosine;
  }
  return [real, imaginary];
};

/** The same about the `y` axis, where the mean over each ring is a sum of two Bessel functions. */
export async function overRings(): Promise<SurfaceIntegral> {
  const { default: { besselj } } = await import("bessel");
  return ({ positions, normals }, values, k, [across, along]) => {
    const sideways = Math.abs(across);
    let real = 0;
    let imaginary = 0;
    for (let i = 0, at = 0; at < values.length; i += 3, at += 4) {
      const argument = k * positions[i] * sideways;
      const even = besselj(argument, 0);
      const odd = besselj(argument, 1) * normals[i] * sideways;
      const facing = normals[i + 1] * along;
      const a = (facing * values[at] + values[at + 2]) * even - values[at + 1] * odd;
      const b = (facing * values[at + 1] + values[at + 3]) * even + values[at] * odd;
      const cosine = Math.cos(k * positions[i + 1] * along);
      const sine = Math.sin(k * positions[i + 1] * along);
      real += a * cosine - b * sine;
      imaginary += a * sine + b * cosine;
    }
    return [real, imaginary];
  };
}

/** What turns the integral into the far field: its size, and its angle. */
export function greensFactor(k: number, inPlane: boolean): [size: number, angle: number] {
  return inPlane ? [Math.sqrt(k / (8 * Math.PI)), Math.PI / 4] : [k / (4 * Math.PI), Math.PI / 2];
}
