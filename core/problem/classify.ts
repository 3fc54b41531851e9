/** Sorts the cells into classes by what they need, and orders each class for the cache. */
import { memoized } from "../basics/lists.ts";
import type { Element } from "../element/element.ts";
import type { CellSelection } from "../engine/classes.ts";
import { type Geometry, isMoving } from "../geometry/cell_geometry.ts";
import type { CellNodes } from "../geometry/cell_nodes.ts";
import { alongCurve } from "../geometry/ordering.ts";
import type { CellId, Topology } from "../geometry/topology.ts";
import type { CellScheme } from "../scheme/cell_scheme.ts";
import { dividesByConstant } from "../scheme/recovery.ts";
import type { MeshMotion } from "../slots/motion.ts";
import type { Context } from "../spec/registry.ts";
import { cellInfo, type SchemeChange } from "./extension_cells.ts";
import { movingCellsOf } from "./moving_cells.ts";
import type { Extension } from "./problem.ts";

const STRAIGHT: Geometry = { kind: "straight" };
const CURVED: Geometry = { kind: "curved" };

/** Cells with fewer coefficients than this per field do not repay the compiling of a class of their own. */
const FEWEST_COEFFICIENTS = 4000;

/** The undeformed mesh with its elements. */
export interface Cells {
  readonly topology: Topology;
  readonly bounds: Context["bounds"];
  /** For each group. */
  readonly elements: readonly Element[];
  readonly nodes: readonly CellNodes[];
  /** The faces between two cells that have couplings. Like walls, they need their geometry in each stage. */
  readonly coupled: ReadonlySet<number>;
}

/** What some cells need, with those cells. */
interface Need {
  readonly geometry: Geometry;
  readonly changes: readonly SchemeChange[];
  readonly cells: number[];
}

/** The cells of a group by what they need. The cheapest go last, so that the threads end a pass on small tasks. */
function needsOf(
  topology: Topology,
  group: number,
  geometryOf: (id: CellId) => Geometry,
  extensions: readonly Extension[],
) {
  const { mesh } = topology;
  const needs: Need[] = [];
  for (let cell = 0; cell < mesh.groups[group].count; cell++) {
    const info = cellInfo(topology, { group, cell });
    const geometry = geometryOf(info);
    const changes = extensions.flatMap((extension) => extension.changeIn?.(info) ?? []);
    const known = needs.find((need) =>
      need.geometry === geometry && need.changes.length === changes.length &&
      need.changes.every((change, k) => change === changes[k])
    );
    if (known) known.cells.push(cell);
    else needs.push({ geometry, changes, cells: [cell] });
  }
  const rank = ({ geometry }: Need) => [CURVED, STRAIGHT].indexOf(geometry);
  return needs.sort((a, b) => rank(a) - rank(b));
}

/**
 * Returns whether a moving cell of a group counts as at the walls: if it touches one or a coupled face. If the others
 * are few they count too, to save a class. That is decided for the whole mesh, so that no rank decides otherwise.
 */
function wallTest({ topology, coupled, elements }: Cells, group: number, needs: readonly Need[]) {
  const touches = (cell: number) =>
    topology.facesOf({ group, cell }).some((id) => topology.partner[id] < 0 || coupled.has(id));
  const moving = needs.flatMap(({ geometry, cells }) => isMoving(geometry) ? cells : []);
  const counts = new Float64Array(2);
  for (const cell of moving) if (topology.owns({ group, cell })) counts[touches(cell) ? 0 : 1]++;
  topology.part.ranks.addUp(counts);
  const [atWalls, others] = counts;
  return atWalls && others * elements[group].size < FEWEST_COEFFICIENTS ? () => true : touches;
}

/** What all cells have, unless an extension changes it. */
export type SharedScheme = Pick<CellScheme, "physics" | "flux" | "massInverse" | "measure">;

/** It leaves out the groups before `firstGroup`. */
export function classify(
  all: Cells,
  motion: MeshMotion,
  shared: SharedScheme,
  extensions: readonly Extension[],
  firstGroup = 0,
): CellSelection[] {
  const { topology, bounds, elements, nodes } = all;
  const { mesh } = topology;
  const moving = movingCellsOf(motion, mesh, nodes);
  const traceSize = Math.max(...elements.map(({ nodalFaces, size, facePoints }) => nodalFaces ? size : facePoints));
  const mayBeStraight = memoized((element: Element) =>
    dividesByConstant(element, shared.massInverse, shared.physics.fields.length)
  );

  function geometryOf(id: CellId): Geometry {
    if (moving.moves(id)) return moving.geometry;
    return nodes[id.group].isStraight(id.cell) && mayBeStraight(elements[id.group]) ? STRAIGHT : CURVED;
  }

  function classesOf(element: Element, group: number): CellSelection[] {
    const needs = needsOf(topology, group, geometryOf, extensions);
    const isAtWalls = wallTest(all, group, needs);
    return needs.flatMap(({ geometry, changes, cells }) => {
      const parts = Map.groupBy(
        alongCurve(mesh, bounds, group, cells),
        (cell) => isMoving(geometry) && isAtWalls(cell),
      );
      return [true, false].filter((atWalls) => parts.has(atWalls)).map((atWalls) => {
        const plain: CellScheme = { ...shared, element, geometry, traceSize, terms: [], atWalls };
        const scheme = changes.reduce((known, change) => change(known), plain);
        return { group, scheme, members: Int32Array.from(parts.get(atWalls)!) };
      });
    });
  }

  return elements.flatMap((element, group) => group < firstGroup ? [] : classesOf(element, group));
}
