/** Runs the pass of the inflow, on those faces alone that move outward in the present stage. */
import { times } from "../basics/lists.ts";
import type { Problem } from "../problem/problem.ts";
import { INFLOW, OUTWARD } from "../scheme/inflow.ts";

/** Returns what does so once the faces are closed. There is none if nothing can flow in. */
export function inflowAdder({ engine }: Problem): (() => void) | undefined {
  const blocks = engine.faceClasses.filter(({ tables }) => OUTWARD in tables).flatMap((faces) =>
    [...Map.groupBy(times(faces.count, (slot) => slot), (slot) => engine.storage.blockOf(slot)).values()].map((
      slots,
    ) => ({ slots, outward: faces.tables[OUTWARD], tasks: engine.tasksFor(faces, INFLOW, slots[0], slots[0] + 1) }))
  );
  if (!blocks.length) return undefined;
  return () => {
    const due = [];
    for (const { slots, outward, tasks } of blocks) {
      if (slots.some((slot) => outward.get(slot, 0, 0) > 0)) due.push(...tasks);
    }
    if (due.length) engine.run(due);
  };
}
