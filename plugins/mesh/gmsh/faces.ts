/** Pairs the faces of cells, and checks that the two sides of each conform. */
import { formatNumbers, type Point, referenceCells } from "../../../core/mod.ts";
import { mean } from "../../points.ts";
import { CellMap } from "./cell_map.ts";
import { type Cells, type Group, nodePosition } from "./cells.ts";
import { MeshFileError } from "./contents.ts";
import { firstAlike, scramble } from "./first_alike.ts";

/** One face of one cell. */
export interface Face {
  readonly group: Group;
  readonly cell: number;
  /** Its number in the reference cell. */
  readonly side: number;
  /** The node numbers of its corners. */
  readonly corners: readonly number[];
}

/** What the checks need of each group. */
interface Tools {
  readonly map: CellMap;
  /** For each side, which of a cell's nodes lie on it. */
  readonly onSide: readonly (readonly number[])[];
}

function toolsOf(cells: Cells, group: Group): Tools {
  const { faces, cornerWeights } = referenceCells[group.type.shape];
  const weights = group.type.points.map(cornerWeights);
  const onSide = faces.map((corners) =>
    [...weights.keys()].filter((k) => corners.reduce((sum, corner) => sum + weights[k][corner], 0) > 1 - 1e-9)
  );
  return { map: new CellMap(cells, group), onSide };
}

function sidesOf(group: Group): readonly (readonly number[])[] {
  return referenceCells[group.type.shape].faces;
}

function nodeOf({ type, nodes }: Group, cell: number, k: number): number {
  return nodes[cell * type.points.length + k];
}

/** Faces are counted by group, then cell, then side. */
function faceAt({ groups }: Cells, index: number): Face {
  let g = 0;
  for (; index >= groups[g].count * sidesOf(groups[g]).length; g++) {
    index -= groups[g].count * sidesOf(groups[g]).length;
  }
  const [group, sides] = [groups[g], sidesOf(groups[g])];
  const [cell, side] = [Math.floor(index / sides.length), index % sides.length];
  return { group, cell, side, corners: sides[side].map((k) => nodeOf(group, cell, k)) };
}

/** +1 or −1, by the sense in which a face's corners run when seen from outside. Two neighbours have opposite senses. */
function sense({ group, side, corners }: Face): number {
  const isSimplex = group.type.shape === "triangle" || group.type.shape === "tetrahedron";
  const outward = isSimplex || side === 1 || side === 2 || side === 5 ? 1 : -1;
  if (corners.length < 3) return corners[1] < corners[0] ? -outward : outward;
  const ring = corners.length === 4 ? [corners[0], corners[1], corners[3], corners[2]] : corners;
  const lowest = ring.indexOf(Math.min(...ring));
  return ring[(lowest + 1) % ring.length] < ring.at(lowest - 1)! ? outward : -outward;
}

/** The same for two faces that have the same nodes, and almost never otherwise. */
function signature({ group, cell, side }: Face, { onSide }: Tools): number {
  return onSide[side].reduce((sum, k) => sum + scramble(nodeOf(group, cell, k)), 0);
}

/** The reference point of `other` that belongs to point `r` of the same face in `face`. */
function across(face: Face, other: Face, r: Point): Point {
  const weights = referenceCells[face.group.type.shape].cornerWeights(r);
  const shares = other.corners.map((node) => weights[sidesOf(face.group)[face.side][face.corners.indexOf(node)]]);
  const corners = sidesOf(other.group)[other.side].map((k) => other.group.type.points[k]);
  return r.map((_, a) => corners.reduce((sum, corner, k) => sum + shares[k] * corner[a], 0));
}

/** Whether the nodes of `face` lie where `other` has the same points. */
function liesOn(face: Face, other: Face, cells: Cells, tools: Map<Group, Tools>): boolean {
  const map = tools.get(other.group)!.map.select(other.cell);
  return tools.get(face.group)!.onSide[face.side].every((k) => {
    const there = map.position(across(face, other, face.group.type.points[k]));
    const here = nodePosition(cells, nodeOf(face.group, face.cell, k));
    return here.every((x, a) => Math.abs(x - there[a]) <= 1e-9 * map.size);
  });
}

function faceError(cells: Cells, faces: Face[], problem: string): MeshFileError {
  const place = formatNumbers(mean(faces[0].corners.map((node) => nodePosition(cells, node))));
  const tags = faces.map(({ group, cell }) => group.tags[cell]);
  return new MeshFileError(
    `the face of elements ${tags.slice(0, -1).join(", ")} and ${tags.at(-1)} at ${place} is non-conforming: ${problem}`,
  );
}

function checkPair(cells: Cells, tools: Map<Group, Tools>, a: Face, b: Face): void {
  if (sense(a) === sense(b)) {
    throw faceError(cells, [a, b], "both lie on the same side of it, so they overlap or one is inverted");
  }
  if (signature(a, tools.get(a.group)!) === signature(b, tools.get(b.group)!)) return;
  if (!liesOn(a, b, cells, tools) || !liesOn(b, a, cells, tools)) {
    throw faceError(cells, [a, b], "they share its corners, but their high-order nodes give it different shapes");
  }
}

/** The corners of every face in turn. All faces of a mesh have equally many. */
function allCorners({ groups }: Cells, width: number): Int32Array {
  const corners = new Int32Array(groups.reduce((sum, group) => sum + group.count * sidesOf(group).length * width, 0));
  let next = 0;
  for (const group of groups) {
    const local = sidesOf(group).flat();
    for (let cell = 0; cell < group.count; cell++) for (const k of local) corners[next++] = nodeOf(group, cell, k);
  }
  return corners;
}

/** The faces that have a cell on one side only. */
export function outerFaces(cells: Cells): Face[] {
  const tools = new Map(cells.groups.map((group) => [group, toolsOf(cells, group)]));
  const width = sidesOf(cells.groups[0])[0].length;
  const first = firstAlike(allCorners(cells, width), width);
  const partner = new Int32Array(first.length).fill(-1);
  first.forEach((earlier, index) => {
    if (earlier === index) return;
    if (partner[earlier] >= 0) {
      const faces = [earlier, partner[earlier], index].map((k) => faceAt(cells, k));
      throw faceError(cells, faces, "at most two cells may share a face");
    }
    partner[earlier] = index;
    partner[index] = earlier;
  });
  const outer: Face[] = [];
  partner.forEach((other, index) => {
    if (other < 0) outer.push(faceAt(cells, index));
    else if (other > index) checkPair(cells, tools, faceAt(cells, index), faceAt(cells, other));
  });
  return outer;
}
