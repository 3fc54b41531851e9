/** Pairs the faces of cells, and refuses pairs that do not conform. */
import { formatNumbers } from "../../../core/mod.ts";
import { MeshError } from "../shared/mesh_file.ts";
import type { Cells } from "./cells.ts";
import { Conformity } from "./conformity.ts";
import { centreOf, type Face, outwardSign, sidesOf } from "./face.ts";
import { NodeSets } from "./node_sets.ts";

/** +1 or −1, by whether the lowest corner is followed by the lower of its two neighbours around the face. */
function turn(corners: Int32Array, start: number, width: number): number {
  if (width === 1) return 1;
  if (width === 2) return corners[start] < corners[start + 1] ? 1 : -1;
  let lowest = 0;
  for (let k = 1; k < width; k++) if (corners[start + k] < corners[start + lowest]) lowest = k;
  const next = width === 3 ? (lowest + 1) % 3 : NEXT_IN_QUADRILATERAL[lowest];
  const previous = width === 3 ? (lowest + 2) % 3 : 3 - next;
  return corners[start + next] < corners[start + previous] ? 1 : -1;
}

/** A quadrilateral's corners run 0, 1, 3, 2 around it. */
const NEXT_IN_QUADRILATERAL = [1, 3, 0, 2];

/** The corners of every face in turn, and the sense in which they run when seen from outside its cell. */
function listFaces({ groups }: Cells, width: number): { corners: Int32Array; senses: Int8Array } {
  const senses = new Int8Array(groups.reduce((sum, group) => sum + group.count * sidesOf(group).length, 0));
  const corners = new Int32Array(senses.length * width);
  let face = 0;
  for (const group of groups) {
    const { nodes, type } = group;
    const sides = sidesOf(group);
    const signs = sides.map((_, side) => outwardSign(group, side));
    for (let start = 0; start < nodes.length; start += type.points.length) {
      for (let side = 0; side < sides.length; side++) {
        for (let k = 0; k < width; k++) corners[face * width + k] = nodes[start + sides[side][k]];
        senses[face] = signs[side] * turn(corners, face * width, width);
        face++;
      }
    }
  }
  return { corners, senses };
}

/** Follows the links to their end, and shortens them on the way. */
function lowestOfPart(lower: Int32Array, face: number): number {
  while (lower[face] !== face) {
    lower[face] = lower[lower[face]];
    face = lower[face];
  }
  return face;
}

/** The faces of all cells. */
export class Faces {
  /** The faces that have a cell on one side only. */
  readonly outer: Face[] = [];
  /** How many corners each has. It is the same for all faces of a mesh. */
  readonly width: number;
  readonly #cells: Cells;
  readonly #sets: NodeSets;
  readonly #isShared: Uint8Array;
  /** For each face, another of its part with a lower number, or itself. It is filled when first needed. */
  #lower?: Int32Array;

  constructor(cells: Cells) {
    this.#cells = cells;
    this.width = sidesOf(cells.groups[0])[0].length;
    const { corners, senses } = listFaces(cells, this.width);
    this.#sets = new NodeSets(corners, this.width);
    this.#isShared = new Uint8Array(senses.length);
    this.#pairUp();
    this.#checkPairs(senses);
    for (let face = this.#isShared.indexOf(0); face >= 0; face = this.#isShared.indexOf(0, face + 1)) {
      this.outer.push(this.at(face));
    }
  }

  /** The face with a number. */
  at(number: number): Face {
    let place = number;
    for (const group of this.#cells.groups) {
      const sides = sidesOf(group);
      const cell = Math.floor(place / sides.length);
      if (cell < group.count) {
        const side = place % sides.length;
        const start = cell * group.type.points.length;
        return { number, group, cell, side, corners: sides[side].map((k) => group.nodes[start + k]) };
      }
      place -= group.count * sides.length;
    }
    throw new RangeError(`There is no face ${number}`);
  }

  /** The number of the first face with these corners, or −1. */
  find(corners: Int32Array): number {
    return corners.length === this.width ? this.#sets.find(corners, 0) : -1;
  }

  /** Whether a face has a cell on one side only. */
  isOuter(number: number): boolean {
    return this.#isShared[number] === 0;
  }

  /** Whether a path through shared faces leads from one face's cell to the other's. */
  areConnected(a: Face, b: Face): boolean {
    const lower = this.#lower ??= this.#linkParts();
    return lowestOfPart(lower, a.number) === lowestOfPart(lower, b.number);
  }

  #linkParts(): Int32Array {
    const lower = this.#sets.first.slice();
    let face = 0;
    for (const group of this.#cells.groups) {
      const sides = sidesOf(group).length;
      for (let k = 0; k < group.count * sides; k++, face++) {
        const own = lowestOfPart(lower, face);
        const ofCell = lowestOfPart(lower, face - k % sides);
        lower[Math.max(own, ofCell)] = Math.min(own, ofCell);
      }
    }
    return lower;
  }

  #pairUp(): void {
    const { first } = this.#sets;
    for (let face = 0; face < first.length; face++) {
      const other = first[face];
      if (other === face) continue;
      if (this.#isShared[other]) {
        this.#refuse([other, first.indexOf(other, other + 1), face], "at most two cells may share a face");
      }
      this.#isShared[other] = 1;
      this.#isShared[face] = 1;
    }
  }

  #checkPairs(senses: Int8Array): void {
    const { first } = this.#sets;
    const isCurved = this.#cells.groups.some(({ type }) => type.order > 1);
    const curved = isCurved ? new Conformity(this.#cells, first.length) : undefined;
    for (let face = 0; face < first.length; face++) {
      const other = first[face];
      if (other === face) continue;
      if (senses[other] === senses[face]) {
        this.#refuse([other, face], "both lie on the same side of it, so they overlap or one is inverted");
      }
      if (!curved || curved.signatures[other] === curved.signatures[face]) continue;
      if (!curved.haveSameShape(this.at(other), this.at(face))) {
        this.#refuse([other, face], "they share its corners, but their high-order nodes give it different shapes");
      }
    }
  }

  #refuse(numbers: number[], problem: string): never {
    const faces = numbers.map((number) => this.at(number));
    const place = formatNumbers(centreOf(this.#cells, faces[0]));
    const tags = faces.map(({ group, cell }) => group.tags[cell]);
    const elements = `${tags.slice(0, -1).join(", ")} and ${tags.at(-1)}`;
    throw new MeshError(`the face of elements ${elements} at ${place} is non-conforming: ${problem}`);
  }
}
