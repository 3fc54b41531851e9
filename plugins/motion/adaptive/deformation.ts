/** The shape of the displaced mesh, measured at the corners of its cells. */
import { Gauges, latticeOf } from "./gauges.ts";
import { invert } from "./tangents.ts";
import type { Vertices } from "./vertices.ts";

export class Deformation {
  readonly gauges: Gauges;
  /** `F` at each gauge in turn, by rows. */
  readonly matrices: Float64Array;
  /** `J = det F` at each gauge. */
  readonly jacobians: Float64Array;
  /** For each term of a gauge, the gradient of its weight on the displaced mesh. That is the derivative of `log J`. */
  readonly slopes: Float64Array;
  /** Each cell's volume. */
  readonly volumes: Float64Array;
  /** Each cell's width where it is thinnest. */
  readonly widths: Float64Array;
  /** How many times thinner than at rest the most squeezed cell is. */
  squeeze = 1;
  readonly #restWidths: Float64Array;

  constructor(vertices: Vertices) {
    this.gauges = new Gauges(vertices, (group) => latticeOf(group, 1));
    this.matrices = new Float64Array(this.gauges.count * vertices.dimension ** 2);
    this.jacobians = new Float64Array(this.gauges.count);
    this.slopes = new Float64Array(this.gauges.gradients.length);
    this.volumes = new Float64Array(vertices.cellCount);
    this.widths = new Float64Array(vertices.cellCount);
    this.#restWidths = new Float64Array(vertices.cellCount);
    this.measure(new Float64Array(vertices.size));
    this.#restWidths.set(this.widths);
  }

  /** Writes the slopes of a gauge from the inverse of its `F`, and returns the square of the longest. */
  #findSlopes(gauge: number, inverse: Float64Array): number {
    const { starts, gradients, dimension: d } = this.gauges;
    let longest = 0;
    for (let term = starts[gauge]; term < starts[gauge + 1]; term++) {
      let square = 0;
      for (let axis = 0; axis < d; axis++) {
        let slope = 0;
        for (let k = 0; k < d; k++) slope += gradients[term * d + k] * inverse[k * d + axis];
        this.slopes[term * d + axis] = slope;
        square += slope * slope;
      }
      if (square > longest) longest = square;
    }
    return longest;
  }

  /** Measures the mesh with the displacement `u`. */
  measure(u: Float64Array): void {
    const { gauges, matrices, jacobians, volumes, widths } = this;
    const { firstOfCell, dimension: d } = gauges;
    const F = new Float64Array(d * d);
    const inverse = new Float64Array(d * d);
    this.squeeze = 1;
    for (let cell = 0; cell < volumes.length; cell++) {
      let volume = 0;
      let longest = 0;
      for (let gauge = firstOfCell[cell]; gauge < firstOfCell[cell + 1]; gauge++) {
        gauges.measure(gauge, u, 1, F);
        for (let i = 0; i < d * d; i++) matrices[gauge * d * d + i] = F[i];
        jacobians[gauge] = invert(d, F, inverse);
        volume += jacobians[gauge] * gauges.volumes[gauge];
        longest = Math.max(longest, this.#findSlopes(gauge, inverse));
      }
      volumes[cell] = volume;
      widths[cell] = 1 / Math.sqrt(longest);
      this.squeeze = Math.max(this.squeeze, this.#restWidths[cell] / widths[cell]);
    }
  }
}
