import { option, type Plugin, Scalar } from "../../core/mod.ts";
import { recommend } from "../../core/unstable.ts";

/** Options of the `"penalty"` flux. */
export interface PenaltyOptions {
  /** The penalty's strength. 1 by default, which is the upwind flux on an undeformed mesh at rest. */
  tau?: number;
}

/** `Â_n q* = Â_n q⁺ − τ Â_n² [[q]] / (s₀ c)` */
export const penalty: Plugin<"flux", Required<PenaltyOptions>> = {
  name: "penalty",
  description: "The central flux with a penalty on jumps",
  options: { tau: option.number("the penalty's strength", { min: 0 }).default(1) },
  create: ({ tau }) => ({
    across({ A, outer, jump, restArea, waveSpeed }) {
      const weight = restArea.mul(waveSpeed || 1);
      return A(outer.sub(A(jump).scale(Scalar.of(tau).div(weight))));
    },
  }),
};

recommend("a flux that damps jumps", penalty.name);
