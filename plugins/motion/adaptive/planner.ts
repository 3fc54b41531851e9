/** Decides on the mesh's next move, from the solution. It remembers nothing from one call to the next. */
import type { MotionSurroundings, SolutionView } from "../../../core/mod.ts";
import { times } from "../../../core/unstable.ts";
import { Balance } from "./balance.ts";
import { Crowding } from "./crowding.ts";
import { Deformation } from "./deformation.ts";
import { Guard } from "./guard.ts";
import { Sliding } from "./sliding.ts";
import { Steepness } from "./steepness.ts";
import type { Vertices } from "./vertices.ts";

/**
 * A move goes only a part of the way to the balance: one in `least`, or in `perSqueeze` times the squeeze. Small cells
 * that shift by their own width change the place of the balance by a large cell's, so a whole move would overshoot.
 */
const CAUTION = { least: 1.3, perSqueeze: 0.6 };

/** The thinnest cell moves at no more than this many times the wave speed. A wider one may be faster. */
const FASTEST = 3;

export class Planner {
  readonly sliding: Sliding;
  readonly guard: Guard;
  readonly #steepness: Steepness;
  readonly #deformation: Deformation;
  readonly #crowding: Crowding;
  readonly #balance: Balance;
  readonly #waveSpeeds: Float64Array;

  constructor(readonly vertices: Vertices, surroundings: MotionSurroundings, scales: readonly number[]) {
    // A source clicks whenever a face passes over it, so its cell stays at rest.
    const sources = surroundings.sourceCells().map(({ group, cell }) => vertices.firstCells[group] + cell);
    this.sliding = new Sliding(vertices, surroundings.surfaces(), sources);
    this.guard = new Guard(vertices);
    this.#steepness = new Steepness(vertices, scales, vertices.cellsAround(sources));
    this.#deformation = new Deformation(vertices);
    this.#crowding = new Crowding(vertices);
    this.#balance = new Balance(vertices, this.#deformation, this.sliding);
    this.#waveSpeeds = Float64Array.from(
      vertices.mesh.groups.flatMap(({ count }, group) => times(count, (cell) => surroundings.waveSpeed(group, cell))),
    );
  }

  /**
   * Turns a guess into the way from the displacement `u` to the balance. It is told the largest gradient so far, and
   * returns the largest one now.
   */
  aim(solution: SolutionView, u: Float64Array, record: number, way: Float64Array): number {
    const deformation = this.#deformation;
    deformation.measure(u);
    const steepest = this.#steepness.read(solution, deformation.widths, record);
    this.#balance.correct(this.#crowding.find(this.#steepness.values, deformation), way);
    return steepest;
  }

  /** The share of that way which one move may go. */
  get boldness(): number {
    return 1 / Math.max(CAUTION.least, CAUTION.perSqueeze * this.#deformation.squeeze);
  }

  /** The shortest time in which a wave crosses a cell, on the mesh that was last aimed from. */
  get crossing(): number {
    return this.#deformation.widths.reduce(
      (least, width, cell) => Math.min(least, width / this.#waveSpeeds[cell]),
      Infinity,
    );
  }

  /** The shortest time in which the vertices may go a way. Any faster, they would cost more steps than they are worth. */
  timeFor(way: Float64Array): number {
    const { dimension: d, cellCount, starts, corners } = this.vertices;
    const { crossing } = this;
    let longestSquare = 0;
    for (let cell = 0; cell < cellCount; cell++) {
      const squaredLimit = FASTEST ** 2 * this.#waveSpeeds[cell] * this.#deformation.widths[cell] / crossing;
      for (let k = starts[cell]; k < starts[cell + 1] && squaredLimit > 0; k++) {
        let square = 0;
        for (let axis = 0; axis < d; axis++) square += way[corners[k] * d + axis] ** 2;
        longestSquare = Math.max(longestSquare, square / squaredLimit);
      }
    }
    return Math.sqrt(longestSquare);
  }
}
