/** What trials of a run need to know of walls with a memory. The energy that such a wall holds is not the field's. */
import type { Table } from "../engine/storage.ts";
import type { Problem } from "../problem/problem.ts";
import { onAnyRank } from "../ranks/reductions.ts";

function memories({ engine }: Problem): Table[] {
  return engine.faceClasses.map(({ tables }) => tables.memory).filter(({ length }) => length > 0);
}

export function hasWallMemory(problem: Problem): boolean {
  return onAnyRank(problem.ranks, memories(problem).length > 0);
}

/** Whether a wall may hold energy now, which it can give back to the field. */
export function wallsHoldEnergy(problem: Problem): boolean {
  return onAnyRank(problem.ranks, memories(problem).some(({ data }) => data.some((value) => value !== 0)));
}

/** After this, passive walls cannot raise the field's energy above what it is now. */
export function emptyWalls(problem: Problem): void {
  for (const { data } of memories(problem)) data.fill(0);
}
