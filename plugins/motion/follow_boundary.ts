import { type MeshNodes, type NodalMotion, option, type Plugin, type Point } from "../../core/mod.ts";
import { contactChecks } from "./follow_boundary/contacts.ts";
import { vertexExtension } from "./follow_boundary/extension.ts";
import { nodePlacement } from "./follow_boundary/placement.ts";
import { Samples } from "./follow_boundary/samples.ts";
import { Skeleton } from "./follow_boundary/skeleton.ts";
import { pairs } from "./follow_boundary/sparse.ts";
import { fixedWalls } from "./follow_boundary/walls.ts";

/** Options of the `"follow-boundary"` motion. */
export interface FollowBoundaryOptions {
  /** For each boundary that moves, by name: where its undeformed point `X` is at time `t`. The others stay. */
  boundaries: Record<string, (X: Point, t: number) => Point>;
}

function bind(boundaries: FollowBoundaryOptions["boundaries"], nodes: MeshNodes, dimension: number) {
  const skeleton = new Skeleton(nodes, dimension);
  const samples = new Samples(skeleton, boundaries);
  const walls = fixedWalls(skeleton, samples);
  const check = contactChecks(skeleton, samples, walls);
  const extend = vertexExtension(skeleton, samples, walls);
  const place = nodePlacement(skeleton, samples);
  const given = new Float64Array(samples.points.length * dimension);
  const rates = given.slice();
  const field = pairs(samples.slotCount);
  return (t: number, position: Float64Array, velocity: Float64Array) => {
    samples.displace(t, given);
    check(given, t);
    nodes.differentiate((time, values) => samples.displace(time, values), t, rates);
    position.set(nodes.coordinates);
    velocity.fill(0);
    // One fixed linear map carries the displacement and the velocity inward, so the two stay consistent.
    for (let axis = 0; axis < dimension; axis++) {
      samples.scatter(given, rates, axis, field);
      extend(field);
      place(field, axis, position, velocity);
    }
  };
}

/** Moves named boundaries as given. The other boundaries stay, and the interior follows. */
export const followBoundary: Plugin<"motion", FollowBoundaryOptions> = {
  name: "follow-boundary",
  description: "Named boundaries move as given, and the interior follows",
  options: {
    boundaries: option.custom(
      "where each moving boundary's points are",
      "an object with a function (X, t) => position for one or more boundary names",
      (x) => {
        const paths = typeof x === "object" && x !== null && !Array.isArray(x) ? Object.values(x) : [];
        return paths.length > 0 && paths.every((path) => typeof path === "function");
      },
    ),
  },
  create: ({ boundaries }, { dimension }): NodalMotion => ({ bind: (nodes) => bind(boundaries, nodes, dimension) }),
};
