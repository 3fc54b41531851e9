/** One body: the equations of its modes, its energy, and what it asks of the step. */
import { type DrivenWall, formatNumbers, type MotionMoment } from "../../../core/mod.ts";
import { largest } from "../../../core/unstable.ts";
import { type BodyEntry, type Mode, modeName } from "../follow_boundary/entries.ts";
import { checkedForce, type Force } from "./force.ts";
import { longestStepOf } from "./step.ts";
import { BodyWall } from "./wall.ts";

/** The energies of a body since the start, with an entry for each time of its history. */
export interface BodyEnergy {
  /** What its masses and springs hold. Its change is `supplied − damped − radiated`. */
  readonly stored: number[];
  /** The work of its modes' `force`. */
  readonly supplied: number[];
  /** What its dampers have taken. */
  readonly damped: number[];
  /** Its work on the sound. */
  readonly radiated: number[];
  /** What the sound has gained besides, because the wall sweeps through it. It is small at a low Mach number. */
  readonly swept: number[];
}

/** What a body did, at the start and after each step. */
export interface BodyHistory {
  /** The times. */
  readonly time: number[];
  /** `η`, by mode and then step. */
  readonly displacement: number[][];
  /** `η′`, by mode and then step. */
  readonly velocity: number[][];
  /** The force of the sound, by mode and then step. */
  readonly load: number[][];
  /** Its energy balance. */
  readonly energy: BodyEnergy;
}

/** Where a body's numbers start in the motion's state. */
export interface Offsets {
  readonly displacement: number;
  readonly velocity: number;
  /** The integrals `supplied`, `damped`, `radiated` and `swept`. */
  readonly integrals: number;
}

export const INTEGRAL_COUNT = 4;

/** A body gets a warning if its energy balance is off by more than this share of its largest term. */
const TOLERATED_IMBALANCE = 0.1;

export class Body {
  readonly name: string;
  readonly #modes: readonly Mode[];
  readonly #offsets: Offsets;
  readonly #forces: readonly Force[];
  /** It is known once the body has been coupled. */
  #wall!: BodyWall;

  constructor({ name, modes }: BodyEntry, offsets: Offsets) {
    this.name = name;
    this.#modes = modes;
    this.#offsets = offsets;
    this.#forces = modes.map((mode, k) => checkedForce(mode, modeName(name, k)));
  }

  /** How many numbers it records at each step. */
  get recordSize(): number {
    return 3 * this.#modes.length + 1 + INTEGRAL_COUNT;
  }

  /** `fieldOf` gives the displacement of every node per unit of a mode. */
  couple({ solution }: MotionMoment, fieldOf: (mode: number) => Float64Array): void {
    const fields = this.#modes.map((_, mode) => fieldOf(mode));
    this.#wall = new BodyWall(solution.wall(this.name), fields, this.#modes.map(({ mass }) => mass));
  }

  /** A mode's state, what acts on it, and its acceleration. */
  #motionOf({ time, state }: MotionMoment, points: DrivenWall, mode: number) {
    const { mass, stiffness, damping } = this.#modes[mode];
    const displacement = state[this.#offsets.displacement + mode];
    const velocity = state[this.#offsets.velocity + mode];
    const force = this.#forces[mode](time, displacement, velocity);
    const load = this.#wall.load(points, mode);
    const acceleration = (force + load - damping * velocity - stiffness * displacement) / mass;
    return { displacement, velocity, force, load, acceleration };
  }

  /** Writes the rates of its part of the state. */
  rate(now: MotionMoment, rate: Float64Array): void {
    const points = now.solution.wall(this.name);
    const offsets = this.#offsets;
    this.#modes.forEach(({ damping }, mode) => {
      const { velocity, force, load, acceleration } = this.#motionOf(now, points, mode);
      rate[offsets.displacement + mode] = velocity;
      rate[offsets.velocity + mode] = acceleration;
      rate[offsets.integrals] += force * velocity;
      rate[offsets.integrals + 1] += damping * velocity * velocity;
      rate[offsets.integrals + 2] -= load * velocity;
    });
    const { weights, swept } = points;
    for (let i = 0; i < weights.length; i++) rate[offsets.integrals + 3] += weights[i] * swept[i];
  }

  longestStep(now: MotionMoment, stabilityRadius: number): number {
    const points = now.solution.wall(this.name);
    const cushion = this.#wall.cushion(points);
    return Math.min(...this.#modes.map((mode, k) => {
      const tiny = 1e-9 * cushion.depth / largest(this.#wall.shapes[k]);
      const present = { time: now.time, ...this.#motionOf(now, points, k), carried: cushion.carried[k], tiny };
      return longestStepOf(mode, this.#forces[k], present, cushion, stabilityRadius);
    }));
  }

  /** What it records at a step. */
  record({ state, solution }: MotionMoment): number[] {
    const points = solution.wall(this.name);
    const part = (start: number, count: number) => Array.from(state.subarray(start, start + count));
    const displacements = part(this.#offsets.displacement, this.#modes.length);
    const velocities = part(this.#offsets.velocity, this.#modes.length);
    const stored = this.#modes.reduce(
      (total, { mass, stiffness }, k) => total + (mass * velocities[k] ** 2 + stiffness * displacements[k] ** 2) / 2,
      0,
    );
    const loads = this.#modes.map((_, mode) => this.#wall.load(points, mode));
    return [...displacements, ...velocities, ...loads, stored, ...part(this.#offsets.integrals, INTEGRAL_COUNT)];
  }

  /** Names the lists of what it has recorded. */
  historyFrom(time: number[], columns: number[][]): BodyHistory {
    const count = this.#modes.length;
    const [stored, supplied, damped, radiated, swept] = columns.slice(3 * count);
    return {
      time: time.slice(),
      displacement: columns.slice(0, count),
      velocity: columns.slice(count, 2 * count),
      load: columns.slice(2 * count, 3 * count),
      energy: { stored, supplied, damped, radiated, swept },
    };
  }

  /** The equations keep a body's energy balance exactly, so a gap in it means that the steps missed part of a force. */
  imbalanceWarning({ time, energy: { stored, supplied, damped, radiated } }: BodyHistory): string | undefined {
    if (!this.#modes.some(({ force }) => force)) return undefined;
    const size = Math.max(...[stored, supplied, damped, radiated].map(largest));
    const gaps = stored.map((now, k) => Math.abs(now - stored[0] - supplied[k] + damped[k] + radiated[k]));
    const first = gaps.findIndex((gap) => gap > TOLERATED_IMBALANCE * size);
    if (first < 0) return undefined;
    return `The energy balance of body "${this.name}" is off by ${Math.round(100 * largest(gaps) / size)}%, from ` +
      `t = ${formatNumbers(time[first])} on: its "force" changes too fast for the step. Use a smaller "cfl" or ` +
      '"step", or a smoother force';
  }
}
