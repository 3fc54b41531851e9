/** What the built-in plugins add to a result. */
import type { WallFit } from "./reacting/mod.ts";

/** The members of a result that plugins have added. To give your own a type, add it here. */
export interface ResultKeys {
  /** The fit of each `"reacting"` wall, by its key in `boundaries`. */
  readonly reacting?: Readonly<Record<string, WallFit>>;
}
