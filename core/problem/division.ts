/** Divides the cells among the ranks: evenly at first, and then by what their classes cost. */
import { sum } from "../basics/lists.ts";
import type { Point } from "../basics/shapes.ts";
import { cellCentre } from "../geometry/ordering.ts";
import type { MeshPart } from "../geometry/part.ts";
import { bisect, type Weighed } from "../partition/bisection.ts";
import { addCellsAt, gatherBoundaryCells } from "../partition/boundary_cells.ts";
import { extractPart, partWith } from "../partition/extraction.ts";
import { centreOf } from "../partition/outline.ts";
import { flopsIn } from "../program/flops.ts";
import { record } from "../program/recorder.ts";
import type { Ranks } from "../ranks/ranks.ts";
import { countOverRanks, largestOverRanks } from "../ranks/reductions.ts";
import { cellKernel } from "../scheme/cell_kernel.ts";
import type { CellScheme } from "../scheme/cell_scheme.ts";
import { WALL_GEOMETRY } from "../scheme/wall_geometry.ts";
import type { MeshData, MeshOutline } from "../slots/mesh.ts";
import type { Layout } from "./layout.ts";

/** Moving an evolved number through memory in a stage takes about as long as this much arithmetic. */
const FLOPS_PER_NUMBER = 130;

/** The even division is kept if no rank then has more than this multiple of the mean cost. */
const TOLERATED = 1.01;

function costOf(scheme: CellScheme): number {
  const kernel = cellKernel(scheme);
  const evolved = kernel.tables.filter(({ role }) => role === "evolved").map(({ arrays, size }) => arrays * size);
  return FLOPS_PER_NUMBER * sum(evolved) + flopsIn(record(kernel), ["recover", WALL_GEOMETRY, "update"]);
}

/** The rank's own cells. A hidden cell goes with the user's cell that it continues, and adds to the cost of that. */
export function weighedCells({ topology, hidden, assembly }: Layout): Weighed {
  const { mesh } = topology;
  const byGroup = mesh.groups.map(({ count }) => new Float64Array(count));
  for (const { group, scheme, members } of assembly.classes) {
    const cost = costOf(scheme);
    const parents = hidden?.groups[group - mesh.groups.length]?.parents;
    for (const cell of members) byGroup[parents?.[cell].group ?? group][parents?.[cell].cell ?? cell] += cost;
  }
  const centres: number[] = [];
  const costs: number[] = [];
  byGroup.forEach((own, group) =>
    own.forEach((cost, cell) => {
      if (!topology.owns({ group, cell })) return;
      centres.push(...cellCentre(mesh, group, cell));
      costs.push(cost);
    })
  );
  return { centres: Float64Array.from(centres), costs };
}

/** An equal share of each group for every rank, at equal costs. */
function evenShare({ rank, count: ranks }: Ranks, outline: MeshOutline): Weighed {
  const centres: number[] = [];
  const costs: number[] = [];
  outline.groups.forEach(({ count }, group) => {
    for (let cell = Math.floor(count * rank / ranks); cell < Math.floor(count * (rank + 1) / ranks); cell++) {
      centres.push(...centreOf(outline, group, cell));
      costs.push(1);
    }
  });
  return { centres: Float64Array.from(centres), costs };
}

/** The function from a centre to its owner that balances the costs, unless they are balanced already. */
function betterOwners(ranks: Ranks, layout: Layout): ((centre: Point) => number) | undefined {
  const cells = weighedCells(layout);
  const cost = sum(Array.from(cells.costs));
  const mean = countOverRanks(ranks, cost) / ranks.count;
  if (largestOverRanks(ranks, [cost]) <= TOLERATED * mean) return undefined;
  return bisect(ranks, layout.topology.dimension, cells);
}

/** What is to be divided. */
export interface Division {
  readonly ranks: Ranks;
  readonly dimension: number;
  readonly outline: MeshOutline;
  /** The mesh itself, if a plugin needs all of it on every rank. */
  readonly whole?: MeshData;
  /** Whether one needs the cells along the whole boundary. */
  readonly needsBoundary: boolean;
  /** The nodes whose cells the motion needs on every rank, beside those along the boundary. */
  readonly neededNodes?: (node: number) => boolean;
}

/** Lays out this rank's part of the problem. */
export async function divide(
  { ranks, dimension, outline, whole, needsBoundary, neededNodes }: Division,
  layOut: (mesh: MeshPart) => Promise<Layout>,
): Promise<Layout> {
  const evenly = bisect(ranks, dimension, evenShare(ranks, outline));
  if (!whole) {
    const boundary = needsBoundary || neededNodes
      ? gatherBoundaryCells(extractPart(outline, evenly, ranks), dimension)
      : undefined;
    if (neededNodes) addCellsAt(neededNodes, outline, boundary!);
    const layout = await layOut(extractPart(outline, evenly, ranks, boundary));
    const ownerAt = betterOwners(ranks, layout);
    return ownerAt ? layOut(extractPart(outline, ownerAt, ranks, boundary)) : layout;
  }
  const counts = whole.groups.map(({ count }) => count);
  const owners = counts.map((count) => new Int32Array(count));
  const assign = (ownerAt: (centre: Point) => number) =>
    owners.forEach((own, group) => own.forEach((_, cell) => own[cell] = ownerAt(centreOf(outline, group, cell))));
  assign(evenly);
  const layout = await layOut({ data: whole, part: partWith(ranks, counts, owners) });
  // The layout of a whole mesh holds for any owners, so these can still change.
  assign(betterOwners(ranks, layout) ?? evenly);
  return layout;
}
