import { option, type Plugin, type PointMotion } from "../../core/mod.ts";

/** The user's own map. */
export const custom: Plugin<"motion", PointMotion> = {
  name: "custom",
  description: "Any map from the undeformed point and the time",
  options: {
    position: option.function("(X, t) => x"),
    velocity: option.function<Required<PointMotion>["velocity"]>("(X, t) => dx/dt; derived if left out").optional(),
    where: option.function<Required<PointMotion>["where"]>("(X) => whether X ever moves").optional(),
  },
  create: (motion) => motion,
};
