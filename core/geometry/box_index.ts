/** Finds the boxes that hold a point. */
import { product, times } from "../basics/lists.ts";
import type { Point } from "../basics/shapes.ts";

/** This many points are tried against every box, which is quicker than sorting the boxes into bins first. */
const SEARCHES_WITHOUT_BINS = 16;

/** A grid over all the boxes. Bin `b` has the `members` from `starts[b]` up to `starts[b + 1]`. */
interface Bins {
  readonly counts: readonly number[];
  readonly starts: Int32Array;
  readonly members: Int32Array;
  /** The place along an axis of the bin that holds a coordinate. */
  placeOf(x: number, axis: number): number;
}

export class BoxIndex {
  readonly #count: number;
  #searches = 0;
  #bins?: Bins;

  /** `limits` has each box's low and high end along each axis in turn. */
  constructor(readonly limits: Float64Array, readonly dimension: number) {
    this.#count = limits.length / (2 * dimension);
  }

  #limit(box: number, axis: number, end: 0 | 1): number {
    return this.limits[2 * (box * this.dimension + axis) + end];
  }

  /** The boxes that hold `x`, starting with those that have it nearest to their centres. */
  holding(x: Point): number[] {
    const found: { box: number; offCentre: number }[] = [];
    const tryBox = (box: number) => {
      let offCentre = 0;
      for (let a = 0; a < x.length && offCentre <= 1; a++) {
        const low = this.#limit(box, a, 0);
        const high = this.#limit(box, a, 1);
        offCentre = Math.max(offCentre, Math.abs((2 * x[a] - low - high) / (high - low)));
      }
      if (offCentre <= 1) found.push({ box, offCentre });
    };
    if (this.#searches++ < SEARCHES_WITHOUT_BINS || !this.#count) {
      for (let box = 0; box < this.#count; box++) tryBox(box);
    } else {
      const { counts, starts, members, placeOf } = this.#bins ??= this.#sortIntoBins();
      const bin = counts.reduceRight((index, count, a) => index * count + placeOf(x[a], a), 0);
      members.subarray(starts[bin], starts[bin + 1]).forEach(tryBox);
    }
    return found.sort((a, b) => a.offCentre - b.offCentre || a.box - b.box).map(({ box }) => box);
  }

  #sortIntoBins(): Bins {
    const { dimension } = this;
    const low = times(dimension, () => Infinity);
    const high = times(dimension, () => -Infinity);
    for (let box = 0; box < this.#count; box++) {
      for (let a = 0; a < dimension; a++) {
        low[a] = Math.min(low[a], this.#limit(box, a, 0));
        high[a] = Math.max(high[a], this.#limit(box, a, 1));
      }
    }
    const extent = high.map((x, a) => x - low[a]);
    const width = 2 * (product(extent) / this.#count) ** (1 / dimension);
    const counts = extent.map((length) => Math.min(this.#count, Math.ceil(length / width)));
    const placeOf = (x: number, a: number) =>
      Math.max(0, Math.min(counts[a] - 1, Math.floor((x - low[a]) / extent[a] * counts[a])));
    const eachBin = (box: number, visit: (bin: number) => void, axis = dimension - 1, index = 0): void => {
      if (axis < 0) return visit(index);
      const last = placeOf(this.#limit(box, axis, 1), axis);
      for (let place = placeOf(this.#limit(box, axis, 0), axis); place <= last; place++) {
        eachBin(box, visit, axis - 1, index * counts[axis] + place);
      }
    };
    const starts = new Int32Array(product(counts) + 1);
    for (let box = 0; box < this.#count; box++) eachBin(box, (bin) => starts[bin]++);
    for (let bin = 1; bin < starts.length; bin++) starts[bin] += starts[bin - 1];
    const members = new Int32Array(starts.at(-1)!);
    for (let box = 0; box < this.#count; box++) eachBin(box, (bin) => members[--starts[bin]] = box);
    return { counts, starts, members, placeOf };
  }
}
