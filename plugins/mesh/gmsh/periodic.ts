/** Joins the sides that `$Periodic` links, and no other face. */
import { formatNumbers, type Point } from "../../../core/mod.ts";
import { MeshError } from "../shared/mesh_file.ts";
import { between, dot } from "../../shared/points.ts";
import { type Cells, nodePosition } from "./cells.ts";
import type { Contents, Entity, PeriodicLink } from "./contents.ts";
import { DROPPED_LINKS, droppedLinkWarnings } from "./dropped_links.ts";
import { areaVector, centreOf, type Face } from "./face.ts";
import type { Faces } from "./faces.ts";
import type { Facet } from "./facets.ts";
import { nodeMaps } from "./node_maps.ts";
import { type FacePair, isSameShift, Translations } from "./translations.ts";

/** The result of joining. */
export interface JoinedSides {
  /** The numbers of the faces that are no boundary any more. */
  readonly joined: ReadonlySet<number>;
  /** The far node that matches each near one, for `MeshData.periodic`. */
  readonly maps: Map<number, number>[];
}

/** What is known of the mesh while its links are read. */
interface Known {
  readonly contents: Contents;
  readonly cells: Cells;
  /** The entity of each face that the file has an element for. */
  readonly entityOfFace: ReadonlyMap<number, number>;
}

/** A translation that carries one side of the domain to another. */
interface Direction {
  readonly period: Point;
  /** All pairs of faces that differ by it. */
  readonly candidates: readonly FacePair[];
  /** Those of them that a link joins. */
  readonly linked: Set<FacePair>;
}

/** A link's pairs of nodes, by their new numbers, as far as the cells use them. */
function nodePairs({ contents, cells }: Known, link: PeriodicLink): number[][] {
  const pairs = link.pairs.map((tags) => tags.map((tag) => cells.renumbered[contents.nodeOfTag[tag]]));
  return pairs.filter((nodes) => nodes.every((node) => node >= 0));
}

/** The translation from a link's original to its copy, if the file tells it. */
function shiftOf(known: Known, link: PeriodicLink): Point | undefined {
  const { cells } = known;
  const { affine } = link;
  const shifts = nodePairs(known, link)
    .map(([copy, original]) => between(nodePosition(cells, original), nodePosition(cells, copy)));
  if (shifts.length === 0 && (affine.length !== 16 || link.pairs.length > 0)) return undefined;
  const keepsAxis = (row: number) => cells.axes.every((a) => Math.abs(affine[4 * row + a] - Number(row === a)) < 1e-6);
  if (shifts.length > 0 ? shifts.every((shift) => isSameShift(shift, shifts[0])) : cells.axes.every(keepsAxis)) {
    return shifts[0] ?? cells.axes.map((axis) => affine[4 * axis + 3]);
  }
  throw new MeshError(
    `$Periodic links entity ${link.copy} of dimension ${link.dimension} by a rotation or a reflection. ` +
      "Only sides that differ by a translation can be joined",
  );
}

/** The nodes that are known to lie on a link's copy or its rim. */
function nodesOfCopy(known: Known, link: PeriodicLink): Set<number> {
  const nodes = new Set(nodePairs(known, link).map(([copy]) => copy));
  function add(entity: Entity): void {
    for (const { start, end } of entity.nodes) {
      for (const node of known.cells.renumbered.subarray(start, end)) if (node >= 0) nodes.add(node);
    }
    entity.rim.forEach(add);
  }
  add(known.contents.entity(link.dimension, link.copy));
  return nodes;
}

/** Of some pairs, whose far face is on the copy's side, the test for those that a link means. */
function linkTest(known: Known, link: PeriodicLink, pairs: readonly FacePair[]): (pair: FacePair) => boolean {
  const entityOf = (face: Face) => known.entityOfFace.get(face.number);
  // The surest sign is an element of either entity, but Gmsh saves those only for a side in a physical group.
  const isOnEntity = ({ near, far }: FacePair) => entityOf(far) === link.copy || entityOf(near) === link.original;
  if (pairs.some(isOnEntity)) return isOnEntity;

  const nodes = nodesOfCopy(known, link);
  const isBlind = nodes.size === 0;
  // Old versions leave a side's rim to the links of its curves and points.
  const rims = known.contents.links.filter(({ dimension }) => dimension < link.dimension);
  const rimNodes = rims.flatMap((rim) => nodePairs(known, rim).flat());
  if (!rimNodes.some((node) => nodes.has(node))) rimNodes.forEach((node) => nodes.add(node));
  const isOnNodes = ({ far }: FacePair) => isBlind || far.corners.every((node) => nodes.has(node));

  // A small wall may have all its corners on the side's rim, but its element is then of another entity.
  const isUnclaimed = (pair: FacePair) => entityOf(pair.near) === undefined && entityOf(pair.far) === undefined;
  const isOnNodesAlone = (pair: FacePair) => isOnNodes(pair) && isUnclaimed(pair);
  // If every face is claimed, the elements do not bear the links' entities, as in a partitioned file of format 2.
  return isBlind || pairs.some(isOnNodesAlone) ? isOnNodesAlone : isOnNodes;
}

