import type { Plugin } from "../../core/mod.ts";

/** `q = P((V U) / (V J))` */
export const weightAdjusted: Plugin<"massInverse", object> = {
  name: "weight-adjusted",
  description: "Guo and Chan's inverse, which needs only reference operators",
  options: {},
  create: () => ({ recover: (cell, U, J) => cell.project([J, ...U], ([J, ...U]) => U.map((u) => u.div(J))) }),
};
