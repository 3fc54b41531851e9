import type { Plugin } from "../../core/mod.ts";
import { wall } from "./wall.ts";

/** Zero potential: `p = ρ W u_n`, which is `p = 0` at rest. */
export const pressureRelease: Plugin<"boundary", object> = {
  name: "pressure-release",
  description: "A soft wall: p = 0 at rest",
  options: {},
  create: (_, context) => wall(context, "pressure-release", { pressure: 1, velocity: 0 }),
};
