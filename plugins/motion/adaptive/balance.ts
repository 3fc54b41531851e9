/**
 * Where the vertices should go. The mesh is an elastic body whose cells each want to shrink by a factor `V`:
 *
 *     energy = ∫ ½ |∇u|² + λ J (log(J / V) − 1),    J = det F
 *
 * The first term keeps the cells' shapes and leads back to the undeformed mesh. The second gives the pressure
 * `λ log(V / J)`, so only the ratios of `V` matter, within each part that walls enclose. It asks only for volume, so
 * cells become thin across a front and stay long along it.
 */
import { dot } from "../../../core/unstable.ts";
import { Sparse } from "../follow_boundary/sparse.ts";
import { ConjugateGradients } from "./conjugate_gradients.ts";
import { Gauges, latticeOf } from "./gauges.ts";
import type { Sliding } from "./sliding.ts";
import { invert } from "./tangents.ts";
import type { Vertices } from "./vertices.ts";

/** `λ`, the weight of volume against shape. */
const BULK = 24;

/** The share of the force that a solve leaves, and its most rounds. The next one goes on from where it stopped. */
const SOLVE = { share: 0.02, rounds: 40 };

/** The matrix of `∫ |∇u|²` for one axis of `u`. */
function laplacianOf({ count, starts, vertices, gradients, volumes, dimension: d }: Gauges, size: number): Sparse {
  const gradientOf = (term: number) => gradients.subarray(term * d, (term + 1) * d);
  const rows: number[] = [];
  const columns: number[] = [];
  const values: number[] = [];
  for (let gauge = 0; gauge < count; gauge++) {
    for (let a = starts[gauge]; a < starts[gauge + 1]; a++) {
      for (let b = starts[gauge]; b < starts[gauge + 1]; b++) {
        const value = volumes[gauge] * dot(gradientOf(a), gradientOf(b));
        if (value === 0) continue;
        rows.push(vertices[a]);
        columns.push(vertices[b]);
        values.push(value);
      }
    }
  }
  return Sparse.fromEntries(size, size, rows, columns, values);
}

export class Balance {
  /** Each cell's volume, as last measured. */
  readonly volumes: Float64Array;
  /** Each cell's width where it is thinnest, as last measured. */
  readonly widths: Float64Array;
  /** How many times thinner than at rest the most squeezed cell was then. */
  squeeze = 1;
  readonly #restWidths: Float64Array;
  readonly #gauges: Gauges;
  readonly #laplacian: Sparse;
  /** For each vertex, the diagonal of the first term's matrix, and about that of both terms'. */
  readonly #restDiagonal: Float64Array;
  readonly #diagonal: Float64Array;
  /** `log J` at each gauge, and `λ` times the volume that the gauge stands for now. */
  readonly #logarithms: Float64Array;
  readonly #moduli: Float64Array;
  /** The derivative of `log J` for each term of a gauge and each axis, and the entry of `u` that this is taken by. */
  readonly #slopes: Float64Array;
  readonly #entries: Int32Array;
  readonly #force: Float64Array;
  readonly #solver: ConjugateGradients;

