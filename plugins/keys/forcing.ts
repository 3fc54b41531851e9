import { option, type Point, type SomeFields, Vector } from "../../core/mod.ts";
import type { SpecKey } from "../../core/unstable.ts";
import { termExtension } from "./terms.ts";

/** What is added to each field's rate at a physical point and a time, in physical units. */
export type Forcing = (x: Point, t: number) => SomeFields;

export const forcing: SpecKey<Forcing> = {
  name: "forcing",
  option: option.function("(x, t) => what is added to each field's rate"),
  create: (given, { equation, toState }) => [
    termExtension({
      data: { count: equation.fields.length, at: (x, t) => toState(given(x, t)) },
      rate: ({ data }) => new Vector(data),
    }, '"forcing"'),
  ],
};
