/** The cells along the whole mesh's boundaries, for the plugins that must see all of those on every rank. */
import { referenceCells } from "../basics/shapes.ts";
import type { MeshPart } from "../geometry/part.ts";
import { Topology } from "../geometry/topology.ts";
import type { MeshOutline } from "../slots/mesh.ts";

/**
 * For each group, the cells that have an outer or a named face, by their places in the whole mesh. Each comes with a
 * mask, in which bit `k` is set if its face `k` is an outer one.
 */
export type BoundaryCells = readonly Map<number, number>[];

/** Each rank finds them among its own cells, so none needs the whole mesh. */
export function gatherBoundaryCells({ data, part }: MeshPart, dimension: number): BoundaryCells {
  const topology = new Topology(data, dimension, part);
  const masks = data.groups.map(() => new Map<number, number>());
  const named = [...data.boundaries.values()].flat().map((corners) => topology.find(corners)).filter((id) => id >= 0);
  for (const id of [...topology.outerFaces(), ...named.flatMap((id) => [id, topology.partner[id]])]) {
    const side = id < 0 ? undefined : topology.locate(id);
    if (!side || !topology.owns(side)) continue;
    const cell = topology.wholeCell(side);
    const bit = topology.partner[id] < 0 ? 1 << side.face : 0;
    masks[side.group].set(cell, (masks[side.group].get(cell) ?? 0) | bit);
  }
  const ofRanks = part.ranks.gather(masks);
  return masks.map((_, group) => new Map(ofRanks.flatMap((own) => [...own[group]])));
}

/** Adds the cells with a corner that is needed. Those that are new have no outer face. */
export function addCellsAt(isNeeded: (node: number) => boolean, outline: MeshOutline, cells: BoundaryCells): void {
  const marks = new Uint8Array(outline.nodeCount).map((_, node) => isNeeded(node) ? 1 : 0);
  outline.groups.forEach(({ shape, count, node }, group) => {
    const { corners } = referenceCells[shape];
    for (let cell = 0; cell < count; cell++) {
      if (!cells[group].has(cell) && corners.some((_, k) => marks[node(cell, k)])) cells[group].set(cell, 0);
    }
  });
}
