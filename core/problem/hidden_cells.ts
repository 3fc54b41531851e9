/**
 * Cells that an extension adds around the user's mesh. Only the engine knows of them: a problem's topology, elements,
 * boundary and `cellClasses` stay the user's, so no result, picture, source or motion ever meets a hidden cell.
 */
import type { Element } from "../element/element.ts";
import { CellNodes } from "../geometry/cell_nodes.ts";
import type { Part } from "../geometry/part.ts";
import { type CellId, type FaceId, Topology } from "../geometry/topology.ts";
import type { Condition, OuterFace } from "../scheme/boundaries.ts";
import type { MeshData, PartialMesh } from "../slots/mesh.ts";
import { atMostOne } from "./extension_calls.ts";
import { cellInfo, type HiddenCells, type HiddenGroup, type UserCells } from "./extension_cells.ts";
import type { Extension } from "./problem.ts";

export class BentCellNodes extends CellNodes {
  constructor(mesh: MeshData, group: number, element: Element, readonly bendOf: HiddenGroup["bendOf"]) {
    super(mesh, group, element);
  }

  override atNodes(cell: number): Float64Array[] {
    const positions = super.atNodes(cell);
    const bend = this.bendOf(cell);
    if (bend) this.reference.forEach((r, i) => bend(r).forEach((shift, axis) => positions[axis][i] += shift));
    return positions;
  }

  override isStraight(cell: number): boolean {
    return !this.bendOf(cell) && super.isStraight(cell);
  }
}

/** Every rank has all hidden cells, and owns those that continue its own. */
function joinedPart(topology: Topology, { groups }: HiddenCells): Part {
  const { part } = topology;
  const first = part.counts.length;
  return {
    ...part,
    counts: [...part.counts, ...groups.map(({ count }) => count)],
    ownerOf: (group, cell) => topology.ownerOf(groups[group - first]?.parents[cell] ?? { group, cell }),
  };
}

/** Both meshes as one. The user's nodes, cells and faces keep their numbers, and walls between two cells stay cut. */
export function joinedTopology({ topology, boundary }: UserCells, hidden: HiddenCells): Topology {
  const { mesh, dimension } = topology;
  const coordinates = new Float64Array(mesh.coordinates.length + hidden.coordinates.length);
  coordinates.set(mesh.coordinates);
  coordinates.set(hidden.coordinates, mesh.coordinates.length);
  const groups = [...mesh.groups, ...hidden.groups];
  const isOuter: PartialMesh["isOuter"] = mesh.isOuter &&
    ((group, cell, face) => group >= mesh.groups.length || mesh.isOuter!(group, cell, face));
  const joined = new Topology(
    { ...mesh, coordinates, groups, periodic: hidden.periodic, isOuter },
    dimension,
    joinedPart(topology, hidden),
  );
  for (const { id } of boundary) {
    if (joined.partner[id] >= 0 && joined.partner[id] < topology.partner.length) joined.cut(id);
  }
  return joined;
}

/** Gives the outer faces of the joined mesh their conditions, and cuts it along the hidden walls. */
export function outerFacesOf(joined: Topology, { boundary }: UserCells, { walls }: HiddenCells): OuterFace[] {
  const conditions = new Map<number, Condition>(boundary.map(({ id, condition }) => [id, condition]));
  for (const { corners, condition } of walls) {
    const id = joined.find(corners);
    conditions.set(id, condition);
    if (joined.partner[id] < 0) continue;
    conditions.set(joined.partner[id], condition);
    joined.cut(id);
  }
  return joined.outerFaces().map((id) => {
    const condition = conditions.get(id);
    if (!condition) throw new Error(`No condition continues to ${joined.describe(id)}, which is outside the mesh`);
    return { ...joined.locate(id), id, condition };
  });
}

/** The extensions as they see the joined mesh: a hidden cell is asked about as the user's cell that it continues. */
export function extensionsOutside(user: UserCells, hidden: HiddenCells, extensions: readonly Extension[]): Extension[] {
  const first = user.topology.mesh.groups.length;
  const isHidden = ({ group }: CellId) => group >= first;
  const parentOf = ({ group, cell }: CellId) => hidden.groups[group - first].parents[cell];
  const continued = (side: FaceId): FaceId => ({ ...side, ...parentOf(side) });
  const adapted = extensions.map((extension): Extension => ({
    name: extension.name,
    changeIn: (cell) =>
      extension.continuesOutside ? extension.changeIn?.(cellInfo(user.topology, parentOf(cell))) : undefined,
    couplingAt(own, beyond) {
      if (isHidden(own) !== isHidden(beyond)) return extension.couplingAtRim?.(isHidden(own) ? "outside" : "inside");
      if (!isHidden(own)) return extension.couplingAt?.(own, beyond, user.topology);
      if (!extension.continuesOutside) return undefined;
      return extension.couplingAt?.(continued(own), continued(beyond), user.topology);
    },
  }));
  return [...adapted, {
    name: "the cells outside the mesh",
    changeIn: ({ group }) => hidden.groups[group - first].change,
    couplingAt: (own, beyond) => isHidden(own) && !isHidden(beyond) ? hidden.coupling : undefined,
  }];
}

/** The hidden cells of the one extension that adds any. */
export function hiddenCellsOf(user: UserCells, extensions: readonly Extension[]): HiddenCells | undefined {
  const surrounding = atMostOne(extensions.filter(({ surround }) => surround), () => "add cells around the mesh");
  return surrounding?.surround?.(user);
}
