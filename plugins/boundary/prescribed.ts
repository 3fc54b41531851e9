import { option, type Plugin, type Point, type SomeFields, Vector } from "../../core/mod.ts";

/** Options of the `"prescribed"` boundary. */
export interface PrescribedOptions {
  /** The fields outside, at a physical point and a time. */
  state(x: Point, t: number): SomeFields;
}

/** The waves that come in are those of a given state. */
export const prescribed: Plugin<"boundary", PrescribedOptions> = {
  name: "prescribed",
  description: "An open boundary with a given state outside",
  options: { state: option.function("(x, t) => the fields outside") },
  create: ({ state }, { equation, toState }) => ({
    data: { count: equation.fields.length, at: (x, t) => toState(state(x, t)) },
    anyMedium: true,
    close({ upwind, data, medium }) {
      const local = medium?.scales.entries.map((scale, field) => data[field].mul(equation.scales[field]).div(scale));
      return upwind(new Vector(local ?? data));
    },
  }),
};
