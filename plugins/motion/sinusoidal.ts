import { option, type Plugin } from "../../core/mod.ts";

/** Options of the `"sinusoidal"` motion. */
export interface SinusoidalOptions {
  /** The amplitude, as a share of half the box's width. ¼ by default. Cells invert from ½ in 1D, and else from 1/π. */
  amplitude?: number;
  /** Cycles per unit of time. ½ by default, which gives the factor `sin(πt)`. */
  frequency?: number;
}

/**
 * With the box around the mesh scaled to [−1, 1]^d, `x_i = ξ_i + amplitude · sin(2π·frequency·t) sin(πξ_i) (1 − ξ_i²)`.
 * In 1D the factor `sin(πξ)` is left out.
 */
export const sinusoidal: Plugin<"motion", Required<SinusoidalOptions>> = {
  name: "sinusoidal",
  description: "Guo and Chan's motion, which wobbles the inside of the box around the mesh",
  options: {
    amplitude: option.number("the amplitude, as a share of half the box's width").default(0.25),
    frequency: option.number("cycles per unit of time", { min: 0 }).default(0.5),
  },
  create({ amplitude, frequency }, { dimension, bounds: { min, max } }) {
    const ω = 2 * Math.PI * frequency;
    const half = min.map((low, a) => (max[a] - low) / 2);
    const alongAxes = (factor: number) => half.map((length, a) => half.map((_, b) => a === b ? factor * length : 0));
    return {
      mayFade: true,
      shapes: (X) =>
        X.map((x, a) => {
          const ξ = (x - min[a]) / half[a] - 1;
          return (dimension === 1 ? 1 : Math.sin(Math.PI * ξ)) * (1 - ξ * ξ);
        }),
      directions: (t) => alongAxes(amplitude * Math.sin(ω * t)),
      rates: (t) => alongAxes(amplitude * ω * Math.cos(ω * t)),
    };
  },
};
