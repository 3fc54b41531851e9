/** Which faces meet. Faces are numbered by group, then cell, then their place in the cell. */
import { placeIn, sum, times } from "../basics/lists.ts";
import { formatNumbers } from "../basics/options.ts";
import { referenceCells } from "../basics/shapes.ts";
import type { PartialMesh } from "../slots/mesh.ts";
import { allOf, type Part } from "./part.ts";

/** A cell, by its group and its place there in the mesh's own order. */
export interface CellId {
  /** Its group. */
  readonly group: number;
  /** Its place in the group. */
  readonly cell: number;
}

export interface FaceId extends CellId {
  readonly face: number;
}

export class Topology {
  /** The face that each face meets, or −1 on a boundary. */
  readonly partner: Int32Array;
  /** For each face on the near side of a periodic direction, that direction's map of nodes. */
  readonly periodic: Map<number, ReadonlyMap<number, number>> = new Map();
  readonly #firstFace: number[];
  readonly #firstCell: number[];
  /** The same in the whole mesh. */
  readonly #firstWholeFace: number[];
  readonly #firstWholeCell: number[];
  /** Faces in linked lists, by their lowest corner. */
  readonly #head: Int32Array;
  readonly #next: Int32Array;
  /** A hash of each face's corners, which spares most comparisons of the corners themselves. */
  readonly #hashes: Int32Array;
  /** In a part with the whole boundary, the faces that `cut` has made outer ones. */
  readonly #cuts = new Set<number>();

  constructor(readonly mesh: PartialMesh, readonly dimension: number, readonly part: Part = allOf(mesh)) {
    const perCell = mesh.groups.map(({ shape }) => referenceCells[shape].faces.length);
    const counts = mesh.groups.map(({ count }, group) => count * perCell[group]);
    this.#firstFace = startsOf(counts);
    this.#firstCell = startsOf(mesh.groups.map(({ count }) => count));
    this.#firstWholeFace = startsOf(part.counts.map((count, group) => count * perCell[group]));
    this.#firstWholeCell = startsOf(part.counts);
    this.partner = new Int32Array(sum(counts)).fill(-1);
    this.#next = new Int32Array(sum(counts));
    this.#hashes = new Int32Array(sum(counts));
    this.#head = new Int32Array(mesh.coordinates.length / dimension).fill(-1);
    for (let id = 0; id < this.partner.length; id++) {
      const corners = this.corners(id);
      const other = this.find(corners);
      if (other >= 0) {
        this.#join(id, other);
        continue;
      }
      const lowest = Math.min(...corners);
      this.#hashes[id] = hashOf(corners);
      this.#next[id] = this.#head[lowest];
      this.#head[lowest] = id;
    }
    for (const images of mesh.periodic ?? []) this.#joinPeriodic(images);
  }

