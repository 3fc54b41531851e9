/** How an open boundary is told from the others. */
import type { Boundary } from "../../core/mod.ts";
import type { OuterFace, Problem } from "../../core/unstable.ts";

const DEPTH = Symbol("the depth of the layer");

/** The same condition, marked as open with a layer of this many cells. */
export function withDepth(boundary: Boundary, cells: number): Boundary {
  return Object.assign({ [DEPTH]: cells }, boundary);
}

/** The depth of an open boundary's layer. Any other condition has none. */
export function depthOf(boundary: Boundary): number | undefined {
  return DEPTH in boundary ? boundary[DEPTH] as number : undefined;
}

/** The faces of the user's cells that the layer covers. They are at rest, and in no class of faces. */
export function openFacesOf({ boundary }: Pick<Problem, "boundary">): OuterFace[] {
  return boundary.filter(({ condition }) => depthOf(condition.boundary));
}
