/** The theory of a flat piston with a surround in an endless baffle, from Rayleigh's integral. */
import bessel from "bessel";
import type { Complex } from "../../mod.ts";

/** The fluid in front of the piston. */
export interface Fluid {
  readonly soundSpeed: number;
  readonly density: number;
}

/** Waves along the baffle count up to this wavenumber times the radius. The rest add 1e-4 to the air's mass. */
const SHORTEST_WAVE = 60;

/** The integral from 0 to `end`, by Gauss's rule with two points in each of some equal parts. */
function integrate(f: (x: number) => number, end: number, parts: number): number {
  const step = end / parts;
  const offset = 0.5 / Math.sqrt(3);
  let total = 0;
  for (let k = 0; k < parts; k++) total += f((k + 0.5 - offset) * step) + f((k + 0.5 + offset) * step);
  return total * step / 2;
}

/** Harmonic quantities go as `exp(+iωt)`. */
export class Piston {
  /** The `radius` includes the `surround`, over which the motion fades as `3s² − 2s³`. */
  constructor(readonly radius: number, readonly surround: number, readonly fluid: Fluid) {}

  /** The volume that it sweeps per unit of its displacement. */
  get area(): number {
    return this.#transform(0);
  }

  wavenumber(frequency: number): number {
    return 2 * Math.PI * frequency / this.fluid.soundSpeed;
  }

  /** The Fourier transform of its shape, at a wavenumber along the baffle. */
  #transform(wavenumber: number): number {
    const ring = (r: number) => {
      const s = Math.min(1, (this.radius - r) / this.surround);
      return s * s * (3 - 2 * s) * bessel.besselj(wavenumber * r, 0) * 2 * Math.PI * r;
    };
    return integrate(ring, this.radius, 100);
  }

  /** The size of the far pressure times the distance, per unit of velocity, at an angle in radians from the axis. */
  farField(frequency: number, angle = 0): number {
    return this.fluid.density * frequency * Math.abs(this.#transform(this.wavenumber(frequency) * Math.sin(angle)));
  }

  /** The force on the air per unit of velocity. Waves that leave make its real part, and those that cling the other. */
  airLoad(frequency: number): Complex {
    const k = this.wavenumber(frequency);
    const leaving = (angle: number) => k * Math.sin(angle) * this.#transform(k * Math.sin(angle)) ** 2;
    const clinging = (decay: number) => this.#transform(Math.hypot(k, decay)) ** 2;
    const factor = this.fluid.density * frequency;
    return [
      factor * integrate(leaving, Math.PI / 2, 40),
      factor * integrate(clinging, SHORTEST_WAVE / this.radius, 40),
    ];
  }

  /**
   * The size of the sideband at `tone + offset` over that of the tone, far away on the axis, while the piston also
   * swings slowly by `stroke` each way. It holds to first order in the stroke.
   *
   * A piston that stands out by `x` acts as one in the baffle's plane with the further volume flow `x F′/(ρc²)`, where
   * `F` is its force on the air. For short waves `F` is `ρc` times the volume flow, which gives Doppler's `k·stroke/2`.
   */
  sideband(tone: number, offset: number, stroke: number): number {
    const { density, soundSpeed } = this.fluid;
    const load = Math.hypot(...this.airLoad(tone)) / (density * soundSpeed * this.area);
    return load * this.wavenumber(tone + offset) * stroke / 2;
  }
}
