/** Which faces meet. Faces are numbered by group, then cell, then their place in the cell. */
import { sum, times } from "../basics/lists.ts";
import { formatNumbers } from "../basics/options.ts";
import { referenceCells } from "../basics/shapes.ts";
import type { MeshData } from "../slots/mesh.ts";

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
  /** Faces in linked lists, by their lowest corner. */
  readonly #head: Int32Array;
  readonly #next: Int32Array;
  /** A hash of each face's corners, which spares most comparisons of the corners themselves. */
  readonly #hashes: Int32Array;

  constructor(readonly mesh: MeshData, readonly dimension: number) {
    const counts = mesh.groups.map(({ shape, count }) => count * referenceCells[shape].faces.length);
    this.#firstFace = counts.map((_, g) => sum(counts.slice(0, g)));
    this.#firstCell = counts.map((_, g) => sum(mesh.groups.slice(0, g).map(({ count }) => count)));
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
    for (const id of this.outerFaces()) {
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
    this.partner[this.partner[id]] = -1;
    this.partner[id] = -1;
  }

  /** Whether a face lies on either side of a periodic direction. */
  isPeriodic(id: number): boolean {
    return this.periodic.has(id) || this.periodic.has(this.partner[id]);
  }

  outerFaces(): number[] {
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

  /** A cell's place in the whole mesh, counted from 0 through all groups. */
  number({ group, cell }: CellId): number {
    return this.#firstCell[group] + cell;
  }

  /** The number that messages give a cell. */
  tag(id: CellId): number {
    return this.mesh.groups[id.group].tags?.[id.cell] ?? this.number(id);
  }

  describe(id: number): string {
    const corners = this.corners(id);
    const d = this.dimension;
    const centre = times(d, (a) => sum(corners.map((node) => this.mesh.coordinates[node * d + a])) / corners.length);
    return `the face of cell ${this.tag(this.locate(id))} at ${formatNumbers(centre)}`;
  }
}

/** It does not depend on the order of the corners. */
function hashOf(corners: readonly number[]): number {
  let hash = 0;
  for (const node of corners) hash = hash + Math.imul(node, node + 0x9e3779b1) | 0;
  return hash;
}
