/**
 * The adaptive mesh as a motion with a state. It travels in legs of a few steps. Within a leg each vertex has a constant
 * velocity, so the steppers integrate the geometry exactly, and the solution is read only between legs.
 */
import type { Context, MeshNodes, MotionDynamics, MotionMoment, MotionSurroundings } from "../../../core/mod.ts";
import { type Placer, placerOf } from "./placement.ts";
import { Planner } from "./planner.ts";
import type { Vertices } from "./vertices.ts";

/** The state begins with the time since the leg began, its planned duration, and the largest gradient so far. */
const ELAPSED = 0;
const DURATION = 1;
const RECORD = 2;

/** Then come three fields: the displacement when the leg began, the velocity, and the way to the balance then. */
const FIRST_FIELD = 3;

/**
 * A leg lasts while a wave crosses a `share` of the thinnest cell. It ends with a whole step and so may run over, but it
 * is `safeFor` a multiple of its duration.
 */
const LEG = { share: 0.35, safeFor: 2 };

/** The mesh has settled on the initial data once a move strains it less than this, or after so many moves. */
const SETTLED = { strain: 0.03, rounds: 16 };

export function stateSizeOf({ size }: Vertices): number {
  return FIRST_FIELD + 3 * size;
}

export class AdaptiveMesh implements MotionDynamics {
  readonly initial: Float64Array;
  /** Any mesh starts undeformed, so a checkpoint needs this to tell the motion from another. */
  readonly identity = { numbers: [1] };
  readonly #place: Placer;
  readonly #displacement: Float64Array;
  readonly #move: Float64Array;
  #planner!: Planner;

  constructor(readonly vertices: Vertices, nodes: MeshNodes, readonly context: Context) {
    this.initial = new Float64Array(stateSizeOf(vertices));
    this.#place = placerOf(vertices, nodes);
    this.#displacement = new Float64Array(vertices.size);
    this.#move = new Float64Array(vertices.size);
  }

  #fieldsOf(state: Float64Array): { start: Float64Array; velocity: Float64Array; way: Float64Array } {
    const { size } = this.vertices;
    const field = (k: number) => state.subarray(FIRST_FIELD + k * size, FIRST_FIELD + (k + 1) * size);
    return { start: field(0), velocity: field(1), way: field(2) };
  }

  /** The displacement now. It is valid until the next call. */
  #displacementOf(state: Float64Array): Float64Array {
    const { start, velocity } = this.#fieldsOf(state);
    const u = this.#displacement;
    for (let i = 0; i < u.length; i++) u[i] = start[i] + state[ELAPSED] * velocity[i];
    return u;
  }

  /** As much of a multiple of the way from `start` as is safe. It is valid until the next call. */
  #safeMove(start: Float64Array, way: Float64Array, factor: number): { move: Float64Array; strain: number } {
    const move = this.#move;
    for (let i = 0; i < move.length; i++) move[i] = factor * way[i];
    return { move, strain: this.#planner.guard.restrain(start, move) };
  }

  place(_time: number, state: Float64Array, position: Float64Array, velocity: Float64Array): void {
    this.#place(this.#displacementOf(state), this.#fieldsOf(state).velocity, position, velocity);
  }

  rate(_now: MotionMoment, rate: Float64Array): void {
    rate[ELAPSED] = 1;
  }

  couple(_now: MotionMoment, surroundings: MotionSurroundings): void {
    this.#planner = new Planner(this.vertices, surroundings, this.context.equation.scales);
    if (this.#planner.sliding.allowsMotion) return;
    this.context.warn?.(
      'The motion "adaptive" moves the corners of cells, but walls, interfaces or sources hold every corner of this ' +
        'mesh in place. Use more cells, or the motion "static", which gives the same result faster',
    );
  }

  settle({ state, solution }: MotionMoment, round: number): boolean {
    const { start, way } = this.#fieldsOf(state);
    this.#planner.aim(solution, start, 0, way);
    const { move, strain } = this.#safeMove(start, way, this.#planner.boldness);
    for (let i = 0; i < move.length; i++) start[i] += move[i];
    return strain > SETTLED.strain && round + 1 < SETTLED.rounds;
  }

  beforeStep({ state, solution }: MotionMoment, step: number): void {
    if (state[ELAPSED] + step / 2 < state[DURATION]) return;
    const planner = this.#planner;
    const { start, velocity, way } = this.#fieldsOf(state);
    start.set(this.#displacementOf(state));
    state[ELAPSED] = 0;
    state[RECORD] = Math.max(state[RECORD], planner.aim(solution, start, state[RECORD], way));
    // Where nothing travels, the mesh keeps the shape that it has settled to.
    if (planner.crossing === Infinity) return;
    const duration = Math.max(step, LEG.share * planner.crossing);
    const horizon = LEG.safeFor * duration;
    const arrival = Math.max(duration / planner.boldness, planner.timeFor(way));
    const { move } = this.#safeMove(start, way, horizon / arrival);
    for (let i = 0; i < move.length; i++) velocity[i] = move[i] / horizon;
    state[DURATION] = duration;
  }

  blame(): string {
    return 'The motion "adaptive"';
  }

  longestStep({ state }: MotionMoment): number {
    return state[DURATION] ? LEG.safeFor * state[DURATION] - state[ELAPSED] : Infinity;
  }
}