  #joinPeriodic(images: ReadonlyMap<number, number>): void {
    for (const id of this.#unmatchedFaces()) {
      const corners = this.corners(id);
      if (!corners.every((node) => images.has(node))) continue;
      const other = this.find(corners.map((node) => images.get(node)!));
      if (other < 0) continue;
      this.#join(id, other);
      this.periodic.set(id, images);
    }
  }

  #join(a: number, b: number): void {
    if (this.partner[b] >= 0) throw new Error(`More than two cells share ${this.describe(b)}`);
    this.partner[a] = b;
    this.partner[b] = a;
  }

  /** Makes both sides of a face between two cells outer faces. */
  cut(id: number): void {
    for (const side of [id, this.partner[id]]) {
      this.partner[side] = -1;
      if (this.mesh.isOuter) this.#cuts.add(side);
    }
  }

  /** Whether a face lies on either side of a periodic direction. */
  isPeriodic(id: number): boolean {
    return this.periodic.has(id) || this.periodic.has(this.partner[id]);
  }

  /** A part may lack what other ranks' cells meet. Unless it has the whole boundary, it so gives its own faces alone. */
  outerFaces(): number[] {
    return this.#unmatchedFaces().filter((id) => {
      if (this.isWhole || this.#cuts.has(id)) return true;
      const side = this.locate(id);
      return this.mesh.isOuter?.(side.group, side.cell, side.face) ?? this.owns(side);
    });
  }

  #unmatchedFaces(): number[] {
    const faces: number[] = [];
    this.partner.forEach((other, id) => other < 0 && faces.push(id));
    return faces;
  }

  locate(id: number): FaceId {
    let group = this.#firstFace.length - 1;
    while (this.#firstFace[group] > id) group--;
    const local = id - this.#firstFace[group];
    const { length } = referenceCells[this.mesh.groups[group].shape].faces;
    return { group, cell: Math.floor(local / length), face: local % length };
  }

  /** The numbers of a cell's faces. */
  facesOf({ group, cell }: CellId): number[] {
    const { length } = referenceCells[this.mesh.groups[group].shape].faces;
    return times(length, (face) => this.#firstFace[group] + cell * length + face);
  }

  /** The cells across a cell's faces. */
  neighbours(cell: CellId): CellId[] {
    return this.facesOf(cell).map((id) => this.partner[id]).filter((id) => id >= 0).map((id) => this.locate(id));
  }

  corners(id: number): number[] {
    const { group, cell, face } = this.locate(id);
    const { shape, nodes, count } = this.mesh.groups[group];
    const first = cell * (nodes.length / count);
    return referenceCells[shape].faces[face].map((corner) => nodes[first + corner]);
  }

  /** A face with these corners, or −1. */
  find(corners: readonly number[]): number {
    const hash = hashOf(corners);
    for (let id = this.#head[Math.min(...corners)] ?? -1; id >= 0; id = this.#next[id]) {
      if (this.#hashes[id] !== hash) continue;
      const own = this.corners(id);
      if (own.length === corners.length && own.every((node) => corners.includes(node))) return id;
    }
    return -1;
  }

  /** The names of the boundaries that a face lies on. It searches them all, so it is for messages. */
  namesOf(id: number): string[] {
    const first = this.find(this.corners(id));
    return [...this.mesh.boundaries].filter(([, faces]) => faces.some((corners) => this.find(corners) === first))
      .map(([name]) => name);
  }

  /** A cell's place in this mesh, counted from 0 through all groups. */
  number({ group, cell }: CellId): number {
    return this.#firstCell[group] + cell;
  }

  /** Whether this is the whole mesh, and not one rank's part of it. */
  get isWhole(): boolean {
    return !this.part.places;
  }

  /** The rank that computes a cell. */
  ownerOf({ group, cell }: CellId): number {
    return this.part.ownerOf(group, cell);
  }

  /** Whether this rank does. */
  owns(id: CellId): boolean {
    return this.ownerOf(id) === this.part.ranks.rank;
  }

  /** A cell's place in its group of the whole mesh. Every rank has all of any further group, such as hidden cells. */
  wholeCell({ group, cell }: CellId): number {
    return this.part.places?.cells[group]?.[cell] ?? cell;
  }

  /** A cell's place in the whole mesh, counted from 0 through all groups. */
  wholeNumber(id: CellId): number {
    return this.#firstWholeCell[id.group] + this.wholeCell(id);
  }

  /** The cell with that place, if this mesh has it. */
  cellNumbered(wholeNumber: number): CellId | undefined {
    const group = this.#firstWholeCell.findLastIndex((first) => first <= wholeNumber);
    const place = wholeNumber - this.#firstWholeCell[group];
    const cell = this.part.places ? placeIn(this.part.places.cells[group], place) : place;
    return cell < 0 ? undefined : { group, cell };
  }

  /** A face's number in the whole mesh. */
  wholeFace(id: number): number {
    const side = this.locate(id);
    const { length } = referenceCells[this.mesh.groups[side.group].shape].faces;
    return this.#firstWholeFace[side.group] + this.wholeCell(side) * length + side.face;
  }

  /** A node's number in the whole mesh. */
  wholeNode(node: number): number {
    return this.part.places?.nodes[node] ?? node;
  }

  /** The number that messages give a cell. */
  tag(id: CellId): number {
    return this.mesh.groups[id.group].tags?.[id.cell] ?? this.wholeNumber(id);
  }

  describe(id: number): string {
    const corners = this.corners(id);
    const d = this.dimension;
    const centre = times(d, (a) => sum(corners.map((node) => this.mesh.coordinates[node * d + a])) / corners.length);
    return `the face of cell ${this.tag(this.locate(id))} at ${formatNumbers(centre)}`;
  }
}

/** Where each of some runs starts, if they follow one another. */
function startsOf(lengths: readonly number[]): number[] {
  return lengths.map((_, k) => sum(lengths.slice(0, k)));
}

/** It does not depend on the order of the corners. */
function hashOf(corners: readonly number[]): number {
  let hash = 0;
  for (const node of corners) hash = hash + Math.imul(node, node + 0x9e3779b1) | 0;
  return hash;
}
