/** A body's wall in the fluid: the load on each mode, and how fast the fluid acts back on them. */
import { EigenvalueDecomposition } from "ml-matrix";
import type { DrivenWall } from "../../../core/mod.ts";
import { largest } from "../follow_boundary/vectors.ts";

/** What the thin layer of fluid beside the wall does to a body's modes now. */
export interface Cushion {
  /** The rate at which the wall's penalty brakes the body. */
  readonly braking: number;
  /** The angular frequency at which the body bounces on the fluid right beside it. */
  readonly bouncing: number;
  /** For each mode, the mass of that fluid, which even the lightest wall carries along. */
  readonly carried: readonly number[];
  /** The least depth of that fluid. */
  readonly depth: number;
  /** The least time that a wave takes to cross it. */
  readonly crossing: number;
}

export class BodyWall {
  /** For each mode, its shape at the wall's points. */
  readonly shapes: readonly Float64Array[];
  readonly #masses: readonly number[];
  /** The share of the upwind penalty on the wall. */
  #penalty = 1;

  /**
   * The upwind penalty brakes a wall at a rate that grows as 1/mass, while the wall bounces on the fluid beside it at
   * one that grows only as the root of that. On a light wall the penalty is cut until the two rates are equal.
   */
  constructor(points: DrivenWall, fields: readonly Float64Array[], masses: readonly number[]) {
    this.shapes = fields.map((field) => points.interpolate(field));
    this.#masses = masses;
    // A body that starts inside out is refused by the check of the mesh, which tells where.
    if (!points.depths().every((depth) => depth > 0)) return;
    const { braking, bouncing } = this.cushion(points);
    if (braking > bouncing) this.#penalty = bouncing / braking;
    points.setPenalty(this.#penalty);
  }

  /** The force of the sound on a mode. */
  load({ normals, weights, pushes }: DrivenWall, mode: number): number {
    const shape = this.shapes[mode];
    const dimension = normals.length / weights.length;
    let load = 0;
    for (let point = 0, i = 0; point < weights.length; point++) {
      let across = 0;
      for (let axis = 0; axis < dimension; axis++, i++) across += shape[i] * normals[i];
      load += weights[point] * pushes[point] * across;
    }
    return load;
  }

  cushion(points: DrivenWall): Cushion {
    const { weights, impedances, waveSpeeds, speeds } = points;
    const depths = points.depths();
    const crossings = depths.map((depth, i) => depth / waveSpeeds[i]);
    const across = this.shapes.map((shape) => alongNormals(points, shape));
    const dampers = weights.map((weight, i) => weight * impedances[i]);
    const springs = dampers.map((damper, i) => damper / crossings[i]);
    const masses = dampers.map((damper, i) => damper * crossings[i]);
    // The condition keeps its penalty above the wall's Mach number.
    const penalty = Math.max(this.#penalty, largest(speeds.map((speed, i) => speed / waveSpeeds[i])));
    return {
      braking: penalty * this.#largestEigenvalue(across, dampers),
      bouncing: Math.sqrt(this.#largestEigenvalue(across, springs)),
      carried: across.map((shape) => weightedProduct(masses, shape, shape)),
      depth: depths.reduce((a, b) => Math.min(a, b)),
      crossing: crossings.reduce((a, b) => Math.min(a, b)),
    };
  }

  /** The largest eigenvalue of `M⁻¹ Σ weight (Ψ·n)(Ψ·n)ᵀ`. */
  #largestEigenvalue(across: readonly Float64Array[], weights: Float64Array): number {
    const matrix = across.map((row, a) =>
      across.map((column, b) => weightedProduct(weights, row, column) / Math.sqrt(this.#masses[a] * this.#masses[b]))
    );
    if (matrix.length === 1) return matrix[0][0];
    return Math.max(0, ...new EigenvalueDecomposition(matrix, { assumeSymmetric: true }).realEigenvalues);
  }
}

/** A vector's part along the normal, at each point. */
function alongNormals({ normals, weights }: DrivenWall, vectors: Float64Array): Float64Array {
  const dimension = normals.length / weights.length;
  const parts = new Float64Array(weights.length);
  for (let point = 0, i = 0; point < parts.length; point++) {
    for (let axis = 0; axis < dimension; axis++, i++) parts[point] += vectors[i] * normals[i];
  }
  return parts;
}

function weightedProduct(weights: Float64Array, a: Float64Array, b: Float64Array): number {
  let total = 0;
  for (let i = 0; i < weights.length; i++) total += weights[i] * a[i] * b[i];
  return total;
}
