/** The matrix of `∫ w |∇u|²`, for weights `w` that change from one move to the next. It acts on each axis alike. */
import { dot } from "../../../core/unstable.ts";
import { Sparse } from "../follow_boundary/sparse.ts";
import type { Gauges } from "./gauges.ts";

export class Stiffness {
  readonly #matrix: Sparse;
  readonly #dimension: number;
  /** Each part that an entry is summed from has a gauge, a place among the entries, and a value for `w = 1`. */
  readonly #gauges: Int32Array;
  readonly #places: Int32Array;
  readonly #parts: Float64Array;
  readonly #diagonalPlaces: Int32Array;

  constructor({ count, starts, vertices, gradients, volumes, dimension: d }: Gauges, vertexCount: number) {
    const gradientOf = (term: number) => gradients.subarray(term * d, (term + 1) * d);
    const gauges: number[] = [];
    const rows: number[] = [];
    const columns: number[] = [];
    const parts: number[] = [];
    for (let gauge = 0; gauge < count; gauge++) {
      for (let a = starts[gauge]; a < starts[gauge + 1]; a++) {
        for (let b = starts[gauge]; b < starts[gauge + 1]; b++) {
          const part = volumes[gauge] * dot(gradientOf(a), gradientOf(b));
          if (part === 0) continue;
          gauges.push(gauge);
          rows.push(vertices[a]);
          columns.push(vertices[b]);
          parts.push(part);
        }
      }
    }
    const matrix = Sparse.fromEntries(vertexCount, vertexCount, rows, columns, parts);
    const placeOf = (row: number, column: number) => matrix.columns.indexOf(column, matrix.starts[row]);
    this.#matrix = matrix;
    this.#dimension = d;
    this.#gauges = Int32Array.from(gauges);
    this.#places = Int32Array.from(rows, (row, k) => placeOf(row, columns[k]));
    this.#parts = Float64Array.from(parts);
    this.#diagonalPlaces = new Int32Array(vertexCount).map((_, vertex) => placeOf(vertex, vertex));
  }

  /** Takes a weight for each gauge, and adds the matrix's diagonal to a list for the vertices. */
  weigh(weights: Float64Array, diagonal: Float64Array): void {
    const values = this.#matrix.values.fill(0);
    const places = this.#places;
    for (let k = 0; k < places.length; k++) values[places[k]] += weights[this.#gauges[k]] * this.#parts[k];
    for (let vertex = 0; vertex < diagonal.length; vertex++) diagonal[vertex] += values[this.#diagonalPlaces[vertex]];
  }

  multiply(x: Float64Array, product: Float64Array): void {
    const { starts, columns, values, height } = this.#matrix;
    const d = this.#dimension;
    for (let row = 0; row < height; row++) {
      for (let axis = 0; axis < d; axis++) {
        let total = 0;
        for (let k = starts[row]; k < starts[row + 1]; k++) total += values[k] * x[columns[k] * d + axis];
        product[row * d + axis] = total;
      }
    }
  }
}
