/** Where the undeformed mesh puts the nodes of its cells. */
import type { Element } from "../element/element.ts";
import { dot, largest, times } from "../basics/lists.ts";
import { type Point, referenceCells } from "../basics/shapes.ts";
import type { MeshData } from "../slots/mesh.ts";

/** A cell is straight if no node is further from its place than this share of the cell's size, or than round-off. */
const STRAIGHT = 1e-12;

/** The cells of one group. Every array that it returns is valid until the next call. */
export class CellNodes {
  /** The element's nodes on the reference cell. */
  readonly reference: readonly Point[];
  readonly #coordinates: Float64Array;
  readonly #nodes: Int32Array;
  readonly #dimension: number;
  /** The weights of the mesh's own nodes in each value that is asked for. */
  readonly #weights: Record<"nodes" | "affine" | "bends", Float64Array[]>;
  readonly #results: Record<"nodes" | "affine" | "bends", Float64Array[]>;
  readonly #origin: Float64Array;
  /** By axis, the mesh's own nodes of the cell that was last read, from its origin. */
  readonly #offsets: Float64Array[];

  constructor({ coordinates, groups }: MeshData, group: number, { dimension, nodes }: Element) {
    const { shape, count, nodeWeights = referenceCells[shape].cornerWeights } = groups[group];
    this.reference = nodes;
    this.#coordinates = coordinates;
    this.#nodes = groups[group].nodes;
    this.#dimension = dimension;
    this.#origin = new Float64Array(dimension);
    this.#offsets = times(dimension, () => new Float64Array(this.#nodes.length / count));

    // The linear map through the first corner and its neighbour along each reference axis.
    const weightsAt = (r: Point) => Float64Array.from(nodeWeights(r));
    const corner = weightsAt(times(dimension, () => -1));
    const slopes = times(
      dimension,
      (j) => weightsAt(times(dimension, (a) => a === j ? 1 : -1)).map((w, k) => (w - corner[k]) / 2),
    );
    const linearAt = (r: Point) =>
      corner.map((w, k) => slopes.reduce((total, slope, j) => total + (r[j] + 1) * slope[k], w));
    const atNodes = nodes.map(weightsAt);
    const bends = nodes.map(linearAt).map((linear, i) => linear.map((w, k) => atNodes[i][k] - w));
    this.#weights = {
      nodes: atNodes,
      affine: [linearAt(times(dimension, () => 0)), ...slopes],
      bends: bends.filter((bend) => largest(bend) > 1e-14),
    };
    const arraysFor = ({ length }: Float64Array[]) => times(dimension, () => new Float64Array(length));
    const { affine, bends: kept } = this.#weights;
    this.#results = { nodes: arraysFor(atNodes), affine: arraysFor(affine), bends: arraysFor(kept) };
  }

  /** A cell's first corner, from which its other positions are measured. */
  origin(cell: number): Float64Array {
    const first = this.#nodes[cell * this.#offsets[0].length] * this.#dimension;
    for (let a = 0; a < this.#dimension; a++) this.#origin[a] = this.#coordinates[first + a];
    return this.#origin;
  }

  #combine(cell: number, what: "nodes" | "affine" | "bends"): Float64Array[] {
    const origin = this.origin(cell);
    const weights = this.#weights[what];
    const results = this.#results[what];
    this.#offsets.forEach((offsets, a) => {
      for (let k = 0; k < offsets.length; k++) {
        offsets[k] = this.#coordinates[this.#nodes[cell * offsets.length + k] * this.#dimension + a] - origin[a];
      }
      for (let i = 0; i < weights.length; i++) results[a][i] = dot(weights[i], offsets);
    });
    return results;
  }

  /** By axis, the element's nodes. */
  atNodes(cell: number): Float64Array[] {
    return this.#combine(cell, "nodes");
  }

  /** By axis, a straight cell's position at `r = 0`, and then its derivatives. */
  affine(cell: number): Float64Array[] {
    return this.#combine(cell, "affine");
  }

  /** The element's nodes as whole points of the mesh. */
  points(cell: number): Point[] {
    const relative = this.atNodes(cell);
    return times(relative[0].length, (i) => times(this.#dimension, (a) => this.#origin[a] + relative[a][i]));
  }

  isStraight(cell: number): boolean {
    if (!this.#weights.bends.length) return true;
    const bend = Math.max(...this.#combine(cell, "bends").map(largest));
    const size = Math.max(...this.#offsets.map(largest));
    return bend <= STRAIGHT * size + 8 * Number.EPSILON * largest(this.#origin);
  }
}
