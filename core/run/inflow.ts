/** Runs the pass of the inflow, on those faces alone that move outward in the present stage. */
import type { Task } from "../backends/team.ts";
import { times } from "../basics/lists.ts";
import type { FaceClass } from "../engine/classes.ts";
import type { Engine } from "../engine/engine.ts";
import { sharpEdgeTest } from "../geometry/sharp_edges.ts";
import type { Problem } from "../problem/problem.ts";
import { INFLOW, OUTWARD, SMOOTH } from "../scheme/inflow.ts";

/**
 * An edge is sharp if the wall bends by more than this there. The gradient beside it is infinite, and an inflow that
 * rests on it would wind up the eddies that the edge sheds.
 */
const SHARP_BEND = 50 * Math.PI / 180;

/** Faces that a kernel can only take together. */
interface Block {
  readonly faces: FaceClass;
  readonly slots: readonly number[];
  readonly tasks: readonly Task[];
}

function blocksOf(engine: Engine, faces: FaceClass): Block[] {
  const byBlock = Map.groupBy(times(faces.count, (slot) => slot), (slot) => engine.storage.blockOf(slot));
  return [...byBlock.values()]
    .map((slots) => ({ faces, slots, tasks: engine.tasksFor(faces, INFLOW, slots[0], slots[0] + 1) }));
}

function movesOutward({ faces: { tables: { [OUTWARD]: outward } }, slots }: Block): boolean {
  return slots.some((slot) => outward.get(slot, 0, 0) > 0);
}

/** Returns what does so once the faces are closed. There is none if nothing can flow in. */
export function inflowAdder({ engine, topology }: Problem): (() => void) | undefined {
  const blocks = engine.faceClasses.filter(({ tables }) => OUTWARD in tables).flatMap((faces) =>
    blocksOf(engine, faces)
  );
  // A rank without such faces must still tell the others of its edges.
  const touchesSharpEdge = sharpEdgeTest(topology, SHARP_BEND);
  if (!blocks.length) return undefined;
  // Edges are looked for when a face first moves outward, so that walls at rest cost nothing.
  const unmarked = new Set(blocks);
  function markSmooth({ faces: { tables, members }, slots }: Block): void {
    for (const slot of slots) {
      tables[SMOOTH].write(slot, [[touchesSharpEdge(members[slot].id) ? 0 : 1]]);
    }
  }
  return () => {
    const due = blocks.filter(movesOutward);
    for (const block of due) if (unmarked.delete(block)) markSmooth(block);
    if (due.length) engine.run(due.flatMap(({ tasks }) => tasks));
  };
}
