/** Pairs the points of two faces that meet. */
import { type FacePoint, rankOnFace } from "../element/faces.ts";
import { referenceCells } from "../basics/shapes.ts";
import type { FaceId, Topology } from "./topology.ts";

/** One side of a face, with its points in an order that the other side shares. */
export interface Side<P> extends FaceId {
  readonly points: readonly P[];
}

/** Prepares for the points that each group's cells have on their faces. The result takes a face on the near side. */
export function faceMatcher<P extends FacePoint>(
  topology: Topology,
  pointsByGroup: readonly (readonly P[])[],
): (id: number) => [own: Side<P>, across: Side<P>] {
  const known = new Map<number, readonly P[]>();

  /** `order` lists the face's corners by their places in the face. */
  function side(id: number, order: readonly number[]): Side<P> {
    const { group, cell, face } = topology.locate(id);
    const key = order.reduce((digits, place) => 4 * digits + place, 8 * group + face) * 4 ** (4 - order.length);
    if (!known.has(key)) {
      const { shape } = topology.mesh.groups[group];
      const corners = order.map((place) => referenceCells[shape].faces[face][place]);
      const ranked = pointsByGroup[group].filter((point) => point.face === face)
        .map((point) => ({ point, rank: rankOnFace(shape, corners, point.r) }));
      known.set(key, ranked.sort((a, b) => a.rank - b.rank).map(({ point }) => point));
    }
    return { group, cell, face, points: known.get(key)! };
  }

  return (id) => {
    const other = topology.partner[id];
    const images = topology.periodic.get(id);
    const near = topology.corners(id);
    const far = topology.corners(other);
    return [
      side(id, near.map((_, place) => place)),
      side(other, near.map((node) => far.indexOf(images?.get(node) ?? node))),
    ];
  };
}
