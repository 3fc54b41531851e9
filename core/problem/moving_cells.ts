/** Which cells a motion moves. */
import type { Geometry } from "../geometry/cell_geometry.ts";
import type { CellNodes } from "../geometry/cell_nodes.ts";
import type { CellId } from "../geometry/topology.ts";
import { isSeparable } from "../geometry/trajectory.ts";
import { failedAt, formatNumbers, isPoint, show } from "../basics/options.ts";
import type { Point } from "../basics/shapes.ts";
import type { MeshData } from "../slots/mesh.ts";
import type { MeshMotion, PointMotion, SeparableMotion } from "../slots/motion.ts";
import { stateOf } from "./motion_state.ts";

export function shapesAt(motion: SeparableMotion, terms: number, X: Point): readonly number[] {
  const shapes = motion.shapes(X);
  if (isPoint(shapes, terms)) return shapes;
  throw new Error(
    `The motion's shapes must be ${terms} finite numbers; got ${show(shapes)} at X = ${formatNumbers(X)}`,
  );
}

function actsAt(motion: PointMotion, X: Point): boolean {
  try {
    const acts = motion.where!(X);
    if (typeof acts === "boolean") return acts;
    throw new Error(`it must return true or false; got ${show(acts)}`);
  } catch (error) {
    throw failedAt('the motion\'s "where"', X, 0, error);
  }
}

function marksOf(lists: readonly ArrayLike<number>[], { groups }: MeshData): Uint8Array[] {
  if (lists?.length !== groups.length) {
    throw new Error(
      `The motion's movingCells must give a list for each of ${groups.length} groups; got ${show(lists)}`,
    );
  }
  return groups.map(({ count }, group) => {
    const marks = new Uint8Array(count);
    for (const cell of Array.from(lists[group])) {
      if (marks[cell] === undefined) {
        throw new Error(`The motion's movingCells must be whole numbers from 0 to ${count - 1}; got ${show(cell)}`);
      }
      marks[cell] = 1;
    }
    return marks;
  });
}

/** How the cells that move are placed, and whether a cell is one of them. */
export function movingCellsOf(
  motion: MeshMotion,
  mesh: MeshData,
  nodes: readonly CellNodes[],
): { geometry: Geometry; moves(id: CellId): boolean } {
  const atSomeNode = (acts: (X: Point) => boolean) => ({ group, cell }: CellId) => nodes[group].points(cell).some(acts);
  if (isSeparable(motion)) {
    const terms = motion.directions(0).length;
    const moves = terms ? atSomeNode((X) => shapesAt(motion, terms, X).some((shape) => shape !== 0)) : () => false;
    return { geometry: { kind: "separable", terms }, moves };
  }
  const state = stateOf(motion);
  const geometry: Geometry = { kind: "nodal", stateful: state !== undefined, keepsWalls: state?.motion.keepsWalls };
  if (!("bind" in motion)) return { geometry, moves: motion.where ? atSomeNode((X) => actsAt(motion, X)) : () => true };
  const marks = motion.movingCells && marksOf(motion.movingCells(mesh), mesh);
  return { geometry, moves: ({ group, cell }) => marks?.[group][cell] !== 0 };
}
