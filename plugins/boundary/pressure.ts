import { option, type Plugin, type Point } from "../../core/mod.ts";
import { acousticScales, givenNumber, wall } from "./wall.ts";

/** Options of the `"pressure"` boundary. */
export interface PressureOptions {
  /** The pressure at a physical point and a time. */
  pressure(x: Point, t: number): number;
}

/** `p − ρ W u_n = pressure(x, t)` */
export const pressure: Plugin<"boundary", PressureOptions> = {
  name: "pressure",
  description: "A given pressure",
  options: { pressure: option.function("(x, t) => the pressure") },
  create({ pressure }, context) {
    const unit = acousticScales(context, "pressure").pressure;
    return wall(context, "pressure", {
      pressure: 1,
      velocity: 0,
      given: (x, t) => givenNumber("pressure(x, t)", pressure(x, t), unit),
    });
  },
};
