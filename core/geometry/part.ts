/**
 * How the mesh that a rank holds relates to the whole one. It has the rank's own cells and some of the others', at least
 * those across its faces. Cells and nodes keep their order, so whatever goes by order is the same on every rank.
 */
import { ALONE, type Ranks } from "../ranks/ranks.ts";
import type { MeshData, PartialMesh } from "../slots/mesh.ts";

export interface Part {
  readonly ranks: Ranks;
  /** The number of cells in each group of the whole mesh. */
  readonly counts: readonly number[];
  /** The places that the cells of each group, and the nodes, have in the whole mesh. A whole mesh has none. */
  readonly places?: { readonly cells: readonly Int32Array[]; readonly nodes: Int32Array };
  /** The rank that computes a cell. */
  ownerOf(group: number, cell: number): number;
}

/** A mesh, with its relation to the whole one. */
export interface MeshPart {
  readonly data: PartialMesh;
  readonly part: Part;
}

/** The part of a process that is alone. */
export function allOf({ groups }: MeshData): Part {
  return { ranks: ALONE, counts: groups.map(({ count }) => count), ownerOf: () => 0 };
}
