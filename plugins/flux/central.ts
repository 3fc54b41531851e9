import type { Plugin } from "../../core/mod.ts";

/** `Â_n q* = Â_n q⁺` */
export const central: Plugin<"flux", object> = {
  name: "central",
  description: "The mean of both sides, which conserves energy",
  options: {},
  create: () => ({ across: ({ A, outer }) => A(outer) }),
};
