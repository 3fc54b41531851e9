/** The user's mesh before it is divided among the ranks. */
import type { Bounds, Point } from "../basics/shapes.ts";
import { allOf } from "../geometry/part.ts";
import { Topology } from "../geometry/topology.ts";
import { boundsOf, outlineOf, sampleCentres } from "../partition/outline.ts";
import type { Ranks } from "../ranks/ranks.ts";
import type { Mesh, MeshData, MeshOutline } from "../slots/mesh.ts";
import { MESH_DATA_MEMBERS } from "../spec/members.ts";
import { nearMisses } from "../spec/near_misses.ts";
import { divide } from "./division.ts";
import { type Ingredients, type Layout, layOut, unjoinedParts } from "./layout.ts";
import type { Problem } from "./problem.ts";
import { requireSame } from "./same_problem.ts";

/** The whole mesh. It is not built if it has an outline and is to be divided. */
export interface WholeMesh {
  readonly plugin: Mesh;
  readonly built?: MeshData;
  readonly outline: MeshOutline;
  readonly bounds: Bounds;
  /** The centres of some cells, spread over it. */
  readonly samples: readonly Point[];
}

export function openMesh(plugin: Mesh, ranks: Ranks, warn: Problem["warn"]): WholeMesh {
  const built = ranks.count > 1 && plugin.outline ? undefined : plugin.build();
  for (const message of built ? nearMisses("What the mesh builds", built, MESH_DATA_MEMBERS) : []) warn(message);
  const outline = built ? outlineOf(built, plugin.dimension) : plugin.outline!();
  for (const message of outline.warnings ?? []) warn(message);
  const bounds = boundsOf(outline, plugin.dimension);
  const samples = sampleCentres(outline);
  requireSame(ranks, { mesh: [plugin.census, bounds, samples] });
  return { plugin, built, outline, bounds, samples };
}

/** Lays out the whole problem, or this rank's part of it. */
export function layOutPart({ plugin, built, outline }: WholeMesh, given: Ingredients, ranks: Ranks): Promise<Layout> {
  const { dimension, warn } = given.context;
  if (ranks.count === 1) return layOut({ data: built!, part: allOf(built!) }, given);
  const neededNodes = "bind" in given.motion ? given.motion.neededNodes?.(outline) : undefined;
  const needsWhole = "bind" in given.motion && !neededNodes;
  const needsBoundary = given.extensions.some((each) => each.surround || each.needsWholeBoundary);
  if (built && !needsWhole && ranks.rank === 0) {
    for (const message of unjoinedParts(new Topology(built, dimension))) warn?.(message);
  }
  const whole = needsWhole ? built ?? plugin.build() : undefined;
  return divide({ ranks, dimension, outline, whole, needsBoundary, neededNodes }, (part) => layOut(part, given));
}
