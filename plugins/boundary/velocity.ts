import { option, type Plugin, type Point } from "../../core/mod.ts";
import { acousticScales, givenNumber, wall } from "./wall.ts";

/** Options of the `"velocity"` boundary. */
export interface VelocityOptions {
  /** The fluid's velocity along `normal`, which points out of the domain, relative to the boundary. */
  velocity(x: Point, t: number, normal: Point): number;
}

/** `u_n − W = velocity(x, t, n)` */
export const velocity: Plugin<"boundary", VelocityOptions> = {
  name: "velocity",
  description: "A given normal velocity, positive out of the domain",
  options: { velocity: option.function("(x, t, normal) => the normal velocity") },
  create({ velocity }, context) {
    const unit = acousticScales(context, "velocity").velocity;
    return wall(context, "velocity", {
      pressure: 0,
      velocity: 1,
      given: (x, t, n) => givenNumber("velocity(x, t, normal)", velocity(x, t, n), -unit),
    });
  },
};
