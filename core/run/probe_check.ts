/** Looks ahead for a source or a receiver that will leave the domain. */
import { evenlySpread } from "../basics/lists.ts";
import type { CellId } from "../geometry/topology.ts";
import type { Problem } from "../problem/problem.ts";
import { onAnyRank } from "../ranks/reductions.ts";
import type { StoredLocation } from "./point_values.ts";
import { receiverTrackers, sourceTrackers } from "./tracker.ts";

/**
 * Throws if a source or a receiver will be outside the domain within `count` steps. All are looked for at some of the
 * steps, and those that move or come near a boundary at every one.
 */
export function checkProbesStayInside(problem: Problem, count: number, timeOf: (step: number) => number): void {
  const { topology, ranks } = problem;
  const touchesWall = (cell: CellId) => topology.facesOf(cell).some((id) => topology.partner[id] < 0);
  const isNearWall = ({ own }: StoredLocation) => !!own && [own, ...topology.neighbours(own)].some(touchesWall);
  const trackers = [...sourceTrackers(problem), ...receiverTrackers(problem)];
  const samples = Math.min(count, Math.max(64, Math.ceil(count / 16)));
  const sampled = Array.from({ length: samples }, (_, k) => Math.floor(count * evenlySpread(k)));
  const nearWall = new Set(trackers.filter(({ moves }) => moves));
  let leaves = false;
  for (const step of [...sampled.sort((a, b) => a - b), count]) {
    for (const tracker of trackers.filter(({ isSettled }) => !isSettled)) {
      try {
        const holders = ranks.together(() => tracker.at(timeOf(step)));
        if (onAnyRank(ranks, holders.some(isNearWall)) && !tracker.isSettled) nearWall.add(tracker);
      } catch {
        // The search of every step below then finds the first time at which it is outside.
        nearWall.add(tracker);
        leaves = true;
      }
    }
    if (leaves) break;
  }
  for (let step = 0; nearWall.size && step <= count; step++) for (const tracker of nearWall) tracker.at(timeOf(step));
}
