/** The penalty flux that gives the paper's values. */
import { type Configured, register, type Vector } from "../../mod.ts";

/**
 * `Â_n q* = Â_n q⁺ − Ã_n² [[q]]`, where `Ã_n` is `Â_n` with the face's speed reversed. Unlike the library's penalty it
 * is not divided by the face's measure, so in 2D it weakens as the mesh is refined.
 */
export const unscaledPenalty: () => Configured<"flux"> = register("flux", {
  name: "unscaled-penalty",
  description: "The penalty flux as the paper's values imply it",
  options: {},
  create: () => ({
    across({ A, outer, jump, area, speed }) {
      const reversed = (v: Vector): Vector => A(v).add(v.scale(area.mul(speed).mul(2)));
      return A(outer).sub(reversed(reversed(jump)));
    },
  }),
});
