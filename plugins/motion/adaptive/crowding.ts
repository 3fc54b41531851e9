/** How closely the cells should crowd, from how steep the solution is there. */
import { dot, largest, sum } from "../../../core/unstable.ts";
import { ConjugateGradients } from "./conjugate_gradients.ts";
import type { Deformation } from "./deformation.ts";
import type { Vertices } from "./vertices.ts";

/** The most that any cell gets. It then asks for a seventh of the volume that a cell with none does. */
const MOST_CROWDING = 6;

/** Steep parts that cover more than this share of the domain leave no cells to spare, and the mesh stays as it is. */
const BROAD = 0.7;

/** How fast the crowding rises as the steep parts cover less than that. */
const GAIN = 6;

/**
 * The distance in cells over which the need is smoothed. It grows with the mesh, so that a finer mesh is a smoother one
 * and the order of convergence stays. It also grows with the squeeze, so that no tiny cell lies beside a huge one.
 */
const REACH = { least: 0.3, perCellAcross: 1 / 32, perSqueeze: 0.14 };

/** The share of the right-hand side that the smoothing leaves as its residual, and the most rounds that it takes. */
const SMOOTHING = { share: 0.01, rounds: 200 };

export class Crowding {
  readonly #vertices: Vertices;
  readonly #solver: ConjugateGradients;
  /** The number of cells at each vertex. */
  readonly #degrees: Float64Array;
  readonly #rough: Float64Array;
  readonly #smooth: Float64Array;
  readonly #needs: Float64Array;
  /** The weight of a vertex's surroundings against its own value. */
  #spread = 0;

  constructor(vertices: Vertices) {
    const degrees = new Float64Array(vertices.count);
    for (const vertex of vertices.corners) degrees[vertex]++;
    this.#vertices = vertices;
    this.#degrees = degrees;
    this.#rough = new Float64Array(vertices.count);
    this.#smooth = new Float64Array(vertices.count);
    this.#needs = new Float64Array(vertices.cellCount);
    this.#solver = new ConjugateGradients({
      multiply: (x, product) => this.#sharpen(x, product),
      precondition(residual, estimate) {
        for (let i = 0; i < residual.length; i++) estimate[i] = residual[i] / degrees[i];
      },
    }, vertices.count);
  }

  #meanOver(cell: number, values: Float64Array): number {
    const { starts, corners } = this.#vertices;
    let total = 0;
    for (let k = starts[cell]; k < starts[cell + 1]; k++) total += values[corners[k]];
    return total / (starts[cell + 1] - starts[cell]);
  }

  #addToCorners(cell: number, amount: number, values: Float64Array): void {
    const { starts, corners } = this.#vertices;
    for (let k = starts[cell]; k < starts[cell + 1]; k++) values[corners[k]] += amount;
  }

  /** Applies `1 − reach² Δ`, with distances counted in cells. Smoothing is its inverse. */
  #sharpen(x: Float64Array, product: Float64Array): void {
    const spread = this.#spread;
    for (let i = 0; i < x.length; i++) product[i] = (1 + spread) * this.#degrees[i] * x[i];
    for (let cell = 0; cell < this.#needs.length; cell++) {
      this.#addToCorners(cell, -spread * this.#meanOver(cell, x), product);
    }
  }

  /** Smooths the needs, and scales them to a largest value of 1. */
  #smoothNeeds(squeeze: number): void {
    const { count, dimension } = this.#vertices;
    const needs = this.#needs;
    const reach = Math.max(REACH.least, REACH.perCellAcross * count ** (1 / dimension), REACH.perSqueeze * squeeze);
    this.#spread = 4 * reach ** 2;
    this.#rough.fill(0);
    for (let cell = 0; cell < needs.length; cell++) this.#addToCorners(cell, needs[cell], this.#rough);
    this.#solver.improve(this.#smooth.fill(0), this.#rough, SMOOTHING.share, SMOOTHING.rounds);
    for (let cell = 0; cell < needs.length; cell++) needs[cell] = Math.max(0, this.#meanOver(cell, this.#smooth));
    const most = largest(needs);
    for (let cell = 0; cell < needs.length; cell++) needs[cell] /= most;
  }

  /** The crowding of each cell, for a `steepness` of at most 1. It is valid until the next call. */
  find(steepness: Float64Array, { volumes, squeeze }: Deformation): Float64Array {
    const needs = this.#needs;
    // The root widens a peak, since a pulse's error comes from its flanks as much as from its steepest part.
    for (let cell = 0; cell < needs.length; cell++) needs[cell] = Math.sqrt(steepness[cell]);
    const urgency = largest(needs);
    if (urgency === 0) return needs;
    this.#smoothNeeds(squeeze);
    const covered = dot(needs, volumes) / sum(volumes);
    const most = urgency * Math.max(0, Math.min(MOST_CROWDING, GAIN * (1 / covered - 1 / BROAD)));
    for (let cell = 0; cell < needs.length; cell++) needs[cell] *= most;
    return needs;
  }
}
