import type { Plugin } from "../../core/mod.ts";
import { wall } from "./wall.ts";

/** `u_n = W` */
export const rigid: Plugin<"boundary", object> = {
  name: "rigid",
  description: "A hard wall, which is a piston if it moves",
  options: {},
  create: (_, context) => wall(context, "rigid", { pressure: 0, velocity: 1 }),
};
