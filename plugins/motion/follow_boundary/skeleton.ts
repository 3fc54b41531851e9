/** The corners and boundary faces of a mesh. */
import { type CellGroup, type PartialMesh, type Point, referenceCells } from "../../../core/mod.ts";
import { orthonormalize, without } from "./vectors.ts";
import { minus } from "../../shared/points.ts";

/** A face on the outside, or a named one between two cells. */
export interface Face {
  readonly group: number;
  /** Its cell, or the first of its two. */
  readonly cell: number;
  /** Which of the cell's corners it has. */
  readonly side: readonly number[];
  /** Their node numbers. */
  readonly corners: readonly number[];
  /** The boundaries that it belongs to. */
  readonly names: string[];
  /** Whether it lies between two cells. */
  readonly inner: boolean;
}

/** The node numbers of some of a cell's nodes. */
export function nodesOf({ nodes, count }: CellGroup, cell: number, local: readonly number[]): number[] {
  const first = cell * (nodes.length / count);
  return local.map((k) => nodes[first + k]);
}

/** The node numbers of a cell's corners. */
export function cornersOf({ shape, nodes, count }: CellGroup, cell: number): Int32Array {
  const first = cell * (nodes.length / count);
  return nodes.subarray(first, first + referenceCells[shape].corners.length);
}

/** Names a face or an edge, whatever the order of its corners. */
export function keyOf(corners: readonly number[]): string {
  return corners.toSorted((a, b) => a - b).join();
}

/** The corners of each edge of a face in 3D. */
export function edgesOf({ corners }: Face): number[][] {
  const ring = corners.length === 4 ? [corners[0], corners[1], corners[3], corners[2]] : corners;
  return ring.length < 3 ? [] : ring.map((node, k) => [node, ring.at(k - 1)!]);
}

/** The corners of each part of a face's outline: its two ends in 2D, and its edges in 3D. */
export function bordersOf(face: Face): number[][] {
  return face.corners.length === 2 ? face.corners.map((node) => [node]) : edgesOf(face);
}

/** The cells around each node that is a corner. Cells are numbered through all groups in turn. */
class CellsAround {
  /** Where each node's cells begin, and then where the last node's end. */
  readonly starts: Int32Array;
  readonly cells: Int32Array;
  /** Where each cell's corners begin, and then where the last cell's end. */
  readonly cornerStarts: Int32Array;
  readonly corners: Int32Array;

  constructor(groups: readonly CellGroup[], nodeCount: number) {
    const cellCount = groups.reduce((sum, { count }) => sum + count, 0);
    const cornerCount = groups.reduce((sum, { shape, count }) => sum + count * referenceCells[shape].corners.length, 0);
    this.cornerStarts = new Int32Array(cellCount + 1);
    this.corners = new Int32Array(cornerCount);
    let filled = 0;
    let number = 0;
    for (const { shape, count, nodes } of groups) {
      const size = referenceCells[shape].corners.length;
      const stride = nodes.length / count;
      for (let cell = 0; cell < count; cell++) {
        for (let k = 0; k < size; k++) this.corners[filled++] = nodes[cell * stride + k];
        this.cornerStarts[++number] = filled;
      }
    }
    this.starts = new Int32Array(nodeCount + 1);
    for (let k = 0; k < cornerCount; k++) this.starts[this.corners[k] + 1]++;
    for (let node = 0; node < nodeCount; node++) this.starts[node + 1] += this.starts[node];
    const next = this.starts.slice();
    this.cells = new Int32Array(cornerCount);
    for (let cell = 0; cell < cellCount; cell++) {
      for (let k = this.cornerStarts[cell]; k < this.cornerStarts[cell + 1]; k++) {
        this.cells[next[this.corners[k]]++] = cell;
      }
    }
  }

  /** How many cells have all these corners, counted up to two. */
  countSharing(nodes: readonly number[]): number {
    let count = 0;
    for (let k = this.starts[nodes[0]]; k < this.starts[nodes[0] + 1] && count < 2; k++) {
      let shared = 1;
      while (shared < nodes.length && this.#hasCorner(this.cells[k], nodes[shared])) shared++;
      if (shared === nodes.length) count++;
    }
    return count;
  }

  #hasCorner(cell: number, node: number): boolean {
    for (let k = this.cornerStarts[cell]; k < this.cornerStarts[cell + 1]; k++) {
      if (this.corners[k] === node) return true;
    }
    return false;
  }
}

