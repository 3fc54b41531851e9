import type { Plugin } from "../../core/mod.ts";

/** A separable motion with no terms. */
export const atRest: Plugin<"motion", object> = {
  name: "static",
  description: "A mesh at rest",
  options: {},
  create: () => ({ shapes: () => [], directions: () => [] }),
};
