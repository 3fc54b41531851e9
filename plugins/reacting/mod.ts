/** Walls whose absorption depends on the frequency. */
export type { Admittance, Branch } from "../fits/admittance.ts";
export type { Band } from "../fits/band.ts";
export type { Fluid, Impedance, PorousLayer, WallDescription } from "../fits/wall_targets.ts";
export { fitWall, type ReactingOptions, type WallFit } from "./wall_fit.ts";