/** Warns if some of the `open` faces are on a link's copy. */
function warnOfUnmatched(known: Known, link: PeriodicLink, shift: Point | undefined, open: readonly Face[]): void {
  const { cells, contents, entityOfFace } = known;
  const nodes = nodesOfCopy(known, link);
  const unmatched = open.filter((face) => {
    if (entityOfFace.has(face.number)) return entityOfFace.get(face.number) === link.copy;
    if (!face.corners.every((node) => nodes.has(node))) return false;
    // A face of an adjoining wall may have all its corners on the rim of a curved side.
    const area = areaVector(cells, face);
    return !shift || Math.abs(dot(area, shift)) > 1e-6 * Math.hypot(...area) * Math.hypot(...shift);
  });
  if (unmatched.length === 0) return;
  contents.warnings.push(
    `The Gmsh file links entity ${link.copy} to entity ${link.original} as periodic, but ${unmatched.length} of its ` +
      `faces, the first at ${formatNumbers(centreOf(cells, unmatched[0]))}, match no face on the other side. They ` +
      "stay boundaries. Mesh the two sides alike, with a Periodic statement that gives the translation",
  );
}

/** Adds a link's pairs of faces to the direction that has its translation, forwards or backwards. */
function addLink(known: Known, link: PeriodicLink, shift: Point, { period, candidates, linked }: Direction): void {
  const isForward = isSameShift(shift, period);
  const towardsCopy = isForward ? candidates : candidates.map((pair) => ({ ...pair, near: pair.far, far: pair.near }));
  const isMeant = linkTest(known, link, towardsCopy);
  towardsCopy.forEach((pair, k) => isMeant(pair) && linked.add(candidates[k]));
}

/** Pairs the faces of linked sides, and warns of sides that stay open though they look periodic. */
export function joinPeriodicSides(
  contents: Contents,
  cells: Cells,
  faces: Faces,
  facets: readonly Facet[],
): JoinedSides {
  const known = { contents, cells, entityOfFace: new Map(facets.map(({ face, labels }) => [face, labels.entity])) };
  const translations = new Translations(cells, faces.outer);
  const links = contents.links.filter(({ dimension }) => dimension === cells.dimension - 1);
  const shifts = links.map((link) => shiftOf(known, link));
  const directions: Direction[] = [];
  shifts.forEach((shift, k) => {
    if (!shift) return;
    const back = shift.map((x) => -x);
    let direction = directions.find(({ period }) => isSameShift(shift, period) || isSameShift(back, period));
    if (!direction) {
      direction = { period: shift, candidates: translations.pairs(faces.outer, shift), linked: new Set() };
      directions.push(direction);
    }
    addLink(known, links[k], shift, direction);
  });

  const pairs = directions.flatMap(({ linked }) => [...linked]);
  if (pairs.length === 0) {
    const hint = contents.version < 4 ? `. ${DROPPED_LINKS}` : "";
    throw new MeshError(`"periodic" is set, but no $Periodic section pairs two matching sides of the mesh${hint}`);
  }
  const joined = new Set(pairs.flatMap(({ near, far }) => [near.number, far.number]));
  const open = faces.outer.filter(({ number }) => !joined.has(number));
  links.forEach((link, k) => warnOfUnmatched(known, link, shifts[k], open));
  if (contents.version < 4) {
    const isSaved = (face: Face) => known.entityOfFace.has(face.number);
    contents.warnings.push(...droppedLinkWarnings(cells, faces.outer, open, isSaved));
  }
  return { joined, maps: directions.flatMap(({ candidates, linked }) => nodeMaps(candidates, linked)) };
}
