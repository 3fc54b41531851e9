/** Which absorbing faces let the incident wave in. Those of an obstacle only absorb. */
import type { Context } from "../../core/mod.ts";
import type { Topology } from "../../core/unstable.ts";
import { connectedParts, keyOf } from "../open/facets.ts";
import { distance } from "../shared/points.ts";

/** A node is on a side of the box around the mesh within this share of the box's size. */
const ON_BOX = 1e-6;

/**
 * Of some outer faces, those on the outside of the mesh. A connected part is there if it lies in a side of the box
 * around the mesh, or reaches two of them. An obstacle reaches at most the one that it stands on.
 */
export function onOutside(topology: Topology, { min, max }: Context["bounds"], faces: readonly number[]): Set<number> {
  const { dimension, mesh: { coordinates } } = topology;
  const tolerance = ON_BOX * distance(min, max);
  const sides = [min, max].flatMap((corner) =>
    corner.map((level, axis) => (node: number) => Math.abs(coordinates[node * dimension + axis] - level) <= tolerance)
  );
  // Both sides of a wall between two cells have the same corners.
  const twins = Map.groupBy(faces, (face) => keyOf(topology.corners(face)));
  const single = [...twins.values()].filter(({ length }) => length === 1).flat();
  const parts = connectedParts(single, (face) => topology.corners(face)).filter((part) => {
    const nodes = part.flatMap((face) => topology.corners(face));
    const reached = sides.filter((isOn) => nodes.some(isOn));
    return reached.length > 1 || reached.some((isOn) => nodes.every(isOn));
  });
  return new Set(parts.flat());
}
