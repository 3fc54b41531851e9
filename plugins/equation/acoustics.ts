import { option, type Plugin } from "../../core/mod.ts";

/** Options of the `"acoustics"` equation, in any consistent units. */
export interface AcousticsOptions {
  /** The speed of sound, `c`. 1 by default. */
  soundSpeed?: number;
  /** The density, `ρ`. 1 by default. */
  density?: number;
}

/** `∂p/∂t + ρc² ∇·u = 0` and `ρ ∂u/∂t + ∇p = 0`, which are symmetric in `q = √ρ (p/(ρc), u)`. */
export const acoustics: Plugin<"equation", Required<AcousticsOptions>> = {
  name: "acoustics",
  description: "Sound in a uniform fluid at rest, with pressure p and velocity u, v, w",
  options: {
    soundSpeed: option.number("the speed of sound", { above: 0 }).default(1),
    density: option.number("the density", { above: 0 }).default(1),
  },
  create({ soundSpeed: c, density }, { dimension }) {
    const velocities = ["u", "v", "w"].slice(0, dimension), fields = ["p", ...velocities];
    return {
      fields,
      matrices: velocities.map((_, i) =>
        fields.map((_, a) => fields.map((_, b) => a * b === 0 && a + b === i + 1 ? c : 0))
      ),
      scales: [c * Math.sqrt(density), ...velocities.map(() => 1 / Math.sqrt(density))],
      speedName: "the speed of sound",
      source: [density * c * c, ...velocities.map(() => 0)],
    };
  },
};
