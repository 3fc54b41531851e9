/** Sorts the cells into the classes that the engine is built from. */
import type { CellSelection, CoupledSide } from "../engine/classes.ts";
import type { CellNodes } from "../geometry/cell_nodes.ts";
import type { Topology } from "../geometry/topology.ts";
import type { OuterFace } from "../scheme/boundaries.ts";
import type { MeshMotion } from "../slots/motion.ts";
import { type Cells, classify, type SharedScheme } from "./classify.ts";
import { splitAtZeroMeasure } from "./clear_of_zero.ts";
import { coupledSidesOf } from "./coupled_sides.ts";
import type { HiddenCells, UserCells } from "./extension_cells.ts";
import { BentCellNodes, extensionsOutside, joinedTopology, outerFacesOf } from "./hidden_cells.ts";
import type { Extension } from "./problem.ts";

/** All that the engine is built from. It has the cells and faces of other ranks too, as far as the mesh does. */
export interface Assembly {
  readonly topology: Topology;
  readonly nodes: readonly CellNodes[];
  readonly classes: readonly CellSelection[];
  readonly outerFaces: readonly OuterFace[];
  readonly coupledSides: readonly CoupledSide[];
}

const AT_REST: MeshMotion = { shapes: () => [], directions: () => [] };

/** Sorts the user's cells, and any hidden ones, into classes. */
export function assemble(
  user: UserCells,
  hidden: HiddenCells | undefined,
  motion: MeshMotion,
  shared: SharedScheme,
  extensions: readonly Extension[],
): Assembly {
  const topology = hidden ? joinedTopology(user, hidden) : user.topology;
  const outerFaces = hidden ? outerFacesOf(topology, user, hidden) : user.boundary;
  const outside = hidden ? extensionsOutside(user, hidden, extensions) : extensions;
  const coupledSides = coupledSidesOf(topology, outside);
  const coupled = new Set(coupledSides.map(({ id }) => id));
  const classes = splitAtZeroMeasure(classify({ ...user, coupled }, motion, shared, extensions), user.nodes);
  if (!hidden) return { topology, nodes: user.nodes, classes, outerFaces, coupledSides };

  const first = user.elements.length;
  const added = hidden.groups.map(({ shape }) => user.elements.find((element) => element.shape === shape)!);
  const bent = hidden.groups.map(({ bendOf }, k) => new BentCellNodes(topology.mesh, first + k, added[k], bendOf));
  const nodes = [...user.nodes, ...bent];
  const cells: Cells = { topology, bounds: hidden.bounds, elements: [...user.elements, ...added], nodes, coupled };
  const hiddenClasses = classify(cells, AT_REST, shared, outside, first).map((cells) => ({ ...cells, hidden: true }));
  return { topology, nodes, classes: [...classes, ...hiddenClasses], outerFaces, coupledSides };
}
