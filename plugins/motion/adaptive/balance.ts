/**
 * Where the vertices should go. The mesh is an elastic body, and each cell has a `crowding` `n ≥ 0`. The stress is
 *
 *     (F − I)  +  (a n + b max(0, |F|² − d − s)) F  +  λ log((1 + n) J) J F⁻ᵀ,    J = det F
 *
 * The first term leads back to the undeformed mesh. The second is a tension: it shortens crowded cells in every
 * direction, and keeps any cell from being drawn out into a sliver beside a wall that holds it. The third is a pressure
 * that asks only for a volume in proportion to `1 / (1 + n)`. It lets cells become thin across a front.
 */
import { ConjugateGradients } from "./conjugate_gradients.ts";
import type { Deformation } from "./deformation.ts";
import type { Sliding } from "./sliding.ts";
import { Stiffness } from "./stiffness.ts";
import type { Vertices } from "./vertices.ts";

/** `a`, `b` and `s` */
const TENSION = { crowded: 4, stretched: 1.5, slack: 1 };

/** `λ` */
const BULK = 20;

/** The share of the force that a solve leaves, and its most rounds. The next one goes on from where it stopped. */
const SOLVE = { share: 0.02, rounds: 40 };

export class Balance {
  readonly #stiffness: Stiffness;
  /** At each gauge, the stiffness against a change of shape, and that against a change of volume times the volume. */
  readonly #shearModuli: Float64Array;
  readonly #bulkModuli: Float64Array;
  /** For each vertex, about the diagonal of the whole matrix. */
  readonly #diagonal: Float64Array;
  /** For each of the deformation's slopes, the entry of a field that it goes with. */
  readonly #entries: Int32Array;
  readonly #force: Float64Array;
  readonly #solver: ConjugateGradients;

  constructor({ dimension: d, count, size }: Vertices, readonly deformation: Deformation, readonly sliding: Sliding) {
    const { gauges, slopes } = deformation;
    this.#stiffness = new Stiffness(gauges, count);
    this.#shearModuli = new Float64Array(gauges.count);
    this.#bulkModuli = new Float64Array(gauges.count);
    this.#diagonal = new Float64Array(count);
    this.#entries = new Int32Array(slopes.length).map((_, i) => gauges.vertices[Math.floor(i / d)] * d + i % d);
    this.#force = new Float64Array(size);
    this.#solver = new ConjugateGradients({
      multiply: (x, product) => this.#multiply(x, product),
      precondition: (residual, estimate) => this.#precondition(residual, estimate),
    }, size);
  }

  /** Applies a positive definite estimate of how the force falls with a move. */
  #multiply(x: Float64Array, product: Float64Array): void {
    const { slopes, gauges: { count, starts, dimension: d } } = this.deformation;
    const entries = this.#entries;
    const moduli = this.#bulkModuli;
    this.#stiffness.multiply(x, product);
    for (let gauge = 0; gauge < count; gauge++) {
      const end = starts[gauge + 1] * d;
      let growth = 0;
      for (let i = starts[gauge] * d; i < end; i++) growth += slopes[i] * x[entries[i]];
      const pressure = moduli[gauge] * growth;
      for (let i = starts[gauge] * d; i < end; i++) product[entries[i]] += pressure * slopes[i];
    }
  }

  #precondition(residual: Float64Array, estimate: Float64Array): void {
    const diagonal = this.#diagonal;
    const d = this.deformation.gauges.dimension;
    for (let vertex = 0; vertex < diagonal.length; vertex++) {
      for (let i = vertex * d; i < (vertex + 1) * d; i++) estimate[i] = residual[i] / diagonal[vertex];
    }
    this.sliding.restrict(estimate);
  }

  /** Adds the force of a gauge's stress to its vertices, and finds its moduli. */
  #load(gauge: number, crowding: number): void {
    const { matrices, jacobians, slopes, gauges } = this.deformation;
    const { starts, gradients, vertices, volumes, dimension: d } = gauges;
    const first = gauge * d * d;
    let squares = 0;
    for (let i = first; i < first + d * d; i++) squares += matrices[i] * matrices[i];
    const stretch = Math.max(0, squares - d - TENSION.slack);
    const shear = 1 + TENSION.crowded * crowding + TENSION.stretched * stretch;
    const bulk = BULK * jacobians[gauge] * volumes[gauge];
    const suction = bulk * Math.log((1 + crowding) * jacobians[gauge]);
    this.#shearModuli[gauge] = stretch > 0 ? shear + TENSION.stretched * squares : shear;
    this.#bulkModuli[gauge] = bulk;
    for (let term = starts[gauge]; term < starts[gauge + 1]; term++) {
      for (let axis = 0; axis < d; axis++) {
        const slope = slopes[term * d + axis];
        let pull = -gradients[term * d + axis];
        for (let k = 0; k < d; k++) pull += shear * matrices[first + axis * d + k] * gradients[term * d + k];
        this.#force[vertices[term] * d + axis] -= volumes[gauge] * pull + suction * slope;
        this.#diagonal[vertices[term]] += bulk * slope * slope / d;
      }
    }
  }

  /** Turns a guess into the way to the balance, by one step of Newton's method from the mesh as last measured. */
  correct(crowding: Float64Array, way: Float64Array): void {
    const { firstOfCell } = this.deformation.gauges;
    this.#force.fill(0);
    this.#diagonal.fill(0);
    for (let cell = 0; cell < crowding.length; cell++) {
      for (let gauge = firstOfCell[cell]; gauge < firstOfCell[cell + 1]; gauge++) this.#load(gauge, crowding[cell]);
    }
    this.#stiffness.weigh(this.#shearModuli, this.#diagonal);
    this.#solver.improve(way, this.#force, SOLVE.share, SOLVE.rounds);
  }
}
