/** The list of nodes that is handed to a motion which places each by itself. */
import { sum } from "../basics/lists.ts";
import type { CellClass } from "../engine/classes.ts";
import type { Engine } from "../engine/engine.ts";
import type { CellNodes } from "../geometry/cell_nodes.ts";
import type { CellId, Topology } from "../geometry/topology.ts";
import type { MeshMotion, MeshNodes } from "../slots/motion.ts";

/** Returns whether a motion must be given the nodes of another rank's cell. */
function foreignCellTest(motion: MeshMotion, topology: Topology): (cell: CellId) => boolean {
  if (!("bind" in motion) || topology.part.ranks.count === 1) return () => false;
  if (!motion.placesSomeCells) return () => true;
  // A named face between two cells may be a boundary for the motion, though it is none for the waves.
  const named = [...topology.mesh.boundaries.values()].flat().map((corners) => topology.find(corners));
  const faces = new Set(named.flatMap((id) => [id, topology.partner[id]]));
  return (cell) => topology.facesOf(cell).some((id) => topology.partner[id] < 0 || faces.has(id));
}

export interface ListedNodes extends Pick<MeshNodes, "reference" | "cells" | "coordinates"> {
  /** For each class that is moved node by node, where each slot's nodes start among the coordinates. */
  readonly starts: ReadonlyMap<CellClass, Uint32Array>;
}

/** The nodes of the cells that are moved node by node, in the mesh's own order, with those of other ranks it needs. */
export function listNodes(
  motion: MeshMotion,
  topology: Topology,
  nodes: readonly CellNodes[],
  engine: Engine,
): ListedNodes {
  const { dimension } = topology;
  const needed = foreignCellTest(motion, topology);
  const classes = engine.cellClasses.filter(({ scheme }) => scheme.geometry.kind === "nodal");
  const cellsOf = (
    { group, members, others }: CellClass,
  ) => [...members, ...others.filter((cell) => needed({ group, cell }))];
  const listed = nodes.map((_, group) =>
    Int32Array.from(classes.filter((cells) => cells.group === group).flatMap(cellsOf)).sort()
  );
  const count = sum(listed.map(({ length }, group) => length * nodes[group].reference.length));
  const coordinates = new Float64Array(dimension * count);
  const starts = new Map(classes.map((cells) => [cells, new Uint32Array(cells.count)]));
  let filled = 0;
  listed.forEach((members, group) => {
    for (const cell of members) {
      const { cells, slot } = engine.locate({ group, cell });
      if (slot >= 0) starts.get(cells)![slot] = filled;
      for (const point of nodes[group].points(cell)) for (const x of point) coordinates[filled++] = x;
    }
  });
  return { reference: nodes.map(({ reference }) => reference), cells: listed, coordinates, starts };
}
