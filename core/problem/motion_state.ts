/** The state of a motion that has one, in its place among the evolved tables. */
import type { TableSpec } from "../algebra/tables.ts";
import { formatNumbers, show } from "../basics/options.ts";
import type { Table } from "../engine/storage.ts";
import type { MeshData } from "../slots/mesh.ts";
import type { MeshMotion, MeshNodes, NodalMotion } from "../slots/motion.ts";
import type { MotionDynamics, StatefulMotion } from "../slots/stateful_motion.ts";

const STATE = Symbol("state");

export const MOTION_STATE = "motion's state";

/** A motion with a state, in the form of one that places its nodes from the time. Its future is not to be asked. */
interface MotionWithState extends NodalMotion {
  readonly [STATE]: MotionState;
}

/** The form in which a run holds any kind of motion. */
export function asMeshMotion(motion: MeshMotion | StatefulMotion): MeshMotion {
  if (!("stateSize" in motion)) return motion;
  const state = new MotionState(motion);
  const held: MotionWithState = {
    [STATE]: state,
    movingCells: motion.movingCells?.bind(motion),
    boundaryPaths: motion.boundaryPaths,
    placesSomeCells: motion.placesSomeCells,
    neededNodes: motion.neededNodes?.bind(motion),
    bind: (nodes) => state.bind(nodes),
  };
  return held;
}

export function stateOf(motion: MeshMotion): MotionState | undefined {
  return (motion as Partial<MotionWithState>)[STATE];
}

/** The global tables that a motion needs. */
export function motionTables(motion: MeshMotion, mesh: MeshData): TableSpec[] {
  const state = stateOf(motion);
  if (!state) return [];
  const size = state.motion.stateSize(mesh);
  if (!(Number.isInteger(size) && size > 0)) {
    throw new Error(`The motion's stateSize must give a whole number above 0; got ${show(size)}`);
  }
  return [{ name: MOTION_STATE, role: "evolved", arrays: 1, size, global: true, nonlinear: true }];
}

function sameNumbers(a: Float64Array, b: Float64Array): boolean {
  for (let i = 0; i < a.length; i++) if (a[i] !== b[i]) return false;
  return true;
}

/** While a trial runs, the motion stays at one time and its state does not advance. */
export interface Hold {
  readonly time: number;
  /** Whether the velocities count as zero, as they must if the trial takes steps. */
  readonly still: boolean;
}

export class MotionState {
  /** The state, which is part of the stepper's. */
  values: Float64Array = new Float64Array();
  residual: Float64Array = new Float64Array();
  /** It is known once the nodes are. */
  dynamics!: MotionDynamics;
  hold?: Hold;
  /** The state from which the nodes were last placed. */
  #placed = new Float64Array();

  constructor(readonly motion: StatefulMotion) {}

  keepIn(table: Table): void {
    this.values = table.data;
    this.residual = table.residual!.data;
    this.#placed = new Float64Array(table.length).fill(NaN);
  }

  /** Starts the motion, and gives it the form of one that follows from the time. */
  bind(nodes: MeshNodes): (t: number, position: Float64Array, velocity: Float64Array) => void {
    const dynamics = this.dynamics = this.motion.start(nodes);
    const { length } = this.values;
    if (typeof dynamics?.place !== "function" || typeof dynamics.rate !== "function") {
      throw new Error(`The motion's start must give a value with "initial", "place" and "rate"; got ${show(dynamics)}`);
    }
    if (dynamics.initial?.length !== length || !Array.from(dynamics.initial).every(Number.isFinite)) {
      throw new Error(`The motion's initial state must be ${length} finite number(s); got ${show(dynamics.initial)}`);
    }
    this.values.set(dynamics.initial);
    return (t, position, velocity) => {
      this.#placed.set(this.values);
      dynamics.place(t, this.values, position, velocity);
      if (this.hold?.still) velocity.fill(0);
    };
  }

  /** Whether the state is still the one from which the nodes were placed. */
  get isPlaced(): boolean {
    return sameNumbers(this.values, this.#placed);
  }

  /** Does something with the initial state in place of the present one. */
  asAtStart<T>(action: () => T): T {
    const present = this.values.slice();
    this.values.set(this.dynamics.initial);
    try {
      return action();
    } finally {
      this.values.set(present);
    }
  }

  /** Throws unless some numbers that the motion gave are finite. */
  requireFinite(what: string, numbers: Float64Array, t: number): void {
    for (let i = 0; i < numbers.length; i++) {
      if (Number.isFinite(numbers[i])) continue;
      throw new Error(
        `The motion's ${what} must be finite; its entry ${i} is ${numbers[i]} at t = ${formatNumbers(t)}`,
      );
    }
  }
}
