import type { Plugin } from "../../core/mod.ts";

/** `q = (Vᵀ diag(w · V J) V)⁻¹ M U` */
export const exact: Plugin<"massInverse", object> = {
  name: "exact",
  description: "A solve with each cell's own mass matrix",
  options: {},
  create: () => ({ recover: (cell, U, J) => cell.solve(J, U) }),
};