  constructor(vertices: Vertices, readonly sliding: Sliding) {
    const { dimension: d, count, cellCount, size } = vertices;
    const gauges = new Gauges(vertices, (group) => latticeOf(group, 1));
    const { length } = gauges.gradients;
    this.#gauges = gauges;
    this.#laplacian = laplacianOf(gauges, count);
    this.#restDiagonal = new Float64Array(count);
    for (let row = 0; row < count; row++) {
      this.#laplacian.each(row, (column, value) => this.#restDiagonal[row] += column === row ? value : 0);
    }
    this.#diagonal = new Float64Array(count);
    this.#logarithms = new Float64Array(gauges.count);
    this.#moduli = new Float64Array(gauges.count);
    this.#slopes = new Float64Array(length);
    this.#entries = new Int32Array(length).map((_, i) => gauges.vertices[Math.floor(i / d)] * d + i % d);
    this.#force = new Float64Array(size);
    this.#solver = new ConjugateGradients({
      multiply: (x, product) => this.#multiply(x, product),
      precondition: (residual, estimate) => this.#precondition(residual, estimate),
    }, size);
    this.volumes = new Float64Array(cellCount);
    this.widths = new Float64Array(cellCount);
    this.#restWidths = new Float64Array(cellCount);
    this.measure(new Float64Array(size));
    this.#restWidths.set(this.widths);
  }

  /** Writes the derivative of the first term at `x`. */
  #stretch(x: Float64Array, product: Float64Array): void {
    const { starts, columns, values, height } = this.#laplacian;
    const d = this.#gauges.dimension;
    for (let row = 0; row < height; row++) {
      for (let axis = 0; axis < d; axis++) {
        let total = 0;
        for (let k = starts[row]; k < starts[row + 1]; k++) total += values[k] * x[columns[k] * d + axis];
        product[row * d + axis] = total;
      }
    }
  }

  /** Applies Gauss and Newton's matrix. */
  #multiply(x: Float64Array, product: Float64Array): void {
    const { count, starts, dimension: d } = this.#gauges;
    const slopes = this.#slopes;
    const entries = this.#entries;
    this.#stretch(x, product);
    for (let gauge = 0; gauge < count; gauge++) {
      const end = starts[gauge + 1] * d;
      let growth = 0;
      for (let i = starts[gauge] * d; i < end; i++) growth += slopes[i] * x[entries[i]];
      const pressure = this.#moduli[gauge] * growth;
      for (let i = starts[gauge] * d; i < end; i++) product[entries[i]] += pressure * slopes[i];
    }
  }

  #precondition(residual: Float64Array, estimate: Float64Array): void {
    const diagonal = this.#diagonal;
    const d = this.#gauges.dimension;
    for (let vertex = 0; vertex < diagonal.length; vertex++) {
      for (let i = vertex * d; i < (vertex + 1) * d; i++) estimate[i] = residual[i] / diagonal[vertex];
    }
    this.sliding.restrict(estimate);
  }

  /** Writes the slopes of a gauge from the inverse of its `F`, and returns the square of the longest. */
  #findSlopes(gauge: number, inverse: Float64Array): number {
    const { starts, gradients, vertices, dimension: d } = this.#gauges;
    let longest = 0;
    for (let term = starts[gauge]; term < starts[gauge + 1]; term++) {
      let square = 0;
      for (let axis = 0; axis < d; axis++) {
        let slope = 0;
        for (let k = 0; k < d; k++) slope += gradients[term * d + k] * inverse[k * d + axis];
        this.#slopes[term * d + axis] = slope;
        square += slope * slope;
      }
      this.#diagonal[vertices[term]] += this.#moduli[gauge] * square / d;
      longest = Math.max(longest, square);
    }
    return longest;
  }

  /** Measures the mesh with the displacement `u`. */
  measure(u: Float64Array): void {
    const gauges = this.#gauges;
    const { firstOfCell, dimension: d } = gauges;
    const F = new Float64Array(d * d);
    const inverse = new Float64Array(d * d);
    this.#diagonal.set(this.#restDiagonal);
    this.squeeze = 1;
    for (let cell = 0; cell < this.volumes.length; cell++) {
      let volume = 0;
      let longest = 0;
      for (let gauge = firstOfCell[cell]; gauge < firstOfCell[cell + 1]; gauge++) {
        gauges.measure(gauge, u, 1, F);
        const J = invert(d, F, inverse);
        this.#logarithms[gauge] = Math.log(J);
        this.#moduli[gauge] = BULK * J * gauges.volumes[gauge];
        volume += J * gauges.volumes[gauge];
        longest = Math.max(longest, this.#findSlopes(gauge, inverse));
      }
      this.volumes[cell] = volume;
      this.widths[cell] = 1 / Math.sqrt(longest);
      this.squeeze = Math.max(this.squeeze, this.#restWidths[cell] / this.widths[cell]);
    }
  }

  /** Turns a guess into a step of Gauss and Newton's method, from the `u` that was last measured. */
  correct(u: Float64Array, wanted: Float64Array, move: Float64Array): void {
    const { firstOfCell, starts, dimension: d } = this.#gauges;
    const force = this.#force;
    this.#stretch(u, force);
    for (let i = 0; i < force.length; i++) force[i] = -force[i];
    for (let cell = 0; cell < wanted.length; cell++) {
      const goal = Math.log(wanted[cell]);
      for (let gauge = firstOfCell[cell]; gauge < firstOfCell[cell + 1]; gauge++) {
        const pressure = this.#moduli[gauge] * (goal - this.#logarithms[gauge]);
        const end = starts[gauge + 1] * d;
        for (let i = starts[gauge] * d; i < end; i++) force[this.#entries[i]] += pressure * this.#slopes[i];
      }
    }
    this.#solver.improve(move, force, SOLVE.share, SOLVE.rounds);
  }
}
