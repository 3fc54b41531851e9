/** Tells a motion with a state what the rest of the spec has made of the mesh. */
import { times } from "../basics/lists.ts";
import type { MotionSurroundings, SurfaceFace } from "../slots/stateful_motion.ts";
import { cellInfo } from "./extension_cells.ts";
import type { Problem } from "./problem.ts";

/** Returns a function that numbers the distinct things that it is given, from 0. */
function numbering(): (thing: unknown) => number {
  const numbers = new Map<unknown, number>();
  return (thing) => {
    if (!numbers.has(thing)) numbers.set(thing, numbers.size);
    return numbers.get(thing)!;
  };
}

/** By group and cell, a number that those cells share whose schemes the extensions change alike. */
function kindsOf({ topology, extensions }: Problem): number[][] {
  const changing = [...extensions.keys()].filter(({ changeIn }) => changeIn);
  const changeNumber = numbering();
  const kindNumber = numbering();
  return topology.mesh.groups.map(({ count }, group) =>
    times(count, (cell) => {
      const info = cellInfo(topology, { group, cell });
      return kindNumber(changing.map((extension) => changeNumber(extension.changeIn!(info))).join());
    })
  );
}

function surfacesOf(problem: Problem): SurfaceFace[] {
  const { topology, boundary, engine } = problem;
  const kinds = kindsOf(problem);
  const surfaceNumber = numbering();
  // An outer face that the engine does not close has hidden cells beyond it.
  const ownClosed = engine.faceClasses.flatMap(({ members }) => members.map(({ id }) => id));
  const closed = new Set(problem.ranks.gather(ownClosed).flat());
  const faces = boundary.map(({ group, cell, face, id, condition }): SurfaceFace => (
    { group, cell, face, surface: surfaceNumber(`boundary ${condition.name}`), rests: !closed.has(id) }
  ));
  topology.partner.forEach((other, id) => {
    if (other < 0) return;
    const sides = [topology.locate(id), topology.locate(other)];
    const [low, high] = sides.map(({ group, cell }) => kinds[group][cell]).sort((a, b) => a - b);
    const isPeriodic = topology.isPeriodic(id);
    if (low === high && !isPeriodic) return;
    faces.push({ ...sides[0], surface: surfaceNumber(`between ${[low, high, isPeriodic]}`), rests: false });
  });
  return faces;
}

export function surroundingsOf(problem: Problem): MotionSurroundings {
  const { sources, locator, engine } = problem;
  return {
    surfaces: () => surfacesOf(problem),
    sourceCells: () =>
      sources.flatMap(({ at }) => typeof at === "function" ? [] : locator.find(at, 0))
        .map(({ number }) => problem.topology.cellNumbered(number)!),
    waveSpeed(group, cell) {
      const { waveSpeed, equation: { flow = [] } } = engine.locate({ group, cell }).cells.scheme.physics;
      return waveSpeed + Math.hypot(...flow);
    },
  };
}
