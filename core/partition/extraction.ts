/** Builds one rank's part of a mesh: its own cells, and those beside them. */
import { placeIn, sum } from "../basics/lists.ts";
import { type Point, referenceCells } from "../basics/shapes.ts";
import type { MeshPart, Part } from "../geometry/part.ts";
import type { Ranks } from "../ranks/ranks.ts";
import type { CellGroup, MeshOutline, OutlineGroup, PartialMesh } from "../slots/mesh.ts";
import type { BoundaryCells } from "./boundary_cells.ts";
import { centreOf } from "./outline.ts";

/** A node is a corner of one of the rank's cells, or the periodic image of one. */
const OWN = 1;
const IMAGE = 2;

function markCorners(outline: MeshOutline, isOwn: (centre: Point) => boolean): Uint8Array {
  const marks = new Uint8Array(outline.nodeCount);
  outline.groups.forEach(({ shape, count, node }, group) => {
    const corners = referenceCells[shape].corners.length;
    for (let cell = 0; cell < count; cell++) {
      if (!isOwn(centreOf(outline, group, cell))) continue;
      for (let k = 0; k < corners; k++) marks[node(cell, k)] = OWN;
    }
  });
  for (const images of outline.periodic ?? []) {
    for (const [near, far] of images) {
      if (marks[near] === OWN) marks[far] ||= IMAGE;
      if (marks[far] === OWN) marks[near] ||= IMAGE;
    }
  }
  return marks;
}

/** The cells with enough marked corners for a face. Every rank has the first cell too, so that no group is empty. */
function cellsAt(marks: Uint8Array, { shape, count, node }: OutlineGroup, further?: BoundaryCells[number]): Int32Array {
  const { dimension, corners } = referenceCells[shape];
  const cells: number[] = [];
  for (let cell = 0; cell < count; cell++) {
    let marked = 0;
    for (let k = 0; k < corners.length; k++) if (marks[node(cell, k)]) marked++;
    if (marked >= dimension || cell === 0 || further?.has(cell)) cells.push(cell);
  }
  return Int32Array.from(cells);
}

/** Some cells of a group, with the whole mesh's numbers for their nodes. */
function groupOf({ node, nodesPerCell, tags, shape, nodeWeights }: OutlineGroup, cells: Int32Array): CellGroup {
  const nodes = new Int32Array(cells.length * nodesPerCell);
  for (let i = 0; i < nodes.length; i++) nodes[i] = node(cells[Math.floor(i / nodesPerCell)], i % nodesPerCell);
  return { shape, count: cells.length, nodes, nodeWeights, tags: tags && Float64Array.from(cells, (k) => tags[k]) };
}

function distinctNodes(groups: readonly CellGroup[]): Int32Array {
  const all = new Int32Array(sum(groups.map(({ nodes }) => nodes.length)));
  let filled = 0;
  for (const { nodes } of groups) {
    all.set(nodes, filled);
    filled += nodes.length;
  }
  return all.sort().filter((node, i) => node !== all[i - 1]);
}

/** The numbers that some cells of the whole mesh have in the part, as far as they are in it. */
function renumbered({ groups }: MeshOutline, cells: readonly Int32Array[], numbers: ArrayLike<number>): number[] {
  return Array.from(numbers).flatMap((number) => {
    let first = 0;
    for (const [group, { count }] of groups.entries()) {
      if (number < count) return placeIn(cells[group], number) < 0 ? [] : first + placeIn(cells[group], number);
      number -= count;
      first += cells[group].length;
    }
    // A number beyond the mesh stays beyond it, for whoever uses it to refuse.
    return first + number;
  });
}

function mapValues<From, To>(map: ReadonlyMap<string, From>, change: (value: From) => To): Map<string, To> {
  return new Map(map.entries().map(([name, value]) => [name, change(value)]));
}

/**
 * It looks at every cell of the whole mesh, but keeps only a byte for each node while it does. The part also gets the
 * cells along the `boundary`, if they are given.
 */
export function extractPart(
  outline: MeshOutline,
  ownerAt: (centre: Point) => number,
  ranks: Ranks,
  boundary?: BoundaryCells,
): MeshPart {
  const { dimension } = referenceCells[outline.groups[0].shape];
  const marks = markCorners(outline, (centre) => ownerAt(centre) === ranks.rank);
  const cells = outline.groups.map((group, k) => cellsAt(marks, group, boundary?.[k]));
  const groups = outline.groups.map((group, k) => groupOf(group, cells[k]));
  const nodes = distinctNodes(groups);
  const local = (node: number) => placeIn(nodes, node);
  for (const group of groups) group.nodes.forEach((node, i) => group.nodes[i] = local(node));
  const coordinates = new Float64Array(nodes.length * dimension)
    .map((_, i) => outline.coordinate(nodes[Math.floor(i / dimension)], i % dimension));
  const touching = (faces: readonly (readonly number[])[]) =>
    faces.filter((corners) => boundary || corners.every((node) => marks[node] === OWN)).map((corners) =>
      corners.map(local)
    );
  const periodic = outline.periodic?.map((images) =>
    new Map([...images].map(([near, far]) => [local(near), local(far)] as const).filter((pair) => !pair.includes(-1)))
  );
  const regions = outline.regions && mapValues(outline.regions, (numbers) => renumbered(outline, cells, numbers));
  const owners = cells.map((own, group) => own.map((cell) => ownerAt(centreOf(outline, group, cell))));
  const part = partWith(ranks, outline.groups.map(({ count }) => count), owners, { cells, nodes });
  const masks = boundary && cells.map((own, group) => Uint8Array.from(own, (cell) => boundary[group].get(cell) ?? 0));
  const boundaries = mapValues(outline.boundaries, touching);
  return { data: { coordinates, groups, boundaries, periodic, regions, isOuter: masks && outerTest(masks) }, part };
}

/** This is a function of its own so that it keeps nothing else alive. */
function outerTest(masks: readonly Uint8Array[]): PartialMesh["isOuter"] {
  return (group, cell, face) => (masks[group][cell] >> face & 1) === 1;
}

/** This too is a function of its own, so that the part keeps nothing of the whole mesh alive. */
export function partWith(ranks: Ranks, counts: number[], owners: readonly Int32Array[], places?: Part["places"]): Part {
  return { ranks, counts, places, ownerOf: (group, cell) => owners[group][cell] };
}
