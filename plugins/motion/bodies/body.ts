/** One body: the equations of its modes, its energy, and what it asks of the step. */
import { EigenvalueDecomposition } from "ml-matrix";
import { type DrivenWall, formatNumbers, type MotionMoment } from "../../../core/mod.ts";
import { show } from "../../../core/unstable.ts";
import { type BodyEntry, type Mode, modeName } from "../follow_boundary/entries.ts";
import { largest } from "../follow_boundary/vectors.ts";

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

/** The share of the stepper's radius of stability that a body uses. */
const SAFETY = 0.9;

/** A body's own oscillation turns by at most this angle in a step, so that the step does not damp it. */
const WIDEST_ANGLE = 0.6;

/** A force's slopes are taken over this share of the mode's present displacement and velocity. */
const NUDGE = 1e-4;

export class Body {
  readonly name: string;
  readonly #modes: readonly Mode[];
  readonly #offsets: Offsets;
  /** For each mode, its shape at the wall's points. */
  #shapes: readonly Float64Array[] = [];
  /** The share of the upwind penalty on its wall. */
  #penalty = 1;

  constructor({ name, modes }: BodyEntry, offsets: Offsets) {
    this.name = name;
    this.#modes = modes;
    this.#offsets = offsets;
  }

  /** How many numbers it records at each step. */
  get recordSize(): number {
    return 3 * this.#modes.length + 1 + INTEGRAL_COUNT;
  }

  /**
   * The upwind penalty brakes a wall at a rate that grows as 1/mass, while the wall bounces on the fluid beside it at
   * one that grows only as the root of that. On a light wall the penalty is cut until the two rates are equal.
   */
  couple({ solution }: MotionMoment, fieldOf: (mode: number) => Float64Array): void {
    const wall = solution.wall(this.name);
    this.#shapes = this.#modes.map((_, mode) => wall.interpolate(fieldOf(mode)));
    const depths = wall.depths();
    // A body that starts inside out is refused by the check of the mesh, which tells where.
    if (!depths.every((depth) => depth > 0)) return;
    const { braking, bouncing } = this.#wallRates(wall, depths);
    this.#penalty = braking > bouncing ? bouncing / braking : 1;
    wall.setPenalty(this.#penalty);
  }

  /** A mode's shape along the normal, at each point. */
  #across({ normals, weights }: DrivenWall, mode: number): Float64Array {
    const shape = this.#shapes[mode];
    const dimension = normals.length / weights.length;
    const across = new Float64Array(weights.length);
    for (let point = 0, i = 0; point < across.length; point++) {
      for (let axis = 0; axis < dimension; axis++, i++) across[point] += shape[i] * normals[i];
    }
    return across;
  }

