/** Finds the outer face that a translation carries another one to. */
import type { Point } from "../../../core/mod.ts";
import { PointTree } from "../shared/point_tree.ts";
import { distance, dot } from "../../shared/points.ts";
import { type Cells, nodePosition } from "./cells.ts";
import { areaVector, centreOf, type Face } from "./face.ts";

/** Two outer faces that differ by a translation and look away from each other. */
export interface FacePair {
  readonly near: Face;
  readonly far: Face;
  /** The far node that matches each of the near face's corners. */
  readonly images: readonly number[];
}

/** Whether two translations are the same, as far as a file's digits can tell. */
export function isSameShift(a: Point, b: Point): boolean {
  return distance(a, b) <= 1e-6 * Math.hypot(...b);
}

/** Matches outer faces by their positions, since a file does not always list the nodes that match. */
export class Translations {
  readonly #cells: Cells;
  readonly #outer: readonly Face[];
  readonly #tree: PointTree;

  constructor(cells: Cells, outer: readonly Face[]) {
    this.#cells = cells;
    this.#outer = outer;
    this.#tree = new PointTree(outer.map((face) => centreOf(cells, face)));
  }

  /** The pairs that `shift` makes of some near faces. */
  pairs(faces: readonly Face[], shift: Point): FacePair[] {
    return faces.flatMap((face) => this.#pair(face, shift) ?? []);
  }

  #pair(near: Face, shift: Point): FacePair | undefined {
    const cells = this.#cells;
    const moved = (x: Point) => x.map((c, axis) => c + shift[axis]);
    const centre = moved(centreOf(cells, near));
    const reach = 1e-5 * Math.hypot(...shift);
    for (const k of this.#tree.search(centre, centre, reach)) {
      const far = this.#outer[k];
      if (dot(areaVector(cells, near), areaVector(cells, far)) >= 0) continue;
      const targets = near.corners.map((node) => moved(nodePosition(cells, node)));
      // A very small face must not be taken for its neighbour.
      const tolerance = Math.min(reach, ...targets.slice(1).map((x) => distance(x, targets[0]) / 10));
      const images = targets.map((x) =>
        far.corners.find((node) => distance(nodePosition(cells, node), x) <= tolerance)
      );
      if (images.every((node) => node !== undefined)) return { near, far, images };
    }
  }
}
