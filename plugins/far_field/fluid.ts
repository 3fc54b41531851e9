/** The fluid outside the open boundary, which must be uniform and free of losses for a far field to exist. */
import { formatNumbers } from "../../core/mod.ts";
import { cellInfo, type Problem } from "../../core/unstable.ts";
import type { Surface } from "./surface.ts";

export interface FarFluid {
  readonly soundSpeed: number;
  /** The pressure that one unit of the state stands for. */
  readonly pressureUnit: number;
}

/** Throws if an extension that goes on outside the mesh adds a term to the equations at the surface. */
function refuseLosses({ extensions, topology }: Problem, { faces }: Surface): void {
  const perClass = new Map(faces.map(({ inside }) => [inside.cells, inside.slot]));
  for (const [cells, slot] of perClass) {
    for (const { name, continuesOutside, changeIn } of extensions.keys()) {
      const change = continuesOutside ? changeIn?.(cellInfo(topology, cells.idOf(slot))) : undefined;
      if (!change?.({ ...cells.scheme, terms: [] }).terms.length) continue;
      throw new Error(
        `"farField" needs a fluid without losses beyond the "open" boundary, but ${name} acts there. ` +
          'Give it to a region inside, with "media"',
      );
    }
  }
}

export function fluidBeyond(problem: Problem, surface: Surface): FarFluid {
  const { fields, dimension } = problem.physics;
  if (fields.join() !== ["p", "u", "v", "w"].slice(0, dimension + 1).join()) {
    throw new Error(`"farField" needs the fields of acoustics, not ${fields.join(", ")}`);
  }
  refuseLosses(problem, surface);
  const fluids = surface.faces.map(({ inside: { cells: { scheme: { physics } } } }) => ({
    soundSpeed: physics.equation.matrices[0][0][1],
    pressureUnit: physics.scales[0],
  }));
  const [first] = fluids;
  const other = fluids.findIndex(({ soundSpeed, pressureUnit }) =>
    soundSpeed !== first.soundSpeed || pressureUnit !== first.pressureUnit
  );
  if (other < 0) return first;
  throw new Error(
    `"farField" needs one fluid all along the "open" boundary, but the "media" at ` +
      `${formatNumbers(surface.faces[0].x)} and ${formatNumbers(surface.faces[other].x)} differ. ` +
      "Let the open boundary enclose all but one of them",
  );
}