/** A vertex is a corner node together with its periodic images. It goes by the number of one of them. */
export class Skeleton {
  readonly vertexOf: Int32Array;
  readonly faces: readonly Face[];
  /** Orthonormal directions that span the periods. */
  readonly #periods: number[][] = [];
  /** The nodes of each vertex that has more than one. */
  readonly #images = new Map<number, number[]>();
  readonly #around: CellsAround;

  /** Faces between two cells count if they have a name that is not among those `ignored`. */
  constructor(readonly mesh: PartialMesh, readonly dimension: number, ignored: readonly string[]) {
    const { coordinates, groups, periodic = [] } = mesh;
    this.vertexOf = new Int32Array(coordinates.length / dimension).map((_, node) => node);
    for (const images of periodic) {
      this.vertexOf = this.vertexOf.map((vertex) => images.get(vertex) ?? vertex);
      const [[near, far]] = images;
      this.#periods.push([...minus(this.position(far), this.position(near))]);
    }
    orthonormalize(this.#periods, dimension);
    this.vertexOf.forEach((vertex, node) => {
      if (vertex !== node) this.#images.set(vertex, [...this.#images.get(vertex) ?? [vertex], node]);
    });
    this.#around = new CellsAround(groups, this.vertexOf.length);
    this.faces = this.#boundaryFaces(ignored);
  }

  /** Where a node of the mesh is. */
  position(node: number): Point {
    const x = [];
    for (let a = 0; a < this.dimension; a++) x.push(this.mesh.coordinates[node * this.dimension + a]);
    return x;
  }

  /** The part of a position that all its periodic images share. */
  acrossPeriods(node: number): Point {
    return without(this.position(node), this.#periods);
  }

  /** A node and its periodic images. */
  imagesOf(node: number): readonly number[] {
    return this.#images.get(this.vertexOf[node]) ?? [node];
  }

  /** Visits the corners of the cells around a node, some of them several times. */
  eachNeighbour(node: number, visit: (neighbour: number) => void): void {
    const { starts, cells, cornerStarts, corners } = this.#around;
    for (let k = starts[node]; k < starts[node + 1]; k++) {
      for (let i = cornerStarts[cells[k]]; i < cornerStarts[cells[k] + 1]; i++) visit(corners[i]);
    }
  }

  /** The faces that meet at each border. */
  facesByBorder(): { corners: number[]; face: Face }[][] {
    const borders = this.faces.flatMap((face) => bordersOf(face).map((corners) => ({ corners, face })));
    return [...Map.groupBy(borders, ({ corners }) => keyOf(corners.map((node) => this.vertexOf[node]))).values()];
  }

  #boundaryFaces(ignored: readonly string[]): Face[] {
    const { groups, boundaries, periodic = [], isOuter } = this.mesh;
    const isNamed = new Uint8Array(this.vertexOf.length);
    for (const faces of boundaries.values()) for (const corners of faces) for (const node of corners) isNamed[node] = 1;
    const found = new Map<string, Face>();
    groups.forEach((cells, group) => {
      for (let cell = 0; cell < cells.count; cell++) {
        for (const [face, side] of referenceCells[cells.shape].faces.entries()) {
          const corners = nodesOf(cells, cell, side);
          const inner = this.#around.countSharing(corners) > 1;
          if (inner && !corners.every((node) => isNamed[node])) continue;
          if (!inner && isOuter && !isOuter(group, cell, face)) continue;
          const key = keyOf(corners);
          if (!found.has(key)) found.set(key, { group, cell, side, corners, names: [], inner });
        }
      }
    });
    for (const images of periodic) {
      for (const [key, { corners, inner }] of found) {
        if (!inner && found.delete(keyOf(corners.map((node) => images.get(node) ?? -1)))) found.delete(key);
      }
    }
    for (const [name, faces] of boundaries) {
      for (const corners of faces) {
        const face = found.get(keyOf(corners));
        if (face && !(face.inner && ignored.includes(name))) face.names.push(name);
      }
    }
    return [...found.values()].filter(({ inner, names }) => !inner || names.length > 0);
  }
}
