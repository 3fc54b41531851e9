import type { Plugin } from "../../core/mod.ts";
import { recommend } from "../../core/unstable.ts";

/** `Â_n q* = Â_n q⁺ − |Â_n| [[q]]` */
export const upwind: Plugin<"flux", object> = {
  name: "upwind",
  description: "Each wave from the side that it comes from, seen from the moving face",
  options: {},
  create: () => ({ across: ({ A, absA, outer, jump }) => A(outer).sub(absA(jump)) }),
};

recommend("a flux that damps jumps", upwind.name);
