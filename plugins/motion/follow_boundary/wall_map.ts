/** The fixed linear map from the moving walls' displacement to that of every node. It knows nothing of time. */
import type { MeshNodes } from "../../../core/mod.ts";
import { vertexExtension } from "./extension.ts";
import { NodeList } from "./node_list.ts";
import type { Fill } from "./piece.ts";
import { nodePlacement } from "./placement.ts";
import type { Region } from "./region.ts";
import { Samples } from "./samples.ts";
import { type Pairs, pairs } from "./sparse.ts";

/** Its inputs have a vector for each of `samples.points` in turn, and its outputs are laid out as the nodes are. */
export class WallMap {
  readonly nodes: NodeList;
  readonly samples: Samples;
  readonly #dimension: number;
  readonly #slots: Int32Array;
  readonly #field: Pairs;
  readonly #extend: Fill;
  readonly #place: ReturnType<typeof nodePlacement>;

  constructor(region: Region, nodes: MeshNodes) {
    this.#dimension = region.skeleton.dimension;
    this.nodes = new NodeList(nodes, this.#dimension);
    this.samples = new Samples(region, this.nodes);
    this.#slots = Int32Array.from(this.samples.points, ({ slot }) => slot);
    this.#field = pairs(this.samples.slotCount);
    this.#extend = vertexExtension(region);
    this.#place = nodePlacement(region, this.nodes, this.samples);
  }

  /** Writes `position = rest + map(shifts)` and `velocity = map(rates)`, in one pass. */
  move(
    shifts: Float64Array,
    rates: Float64Array,
    rest: Float64Array,
    position: Float64Array,
    velocity: Float64Array,
  ): void {
    position.set(rest);
    velocity.fill(0);
    for (let axis = 0; axis < this.#dimension; axis++) {
      if (!this.#scatter(shifts, rates, axis)) continue;
      this.#extend(this.#field);
      this.#place(this.#field, axis, rest, position, velocity);
    }
  }

  /** The displacement of all nodes for one displacement of the walls, such as a mode's shape. */
  displacementFor(shifts: Float64Array): Float64Array {
    const { length } = this.nodes.coordinates;
    const displacement = new Float64Array(length);
    this.move(shifts, shifts, new Float64Array(length), displacement, new Float64Array(length));
    return displacement;
  }

  /** Writes one axis of the samples into their slots, and tells whether anything moves along it. */
  #scatter(shifts: Float64Array, rates: Float64Array, axis: number): boolean {
    const slots = this.#slots;
    const field = this.#field;
    let moves = false;
    // Backwards, so that the first sample of a slot is the one that stays.
    for (let k = slots.length - 1; k >= 0; k--) {
      const shift = shifts[k * this.#dimension + axis];
      const rate = rates[k * this.#dimension + axis];
      field[2 * slots[k]] = shift;
      field[2 * slots[k] + 1] = rate;
      if (shift !== 0 || rate !== 0) moves = true;
    }
    return moves;
  }
}
