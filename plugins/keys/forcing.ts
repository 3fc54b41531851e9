import { option, type Point, type SomeFields, Vector } from "../../core/mod.ts";
import { recommend, type SpecKey } from "../../core/unstable.ts";
import { termExtension } from "./terms.ts";

/** What is added to each field's rate at a physical point and a time, in physical units. */
export type Forcing = (x: Point, t: number) => SomeFields;

export const forcing: SpecKey<Forcing> = {
  name: "forcing",
  option: option.function("(x, t) => what is added to each field's rate"),
  create: (given, { equation, toState }) => [
    termExtension({
      data: { count: equation.fields.length, at: (x, t) => toState(given(x, t)) },
      // The data are in the scales of the spec's equation, which are not those of a region with another medium.
      rate: ({ data, scales }) => new Vector(data.map((value, f) => value.mul(equation.scales[f] / scales[f]))),
    }, '"forcing"'),
  ],
};

recommend("a source that is spread out", forcing.name);
