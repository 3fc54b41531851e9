/** The keys that plugins add to every spec, and what they add to its result. */
import { registerKey } from "../../core/unstable.ts";
import { farField, type FarFieldOptions } from "../far_field/key.ts";
import { type Incident, incident } from "../incident/key.ts";
import { type Media, media } from "../media/media.ts";
import { type Regions, regions } from "../media/regions.ts";
import { axisymmetric } from "./axisymmetric.ts";
import { forces } from "./forces.ts";
import { type Forcing, forcing } from "./forcing.ts";
import { type EquationTerm, terms } from "./terms.ts";

registerKey(terms);
registerKey(forcing);
registerKey(regions);
registerKey(media);
registerKey(axisymmetric);
registerKey(incident);
registerKey(farField);
registerKey(forces);

/** The keys of a spec that plugins have added. To give your own key a type, add it here. */
export interface SpecKeys {
  /** Further terms of the equations. */
  terms?: readonly EquationTerm[];
  /** What is added to each field's rate. */
  forcing?: Forcing;
  /** Named sets of cells, beside those of the mesh. */
  regions?: Regions;
  /** Options of the equation that replace its own in some regions. */
  media?: Media;
  /** Whether a 2D mesh with `x ≥ 0` stands for the body that it sweeps about the `y` axis. */
  axisymmetric?: boolean;
  /** A plane wave that comes from outside. It is part of the start, and of every result but the far field. */
  incident?: Incident;
  /** Asks for the field far away, which is gathered on the `"open"` boundary. */
  farField?: FarFieldOptions;
  /** The boundaries on which the force of the sound is recorded, by name. */
  forces?: readonly string[];
}

export type { Incident, Media, Regions };
export type { Attenuation } from "../media/attenuation.ts";
export type { PowerLaw } from "../fits/fit_relaxation.ts";
export type { FarFieldOptions };
export type { ForceHistory } from "./forces.ts";
export type { Forcing } from "./forcing.ts";
export type { EquationTerm, TermData, TermPoint } from "./terms.ts";
