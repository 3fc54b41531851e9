import { type Equation, option, type Plugin, type Point } from "../../core/mod.ts";
import { recommend, withExtension } from "../../core/unstable.ts";
import { type Attenuation, attenuationOption, lossesOf } from "../media/attenuation.ts";
import { flowExtension } from "../media/flow.ts";
import { type FluidProperty, fluidProperty, mediumOf, typicalFluid } from "../media/varying_fluid.ts";

/** Options of the `"acoustics"` equation, in any consistent units. */
export interface AcousticsOptions {
  /** The speed of sound, `c`, which may vary smoothly from point to point. 1 by default. */
  soundSpeed?: FluidProperty;
  /** The density, `ρ`, which may vary too. 1 by default. */
  density?: FluidProperty;
  /** Nepers per length, or a power law at whose `frequency` the phase speed is `soundSpeed`. None by default. */
  attenuation?: Attenuation;
  /** The fluid's uniform velocity. It is at rest by default. */
  flow?: Point;
}

/** `∂p/∂t + ρc² ∇·u = 0` and `ρ ∂u/∂t + ∇p = 0`, which are symmetric in `q = √ρ (p/(ρc), u)`. */
export const acoustics: Plugin<"equation", Required<Omit<AcousticsOptions, "flow">> & Pick<AcousticsOptions, "flow">> =
  {
    name: "acoustics",
    description: "Sound in a fluid, with pressure p and velocity u, v, w",
    options: {
      soundSpeed: fluidProperty("the speed of sound").default(1),
      density: fluidProperty("the density").default(1),
      attenuation: attenuationOption.default(0),
      flow: option.point("the fluid's uniform velocity").optional(),
    },
    create({ attenuation, flow, ...fluid }, { dimension, samples, warn }) {
      const typical = typicalFluid(fluid, samples);
      const { density } = typical;
      const { soundSpeed: c, extension: losses } = lossesOf(attenuation, typical.soundSpeed, warn);
      const medium = mediumOf(fluid, typical, dimension, c / typical.soundSpeed - 1);
      const velocities = ["u", "v", "w"].slice(0, dimension);
      const fields = ["p", ...velocities];
      let equation: Equation = {
        fields,
        matrices: velocities.map((_, i) =>
          fields.map((_, a) => fields.map((_, b) => a * b === 0 && a + b === i + 1 ? c : 0))
        ),
        scales: [c * Math.sqrt(density), ...velocities.map(() => 1 / Math.sqrt(density))],
        speedName: "the speed of sound",
        source: [density * c * c, ...velocities.map(() => 0)],
        ...medium && { medium },
      };
      if (losses) equation = withExtension(equation, losses);
      if (!flow || flow.length === dimension && flow.every((speed) => speed === 0)) return equation;
      if (medium) throw new Error('"flow" needs a uniform fluid, so "soundSpeed" and "density" cannot be functions');
      return withExtension({ ...equation, flow }, flowExtension(flow));
    },
  };

recommend("an option that varies", "soundSpeed");
recommend("an option that varies", "density");
