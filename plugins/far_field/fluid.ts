/** The fluid outside the open boundary, which must be uniform and free of losses for a far field to exist. */
import { cellInfo, type OuterFace, type Problem } from "../../core/unstable.ts";
import { fluidAlong, type OuterFluid } from "../open/outer_fluid.ts";

/** Throws if an extension that goes on outside the mesh adds a term to the equations at the surface. */
function refuseLosses({ engine, extensions, topology }: Problem, open: readonly OuterFace[]): void {
  const perClass = new Map(open.map((face) => [engine.locate(face).cells, face]));
  for (const [cells, face] of perClass) {
    for (const { name, continuesOutside, changeIn } of extensions.keys()) {
      const change = continuesOutside ? changeIn?.(cellInfo(topology, face)) : undefined;
      if (!change?.({ ...cells.scheme, terms: [] }).terms.length) continue;
      throw new Error(
        `"farField" needs a fluid without losses beyond the "open" boundary, but ${name} acts there. ` +
          'Give it to a region inside, with "media"',
      );
    }
  }
}

export function fluidBeyond(problem: Problem, open: readonly OuterFace[]): OuterFluid {
  const { fields, dimension } = problem.physics;
  if (fields.join() !== ["p", "u", "v", "w"].slice(0, dimension + 1).join()) {
    throw new Error(`"farField" needs the fields of acoustics, not ${fields.join(", ")}`);
  }
  refuseLosses(problem, open);
  return fluidAlong(problem, open, '"farField" needs one fluid all along the "open" boundary');
}