  /** The largest eigenvalue of `M⁻¹ ∮ density (Ψ·n)(Ψ·n)ᵀ`. */
  #largestEigenvalue(wall: DrivenWall, density: Float64Array): number {
    const scaled = this.#modes.map(({ mass }, mode) => this.#across(wall, mode).map((x) => x / Math.sqrt(mass)));
    const matrix = scaled.map((row) =>
      scaled.map((column) => density.reduce((total, x, i) => total + wall.weights[i] * x * row[i] * column[i], 0))
    );
    return Math.max(0, ...new EigenvalueDecomposition(matrix, { assumeSymmetric: true }).realEigenvalues);
  }

  #wallRates(wall: DrivenWall, depths: Float64Array): { braking: number; bouncing: number } {
    const springs = wall.impedances.map((impedance, i) => impedance * wall.waveSpeeds[i] / depths[i]);
    return {
      braking: this.#largestEigenvalue(wall, wall.impedances),
      bouncing: Math.sqrt(this.#largestEigenvalue(wall, springs)),
    };
  }

  #load({ normals, weights, pressures }: DrivenWall, mode: number): number {
    const shape = this.#shapes[mode];
    const dimension = normals.length / weights.length;
    let load = 0;
    for (let point = 0, i = 0; point < weights.length; point++) {
      let across = 0;
      for (let axis = 0; axis < dimension; axis++, i++) across += shape[i] * normals[i];
      load += weights[point] * pressures[point] * across;
    }
    return load;
  }

  #force(mode: number, t: number, displacement: number, velocity: number): number {
    const { force } = this.#modes[mode];
    if (!force) return 0;
    const fault = (what: string, cause?: unknown) =>
      new Error(
        `The force of ${modeName(this.name, mode)} ${what} at t = ${formatNumbers(t)}, with a displacement of ` +
          `${formatNumbers(displacement)} and a velocity of ${formatNumbers(velocity)}`,
        { cause },
      );
    let value;
    try {
      value = force(t, displacement, velocity);
    } catch (error) {
      throw fault(`failed (${error})`, error);
    }
    if (Number.isFinite(value)) return value;
    throw fault(`must be a finite number; got ${show(value)}`);
  }

  /** Writes the rates of its part of the state. */
  rate({ time, state, solution }: MotionMoment, rate: Float64Array): void {
    const wall = solution.wall(this.name);
    const offsets = this.#offsets;
    this.#modes.forEach(({ mass, stiffness, damping }, mode) => {
      const displacement = state[offsets.displacement + mode];
      const velocity = state[offsets.velocity + mode];
      const force = this.#force(mode, time, displacement, velocity);
      const load = this.#load(wall, mode);
      rate[offsets.displacement + mode] = velocity;
      rate[offsets.velocity + mode] = (force + load - damping * velocity - stiffness * displacement) / mass;
      rate[offsets.integrals] += force * velocity;
      rate[offsets.integrals + 1] += damping * velocity * velocity;
      rate[offsets.integrals + 2] -= load * velocity;
    });
    for (let i = 0; i < wall.weights.length; i++) rate[offsets.integrals + 3] += wall.weights[i] * wall.swept[i];
  }

  /**
   * A mode's stiffness and damping, with what its force adds now. Of the slopes on the two sides the gentler one counts,
   * so that a jump, as in dry friction, does not pass for an endless stiffness.
   */
  #coefficients({ time, state }: MotionMoment, mode: number, tiny: number): { stiffness: number; damping: number } {
    const { stiffness, damping } = this.#modes[mode];
    const displacement = state[this.#offsets.displacement + mode];
    const velocity = state[this.#offsets.velocity + mode];
    const slope = (force: (nudge: number) => number, size: number) => {
      const nudge = NUDGE * Math.abs(size) || tiny;
      const sides = [nudge, -nudge].map((change) => Math.abs(force(change) - force(0)) / nudge);
      const wide = Math.abs(force(8 * nudge) - force(-8 * nudge)) / (16 * nudge);
      const narrow = Math.min(...sides);
      return narrow > 4 * wide ? 0 : narrow;
    };
    return {
      stiffness: stiffness + slope((nudge) => this.#force(mode, time, displacement + nudge, velocity), displacement),
      damping: damping + slope((nudge) => this.#force(mode, time, displacement, velocity + nudge), velocity),
    };
  }

  longestStep(now: MotionMoment, stabilityRadius: number): number {
    const wall = now.solution.wall(this.name);
    const depths = wall.depths();
    const { braking, bouncing } = this.#wallRates(wall, depths);
    const mach = largest(wall.speeds.map((speed, i) => speed / wall.waveSpeeds[i]));
    const steps = this.#modes.map(({ mass }, mode) => {
      const { stiffness, damping } = this.#coefficients(now, mode, 1e-9 * depths[0] / largest(this.#shapes[mode]));
      const oscillation = Math.sqrt(bouncing ** 2 + stiffness / mass);
      const decay = Math.max(this.#penalty, mach) * braking + damping / mass;
      // Even the lightest wall carries the fluid right beside it along.
      const carried = this.#across(wall, mode).reduce(
        (total, across, i) =>
          total + wall.weights[i] * wall.impedances[i] / wall.waveSpeeds[i] * depths[i] * across ** 2,
        0,
      );
      const accurate = WIDEST_ANGLE * Math.sqrt((mass + carried) / stiffness);
      return Math.min(accurate, SAFETY * stabilityRadius / Math.max(oscillation, decay));
    });
    return Math.min(...steps);
  }

  /** What it records at a step. */
  record({ state, solution }: MotionMoment): number[] {
    const wall = solution.wall(this.name);
    const part = (start: number, count: number) => Array.from(state.subarray(start, start + count));
    const displacements = part(this.#offsets.displacement, this.#modes.length);
    const velocities = part(this.#offsets.velocity, this.#modes.length);
    const stored = this.#modes.reduce(
      (total, { mass, stiffness }, k) => total + (mass * velocities[k] ** 2 + stiffness * displacements[k] ** 2) / 2,
      0,
    );
    const loads = this.#modes.map((_, mode) => this.#load(wall, mode));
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
}
