/** Contract checks for plugin authors. Each rejects with an error that names the property that failed. */
export { checkBasis } from "./basis.ts";
export { checkBoundary } from "./boundary.ts";
export { checkEquation } from "./equation.ts";
export { checkFlux } from "./flux.ts";
export { checkMassInverse } from "./mass_inverse.ts";
export { checkMotion } from "./motion.ts";
export type { CheckOptions } from "./setting.ts";
