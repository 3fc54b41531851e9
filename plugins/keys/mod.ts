/** The keys that plugins add to every spec, and what they add to its result. */
import { registerKey } from "../../core/unstable.ts";
import { axisymmetric } from "./axisymmetric.ts";
import { type Forcing, forcing } from "./forcing.ts";
import { type EquationTerm, terms } from "./terms.ts";

registerKey(terms);
registerKey(forcing);
registerKey(axisymmetric);

/** The keys of a spec that plugins have added. To give your own key a type, add it here. */
export interface SpecKeys {
  /** Further terms of the equations. */
  terms?: readonly EquationTerm[];
  /** What is added to each field's rate. */
  forcing?: Forcing;
  /** Whether a 2D mesh with `x ≥ 0` stands for the body that it sweeps about the `y` axis. */
  axisymmetric?: boolean;
}

export type { Forcing } from "./forcing.ts";
export type { EquationTerm, TermData, TermPoint } from "./terms.ts";
