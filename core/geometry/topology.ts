/** Which faces meet. Faces are numbered by group, then cell, then their place in the cell. */
import { LANES, type Storage } from "../engine/storage.ts";
import { dot, memoized, sum, times } from "../lists.ts";
import { formatNumbers } from "../options.ts";
import { type Point, referenceCells } from "../shapes.ts";
import type { MeshData } from "../slots/mesh.ts";

/** A cell, by its group and its place there. */
export interface CellId {
  readonly group: number;
  readonly cell: number;
}

export interface FaceId extends CellId {
  readonly face: number;
}

export class Topology {
  /** The face that each face meets, or −1 on a boundary. */
  readonly partner: Int32Array;
  /** For each face on the near side of a periodic direction, that direction's map of nodes. */
  readonly periodic = new Map<number, ReadonlyMap<number, number>>();
  readonly #firstFace: number[];
  /** Faces in linked lists, by their lowest corner. */
  readonly #head: Int32Array;
  readonly #next: Int32Array;

  constructor(readonly mesh: MeshData, readonly dimension: number) {
    const counts = mesh.groups.map(({ shape, count }) => count * referenceCells[shape].faces.length);
    this.#firstFace = counts.map((_, g) => sum(counts.slice(0, g)));
    this.partner = new Int32Array(sum(counts)).fill(-1);
    this.#next = new Int32Array(sum(counts));
    this.#head = new Int32Array(mesh.coordinates.length / dimension).fill(-1);
    for (let id = 0; id < this.partner.length; id++) {
      const corners = this.corners(id), other = this.find(corners), lowest = Math.min(...corners);
      if (other >= 0) this.#join(id, other);
      else [this.#next[id], this.#head[lowest]] = [this.#head[lowest], id];
    }
    for (const images of mesh.periodic ?? []) {
      for (const id of this.outerFaces()) {
        const corners = this.corners(id);
        const other = corners.every((node) => images.has(node))
          ? this.find(corners.map((node) => images.get(node)!))
          : -1;
        if (other < 0) continue;
        this.#join(id, other);
        this.periodic.set(id, images);
      }
    }
  }

  #join(a: number, b: number): void {
    if (this.partner[b] >= 0) throw new Error(`More than two cells share ${this.describe(b)}`);
    [this.partner[a], this.partner[b]] = [b, a];
  }

  outerFaces(): number[] {
    const faces: number[] = [];
    this.partner.forEach((other, id) => other < 0 && faces.push(id));
    return faces;
  }

  locate(id: number): FaceId {
    const group = this.#firstFace.findLastIndex((first) => first <= id), local = id - this.#firstFace[group];
    const { length } = referenceCells[this.mesh.groups[group].shape].faces;
    return { group, cell: Math.floor(local / length), face: local % length };
  }

  /** The cells across a cell's faces. */
  neighbours({ group, cell }: CellId): CellId[] {
    const { length } = referenceCells[this.mesh.groups[group].shape].faces,
      first = this.#firstFace[group] + cell * length;
    return [...this.partner.subarray(first, first + length)].filter((id) => id >= 0).map((id) => this.locate(id));
  }

  corners(id: number): number[] {
    const { group, cell, face } = this.locate(id), { shape, nodes, count } = this.mesh.groups[group];
    return referenceCells[shape].faces[face].map((corner) => nodes[cell * (nodes.length / count) + corner]);
  }

  /** A face with these corners, or −1. */
  find(corners: readonly number[]): number {
    for (let id = this.#head[Math.min(...corners)] ?? -1; id >= 0; id = this.#next[id]) {
      const own = this.corners(id);
      if (own.length === corners.length && own.every((node) => corners.includes(node))) return id;
    }
    return -1;
  }

  /** The number that messages give a cell. */
  tag({ group, cell }: CellId): number {
    const { groups } = this.mesh;
    return groups[group].tags?.[cell] ?? cell + sum(groups.slice(0, group).map(({ count }) => count));
  }

  describe(id: number): string {
    const corners = this.corners(id), d = this.dimension;
    const centre = times(d, (a) => sum(corners.map((node) => this.mesh.coordinates[node * d + a])) / corners.length);
    return `the face of cell ${this.tag(this.locate(id))} at ${formatNumbers(centre)}`;
  }
}

/** Where the first field at a cell's face point is in `Storage.traces`. */
export function tracePlace({ groups, traces }: Storage, { group, cell }: CellId, point: number): number {
  const table = groups[group].traces;
  return (table.data.byteOffset - traces.byteOffset) / 8 + table.index(cell) + point * LANES;
}

/** Fills each group's `neighbours`. */
export function linkFacePoints(topology: Topology, storage: Storage): void {
  const { groups } = storage;
  /** A face's points, sorted by their weights on its corners in the given order. Two sides then list them alike. */
  const sorted = memoized((key: string) => {
    const [group, face, ...order] = key.split(",").map(Number), { element } = groups[group];
    const { cornerWeights, faces } = referenceCells[element.shape], { set, places } = element.faces[face];
    const rank = (r: Point) => dot(order.map((k) => cornerWeights(r)[faces[face][k]]), [0, 1, Math.PI, Math.E ** 2]);
    return places.map((i) => [rank(set.points[i].r), set.offset + i]).sort((a, b) => a[0] - b[0]).map(([, i]) => i);
  });
  const link = (from: FaceId, own: readonly number[], to: FaceId, theirs: readonly number[]) => {
    const table = groups[from.group].neighbours;
    own.forEach((point, k) => table.data[table.index(from.cell) + point * LANES] = tracePlace(storage, to, theirs[k]));
  };

  groups.forEach(({ neighbours }, group) => {
    for (let cell = 0; cell * neighbours.size < neighbours.data.length; cell++) {
      for (let i = 0; i < neighbours.size; i++) {
        neighbours.data[neighbours.index(cell) + i * LANES] = tracePlace(storage, { group, cell }, i);
      }
    }
  });
  topology.partner.forEach((other, id) => {
    const images = topology.periodic.get(id);
    if (!images && (other < id || topology.periodic.has(other))) return;
    const [a, b] = [topology.locate(id), topology.locate(other)],
      corners = topology.corners(id),
      far = topology.corners(other);
    const own = sorted([a.group, a.face, ...corners.keys()].join());
    const theirs = sorted([b.group, b.face, ...corners.map((node) => far.indexOf(images?.get(node) ?? node))].join());
    link(a, own, b, theirs);
    link(b, theirs, a, own);
  });
}
