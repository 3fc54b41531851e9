import {
  type Context,
  type MeshData,
  type NodalMotion,
  option,
  type Plugin,
  type Point,
  type StatefulMotion,
} from "../../core/mod.ts";
import { bodyDynamics, stateSizeOf } from "./bodies/dynamics.ts";
import { entryOf, type MovingBoundary, positiveNumber } from "./follow_boundary/entries.ts";
import { followPaths } from "./follow_boundary/given_walls.ts";
import { nodesNearReach } from "./follow_boundary/reach.ts";
import { Region } from "./follow_boundary/region.ts";

export type { BodyEnergy, BodyHistory } from "./bodies/body.ts";
export type { BodyMode, MovingBoundary } from "./follow_boundary/entries.ts";

/** Options of the `"follow-boundary"` motion. */
export interface FollowBoundaryOptions {
  /** For each boundary that moves, by name: where its undeformed point `X` is at time `t`. The others stay. */
  boundaries: Record<string, ((X: Point, t: number) => Point) | MovingBoundary>;
  /** The distance from the moving boundaries beyond which the mesh stays at rest. By default there is none. */
  reach?: number;
}

const isObject = (x: unknown): x is object => typeof x === "object" && x !== null && !Array.isArray(x);

function create({ boundaries, reach }: FollowBoundaryOptions, context: Context): NodalMotion | StatefulMotion {
  const entries = Object.entries(boundaries).map(([name, given]) => entryOf(name, given));
  const bodies = entries.filter((entry) => "modes" in entry);
  const paths = entries.filter((entry) => "at" in entry);
  const names = Object.keys(boundaries);
  const regions = new WeakMap<MeshData, Region>();
  const regionOf = (mesh: MeshData) => {
    // Faces between two cells that have no condition are no wall, so they move with the mesh.
    const ignore = [...mesh.boundaries.keys()].filter((name) =>
      ![...names, ...context.conditions ?? []].includes(name)
    );
    if (!regions.has(mesh)) regions.set(mesh, new Region(mesh, context.dimension, { names, reach, ignore }));
    return regions.get(mesh)!;
  };
  const shared: Omit<NodalMotion, "bind"> = {
    placesSomeCells: true,
    boundaryPaths: new Map(paths.map(({ name, at }) => [name, at])),
    ...reach !== undefined && {
      // The caller gets copies, since it may reorder them.
      movingCells: (mesh) => regionOf(mesh).cells.map((cells) => cells.slice()),
      neededNodes: (whole) => nodesNearReach(whole, names, reach, context.dimension),
    },
  };
  if (bodies.length === 0) {
    return { ...shared, bind: (nodes) => followPaths(paths, regionOf(nodes.mesh), nodes, context) };
  }
  return {
    ...shared,
    drivenBoundaries: bodies.map(({ name }) => name),
    drivenCondition: "rigid",
    stateSize: () => stateSizeOf(bodies),
    start: (nodes) => bodyDynamics(bodies, paths, regionOf(nodes.mesh), nodes, context),
  };
}

/** Moves named boundaries, as given or as the sound drives them. The others stay, and the interior follows. */
export const followBoundary: Plugin<"motion", FollowBoundaryOptions> = {
  name: "follow-boundary",
  description: "Named boundaries move as given or as the sound drives them, and the interior follows",
  options: {
    boundaries: option.custom(
      "where each moving boundary's points are",
      "an object with a function (X, t) => position, or { position or displacement or modes, surround, frame }, for " +
        "one or more boundary names",
      (x) => {
        const entries = isObject(x) ? Object.values(x) : [];
        return entries.length > 0 && entries.every((entry) => typeof entry === "function" || isObject(entry));
      },
    ),
    reach: positiveNumber("the distance from the moving boundaries beyond which the mesh rests; none if left out")
      .optional(),
  },
  create,
};
