/** Asks the extensions which faces between two cells need more than the run's flux. */
import type { CoupledSide } from "../engine/classes.ts";
import type { Topology } from "../geometry/topology.ts";
import type { Coupling } from "../scheme/coupling.ts";
import { atMostOne } from "./extension_calls.ts";
import type { Extension } from "./problem.ts";

function isSameList(a: readonly Coupling[], b: readonly Coupling[]): boolean {
  return a.length === b.length && a.every((coupling, k) => coupling === b[k]);
}

/** Sides with the same couplings share one list, so that they can be grouped by it. */
export function coupledSidesOf(topology: Topology, extensions: readonly Extension[]): CoupledSide[] {
  const asked = extensions.filter(({ couplingAt }) => couplingAt);
  const lists: (readonly Coupling[])[] = [];
  const sides: CoupledSide[] = [];
  if (!asked.length) return sides;
  topology.partner.forEach((other, id) => {
    if (other < 0) return;
    const own = topology.locate(id);
    const beyond = topology.locate(other);
    const found = asked.flatMap((extension) => extension.couplingAt!(own, beyond, topology) ?? []);
    if (!found.length) return;
    atMostOne(found.filter(({ across }) => across), () => `act on ${topology.describe(id)}`);
    if (!lists.some((list) => isSameList(list, found))) lists.push(found);
    sides.push({ ...own, id, beyond, couplings: lists.find((list) => isSameList(list, found))! });
  });
  return sides;
}
