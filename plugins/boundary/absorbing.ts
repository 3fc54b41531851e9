import type { Boundary, Plugin } from "../../core/mod.ts";

/** No wave comes in. In acoustics that is `p = ρc u_n`, which is exact for a wave that arrives head-on. */
export const ABSORBING: Boundary = { anyMedium: true, close: ({ upwind, inner }) => upwind(inner.scale(0)) };

export const absorbing: Plugin<"boundary", object> = {
  name: "absorbing",
  description: "A boundary through which no wave comes in",
  options: {},
  create: () => ({ ...ABSORBING }),
};
