/** The quadrature points on a cell's face, for integrals over a boundary. */
import type { Point } from "../../core/mod.ts";
import {
  type CellClass,
  type Element,
  type FaceId,
  faceWeights,
  measureAt,
  memoized,
  type Problem,
} from "../../core/unstable.ts";

/** A quadrature point of a face. */
export interface FacePoint {
  readonly x: Point;
  /** The outward unit normal. */
  readonly normal: Point;
  readonly area: number;
}

/** One cell's view of a face. */
export interface Side {
  readonly cells: CellClass;
  readonly slot: number;
  readonly face: number;
}

const weightsOf = memoized((element: Element) => element.faces.map((_, face) => faceWeights(element, face)));

export function sideOf({ engine }: Problem, id: FaceId): Side {
  return { ...engine.locate(id), face: id.face };
}

/** The outward normal times the area, from the derivatives along a face. */
function scaledNormal([first, second]: readonly Point[]): Point {
  if (first.length === 1) return [Math.sign(first[0])];
  if (!second) return [first[1], -first[0]];
  return first.map((_, a) => first[(a + 1) % 3] * second[(a + 2) % 3] - first[(a + 2) % 3] * second[(a + 1) % 3]);
}

/** The points of the undeformed face, or of the face where the mesh was last moved to. */
export function pointsOn(
  { mesh, measure, work }: Problem,
  { cells, slot, face }: Side,
  shape: "undeformed" | "moved" = "undeformed",
): FacePoint[] {
  const { set, places } = cells.element.faces[face];
  const placed = mesh.local(work.reset(), cells, slot);
  const coordinates = shape === "moved" ? placed.x : placed.X;
  const positions = coordinates.map((coordinate) => work.apply(set.V, coordinate));
  const tangents = set.tangents.map((tangent) => coordinates.map((coordinate) => work.apply(tangent, coordinate)));
  return places.map((place, k) => {
    const x = positions.map((values, axis) => values[place] + cells.tables.origin.get(slot, axis, 0));
    const normal = scaledNormal(tangents.map((tangent) => tangent.map((values) => values[place])));
    const length = Math.hypot(...normal);
    const area = length * weightsOf(cells.element)[face][k] * measureAt(measure, x);
    return { x, normal: normal.map((component) => component * (1 / length)), area };
  });
}
