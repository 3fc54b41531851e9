/** All of the core that plugins may use. The public module exports every name here. */
export { type Operand, Scalar, Vector } from "./basics/expression.ts";
export {
  formatNumbers,
  type NumberRange,
  type Option,
  option,
  type OptionKinds,
  type Options,
  parseOptions,
} from "./basics/options.ts";
export { register, registered, resolvePlugin } from "./spec/registry.ts";
export type { Configured, Context, ContextOf, Filling, Plugin, PluginInfo, Slot, Slots } from "./spec/registry.ts";
export { type Point, type ReferenceCell, referenceCells, type Shape, type Simplex } from "./basics/shapes.ts";
export type * from "./slots/basis.ts";
export type * from "./slots/boundary.ts";
export type * from "./slots/equation.ts";
export type * from "./slots/flux.ts";
export type * from "./slots/mass_inverse.ts";
export type * from "./slots/mesh.ts";
export type * from "./slots/motion.ts";
export type * from "./slots/output.ts";
export type * from "./slots/stateful_motion.ts";
export type * from "./slots/stepper.ts";
