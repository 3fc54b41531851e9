/** The projection onto an element's basis, outside the engine. */
import type { Workspace } from "../algebra/workspace.ts";
import type { Element } from "./element.ts";

/** The coefficients of a function with these values at the volume points. */
export function projectValues(work: Workspace, { volume, finish }: Element, values: Float64Array): Float64Array {
  return work.apply(finish, work.apply(volume.P, values));
}
