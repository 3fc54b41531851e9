/** Turns pairs of faces into the maps of nodes that the solver takes. */
import type { FacePair } from "./translations.ts";

/**
 * Maps from near to far nodes that join the `linked` pairs and none of the other `candidates`. The solver joins every
 * face whose corners are all in one map. A small wall may have all its corners on linked faces, so the faces around
 * it are spread over several maps. Without such a wall there is one map.
 */
export function nodeMaps(candidates: readonly FacePair[], linked: ReadonlySet<FacePair>): Map<number, number>[] {
  const wallsAtNode = new Map<number, (readonly number[])[]>();
  for (const pair of candidates) {
    if (linked.has(pair)) continue;
    const { corners } = pair.near;
    for (const node of corners) wallsAtNode.set(node, [...wallsAtNode.get(node) ?? [], corners]);
  }

  function fits(map: ReadonlyMap<number, number>, { near, images }: FacePair): boolean {
    // A node has two images where a crack ends on the far side only.
    if (near.corners.some((node, k) => map.has(node) && map.get(node) !== images[k])) return false;
    const wouldHave = (node: number) => map.has(node) || near.corners.includes(node);
    return !near.corners.some((node) => wallsAtNode.get(node)?.some((wall) => wall.every(wouldHave)));
  }

  const maps: Map<number, number>[] = [];
  for (const pair of linked) {
    const map = maps.find((earlier) => fits(earlier, pair)) ?? new Map<number, number>();
    if (map.size === 0) maps.push(map);
    pair.near.corners.forEach((node, k) => map.set(node, pair.images[k]));
  }
  return maps;
}
