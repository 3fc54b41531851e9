import { option, type Plugin } from "../../core/mod.ts";
import { acousticScales, wall } from "./wall.ts";

/** Options of the `"impedance"` boundary. */
export interface ImpedanceOptions {
  /** Pressure per unit of normal velocity, in the problem's units. `ρc` absorbs a wave that arrives head-on. */
  impedance: number;
}

/** `p − ρ W u_n = impedance · (u_n − W)` */
export const impedance: Plugin<"boundary", ImpedanceOptions> = {
  name: "impedance",
  description: "A wall with a real impedance",
  options: { impedance: option.number("pressure per unit of normal velocity", { min: 0 }) },
  create({ impedance }, context) {
    const { pressure, velocity } = acousticScales(context, "impedance");
    return wall(context, "impedance", { pressure: 1, velocity: impedance * velocity / pressure });
  },
};
