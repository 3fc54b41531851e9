/** The corners and outer faces of a mesh. */
import { type CellGroup, type MeshNodes, type Point, referenceCells } from "../../../core/mod.ts";
import { minus, orthonormalize, without } from "./vectors.ts";

/** A face on the boundary. */
export interface Face {
  readonly group: number;
  readonly cell: number;
  /** Which of the cell's corners it has. */
  readonly side: readonly number[];
  /** Their node numbers. */
  readonly corners: readonly number[];
  /** The boundaries that it belongs to. */
  readonly names: string[];
}

/** The node numbers of some of a cell's nodes. */
export function nodesOf({ nodes, count }: CellGroup, cell: number, local: readonly number[]): number[] {
  return local.map((k) => nodes[cell * (nodes.length / count) + k]);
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

/** A vertex is a corner node together with its periodic images. It goes by the number of one of them. */
export class Skeleton {
  readonly vertexOf: Int32Array;
  readonly faces: readonly Face[];
  /** Orthonormal directions that span the periods. */
  readonly #periods: number[][] = [];
  /** Where each group begins in the arrays of all nodes. */
  readonly #starts = [0];

  constructor(readonly nodes: MeshNodes, readonly dimension: number) {
    const { coordinates, groups, periodic = [] } = nodes.mesh;
    this.vertexOf = new Int32Array(coordinates.length / dimension).map((_, node) => node);
    for (const images of periodic) {
      this.vertexOf = this.vertexOf.map((vertex) => images.get(vertex) ?? vertex);
      const [[near, far]] = images;
      this.#periods.push([...minus(this.position(far), this.position(near))]);
    }
    orthonormalize(this.#periods, dimension);
    groups.forEach(({ count }, g) =>
      this.#starts.push(this.#starts[g] + count * nodes.reference[g].length * dimension)
    );
    this.faces = this.#outerFaces();
  }

  /** Where a node of the mesh is. */
  position(node: number): Point {
    const x = [];
    for (let a = 0; a < this.dimension; a++) x.push(this.nodes.mesh.coordinates[node * this.dimension + a]);
    return x;
  }

  /** The part of a position that all its periodic images share. */
  acrossPeriods(node: number): Point {
    return without(this.position(node), this.#periods);
  }

  /** Where a cell begins in the arrays of all nodes. */
  start(group: number, cell: number): number {
    return this.#starts[group] + cell * this.nodes.reference[group].length * this.dimension;
  }

  #outerFaces(): Face[] {
    const { groups, boundaries, periodic = [] } = this.nodes.mesh;
    const single = new Map<string, Face>();
    groups.forEach((cells, group) => {
      for (let cell = 0; cell < cells.count; cell++) {
        for (const side of referenceCells[cells.shape].faces) {
          const corners = nodesOf(cells, cell, side), key = keyOf(corners);
          if (!single.delete(key)) single.set(key, { group, cell, side, corners, names: [] });
        }
      }
    });
    for (const images of periodic) {
      for (const [key, { corners }] of single) {
        if (single.delete(keyOf(corners.map((node) => images.get(node) ?? -1)))) single.delete(key);
      }
    }
    for (const [name, faces] of boundaries) for (const corners of faces) single.get(keyOf(corners))?.names.push(name);
    return [...single.values()];
  }
}
