/** What the built-in plugins add to a result. */
import type { Complex } from "./analysis/mod.ts";
import type { ForceHistory } from "./keys/forces.ts";
import type { WallFit } from "./reacting/mod.ts";
import type { BodyHistory } from "./motion/follow_boundary.ts";

/** The members of a result that plugins have added. To give your own a type, add it here. */
export interface ResultKeys {
  /** What each body did, by the name of its boundary. It is present if the motion has a body. */
  readonly bodies?: Readonly<Record<string, BodyHistory>>;
  /** The force of the sound on each boundary that the spec's `forces` names. */
  readonly forces?: Readonly<Record<string, ForceHistory>>;
  /** The fit of each `"reacting"` wall, by its key in `boundaries`. */
  readonly reacting?: Readonly<Record<string, WallFit>>;
  /**
   * For each frequency and direction of the spec's `farField`, the transform of the pressure times `r exp(ikr)`, or
   * `√r exp(ikr)` in the plane, as the distance `r` from the origin grows.
   */
  readonly farField?: readonly (readonly Complex[])[];
}
