/** Finds the points that lie in a box. A search allocates nothing, since one is made for every cell of a mesh. */
import type { Point } from "../../../core/mod.ts";

const POINTS_IN_A_LEAF = 8;

/** Points in nested boxes. Box `b` is halved into the boxes `2b` and `2b + 1`, and box 1 holds all points. */
export class PointTree {
  readonly #dimension: number;
  readonly #coordinates: Float64Array;
  /** The points' numbers, so ordered that those of each box are together. */
  readonly #order: Int32Array;
  /** For each box and axis, the lowest and the highest coordinate. */
  readonly #bounds: Float64Array;

  constructor(points: readonly Point[]) {
    this.#dimension = points[0]?.length ?? 0;
    this.#coordinates = new Float64Array(points.length * this.#dimension);
    points.forEach((point, k) => this.#coordinates.set(point, k * this.#dimension));
    this.#order = Int32Array.from(points.keys());
    this.#bounds = new Float64Array(2 * this.#dimension * (4 * Math.ceil(points.length / POINTS_IN_A_LEAF) + 2));
    this.#build(1, 0, points.length);
  }

  /** Adds to `found` the numbers of the points within `margin` of the box from `min` to `max`. */
  search(min: ArrayLike<number>, max: ArrayLike<number>, margin: number, found: number[] = []): number[] {
    this.#search(1, 0, this.#order.length, min, max, margin, found);
    return found;
  }

  #coordinate(place: number, axis: number): number {
    return this.#coordinates[this.#order[place] * this.#dimension + axis];
  }

  #build(box: number, start: number, end: number): void {
    let longestAxis = 0;
    let longestSide = 0;
    for (let axis = 0; axis < this.#dimension; axis++) {
      const side = this.#measure(2 * (box * this.#dimension + axis), start, end, axis);
      if (side <= longestSide) continue;
      longestAxis = axis;
      longestSide = side;
    }
    if (end - start <= POINTS_IN_A_LEAF) return;
    const middle = start + end >> 1;
    this.#splitAt(middle, start, end - 1, longestAxis);
    this.#build(2 * box, start, middle);
    this.#build(2 * box + 1, middle, end);
  }

  /** Stores the range of some points along an axis at a place in the bounds, and returns its length. */
  #measure(at: number, start: number, end: number, axis: number): number {
    const bounds = this.#bounds;
    bounds[at] = Infinity;
    bounds[at + 1] = -Infinity;
    for (let place = start; place < end; place++) {
      const x = this.#coordinate(place, axis);
      if (x < bounds[at]) bounds[at] = x;
      if (x > bounds[at + 1]) bounds[at + 1] = x;
    }
    return bounds[at + 1] - bounds[at];
  }

  /** Moves the lower points before `middle` and the higher ones after it, by Hoare's selection. */
  #splitAt(middle: number, first: number, last: number, axis: number): void {
    const order = this.#order;
    while (first < last) {
      const pivot = this.#coordinate(middle, axis);
      let up = first;
      let down = last;
      while (up <= down) {
        while (this.#coordinate(up, axis) < pivot) up++;
        while (this.#coordinate(down, axis) > pivot) down--;
        if (up > down) break;
        const point = order[up];
        order[up++] = order[down];
        order[down--] = point;
      }
      if (down < middle) first = up;
      if (middle < up) last = down;
    }
  }

  #search(
    box: number,
    start: number,
    end: number,
    min: ArrayLike<number>,
    max: ArrayLike<number>,
    margin: number,
    found: number[],
  ): void {
    const dimension = this.#dimension;
    for (let axis = 0; axis < dimension; axis++) {
      const at = 2 * (box * dimension + axis);
      if (this.#bounds[at] > max[axis] + margin || this.#bounds[at + 1] < min[axis] - margin) return;
    }
    if (end - start > POINTS_IN_A_LEAF) {
      const middle = start + end >> 1;
      this.#search(2 * box, start, middle, min, max, margin, found);
      this.#search(2 * box + 1, middle, end, min, max, margin, found);
      return;
    }
    for (let place = start; place < end; place++) {
      let isInside = true;
      for (let axis = 0; isInside && axis < dimension; axis++) {
        const x = this.#coordinate(place, axis);
        isInside = x >= min[axis] - margin && x <= max[axis] + margin;
      }
      if (isInside) found.push(this.#order[place]);
    }
  }
}
