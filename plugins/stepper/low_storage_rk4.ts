import type { Plugin } from "../../core/mod.ts";
import { lowStorageStepper, type Stage } from "./low_storage.ts";

/** From Carpenter and Kennedy (1994). */
export const STAGES: readonly Stage[] = [
  [0, 1432997174477 / 9575080441755, 0],
  [-567301805773 / 1357537059087, 5161836677717 / 13612068292357, 1432997174477 / 9575080441755],
  [-2404267990393 / 2016746695238, 1720146321549 / 2090206949498, 2526269341429 / 6820363962896],
  [-3550918686646 / 2091501179385, 3134564353537 / 4481467310338, 2006345519317 / 3224310063776],
  [-1275806237668 / 842570457699, 2277821191437 / 14882151754819, 2802321613138 / 2924317926251],
];

/** The half-disc that fits in its region of stability. */
export const STABILITY_RADIUS = 3.15;

/** It needs no memory beyond the state and the residual. */
export const lowStorageRk4: Plugin<"stepper", object> = {
  name: "low-storage-rk4",
  description: "Carpenter and Kennedy's Runge–Kutta method, of five stages and fourth order",
  options: {},
  create: () => lowStorageStepper(STAGES, STABILITY_RADIUS),
};
