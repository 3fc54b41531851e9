/**
 * What the motion moves: the vertices, each of which is a corner node together with its periodic images. Inside a
 * cell the displacement is interpolated from them, so a curved cell keeps its bend.
 */
import { type MeshData, referenceCells } from "../../../core/mod.ts";
import { sum, times } from "../../../core/unstable.ts";

/** For each node, the one that stands for it and all its periodic images. */
function representatives({ periodic = [] }: MeshData, nodeCount: number): (node: number) => number {
  const parents = new Int32Array(nodeCount).map((_, node) => node);
  const rootOf = (node: number): number => parents[node] === node ? node : rootOf(parents[node]);
  for (const images of periodic) for (const [near, far] of images) parents[rootOf(far)] = rootOf(near);
  return rootOf;
}

/** Cells are numbered through all groups in turn. A field has a vector for each vertex in turn. */
export class Vertices {
  readonly count: number;
  readonly cellCount: number;
  /** The number of each group's first cell. */
  readonly firstCells: readonly number[];
  /** Where each cell's corners begin in `corners`, and then where the last cell's end. */
  readonly starts: Int32Array;
  /** The vertex at each corner of each cell. */
  readonly corners: Int32Array;

  constructor(readonly mesh: MeshData, readonly dimension: number) {
    const { groups, coordinates } = mesh;
    const rootOf = representatives(mesh, coordinates.length / dimension);
    const numbers = new Map<number, number>();
    const corners: number[] = [];
    const starts = [0];
    for (const { shape, count, nodes } of groups) {
      for (let first = 0; first < nodes.length; first += nodes.length / count) {
        for (const corner of referenceCells[shape].corners.keys()) {
          const root = rootOf(nodes[first + corner]);
          if (!numbers.has(root)) numbers.set(root, numbers.size);
          corners.push(numbers.get(root)!);
        }
        starts.push(corners.length);
      }
    }
    this.count = numbers.size;
    this.cellCount = starts.length - 1;
    this.firstCells = groups.map((_, group) => sum(groups.slice(0, group).map(({ count }) => count)));
    this.starts = Int32Array.from(starts);
    this.corners = Int32Array.from(corners);
  }

  /** The length of a field. */
  get size(): number {
    return this.count * this.dimension;
  }

  /** The vertices of a cell. */
  of(cell: number): Int32Array {
    return this.corners.subarray(this.starts[cell], this.starts[cell + 1]);
  }

  /** The cells that have a vertex in common with some others, and those themselves. */
  cellsAround(cells: readonly number[]): number[] {
    const touched = new Set(cells.flatMap((cell) => [...this.of(cell)]));
    return times(this.cellCount, (cell) => cell).filter((cell) => this.of(cell).some((vertex) => touched.has(vertex)));
  }
}
