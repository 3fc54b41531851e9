/** Boxes around the cells, which narrow down the search for a point. */
import { Workspace } from "../algebra/workspace.ts";
import { sum } from "../basics/lists.ts";
import type { Point } from "../basics/shapes.ts";
import type { CellClass } from "../engine/classes.ts";
import type { Engine } from "../engine/engine.ts";
import { BoxIndex } from "../geometry/box_index.ts";
import type { CellId } from "../geometry/topology.ts";
import type { MovingMesh } from "./moving_mesh.ts";

type Search = (x: Point) => CellId[];

/** The low and high end of some nodes, with room for a cell to bulge between them. */
export function spanOf(values: Float64Array): [low: number, high: number] {
  let low = Infinity;
  let high = -Infinity;
  for (const x of values) {
    low = Math.min(low, x);
    high = Math.max(high, x);
  }
  return [low - (high - low) / 4, high + (high - low) / 4];
}

/** Tells which of this rank's cells may hold a point, on the mesh as it now is. */
export class CellBoxes {
  readonly #work = new Workspace();
  #resting?: Search;
  #moving?: { readonly revision: number; readonly search: Search };

  constructor(readonly engine: Engine, readonly mesh: MovingMesh) {}

  /** The cells whose boxes hold `x`, in the mesh's order. */
  near(x: Point): CellId[] {
    const { engine: { cellClasses, movingClasses }, mesh: { revision } } = this;
    this.#resting ??= this.#searchAmong(cellClasses.filter(({ moving }) => !moving), x.length);
    if (this.#moving?.revision !== revision) {
      this.#moving = { revision, search: this.#searchAmong(movingClasses, x.length) };
    }
    return [...this.#resting(x), ...this.#moving.search(x)].sort((a, b) => a.group - b.group || a.cell - b.cell);
  }

  #searchAmong(classes: readonly CellClass[], dimension: number): Search {
    const limits = new Float64Array(2 * dimension * sum(classes.map(({ count }) => count)));
    let filled = 0;
    for (const cells of classes) {
      for (let slot = 0; slot < cells.count; slot++) {
        for (const nodes of this.mesh.positions(this.#work.reset(), cells, slot, cells.element.atNodes)) {
          [limits[filled++], limits[filled++]] = spanOf(nodes);
        }
      }
    }
    const boxes = new BoxIndex(limits, dimension);
    const idOf = (box: number, k = 0): CellId =>
      box < classes[k].count ? classes[k].idOf(box) : idOf(box - classes[k].count, k + 1);
    return (x) => boxes.holding(x).map((box) => idOf(box));
  }
}
