/** Calls a motion with a state at the right moments, and shows it the solution. */
import { times } from "../basics/lists.ts";
import { isPoint, list, show } from "../basics/options.ts";
import { firstOverRanks } from "../ranks/reductions.ts";
import { GRADIENT } from "../scheme/strain_kernel.ts";
import { WALL_GEOMETRY } from "../scheme/wall_geometry.ts";
import type { MotionMoment, SolutionView } from "../slots/stateful_motion.ts";
import { clearFields } from "./clear_fields.ts";
import { DrivenWallPoints } from "./driven_walls.ts";
import type { MotionState } from "./motion_state.ts";
import { surroundingsOf } from "./motion_surroundings.ts";
import type { ExtensionRun, Problem } from "./problem.ts";

/** A motion that has not settled after this many rounds never will. */
const MOST_ROUNDS = 1000;

export class MotionDriver {
  readonly #problem: Problem;
  readonly #state: MotionState;
  readonly #walls: ReadonlyMap<string, DrivenWallPoints>;
  readonly #scratch: Float64Array;

  private constructor(problem: Problem, state: MotionState) {
    const { drivenBoundaries = [] } = state.motion;
    this.#problem = problem;
    this.#state = state;
    this.#walls = new Map(drivenBoundaries.map((name) => [name, new DrivenWallPoints(problem, name)]));
    this.#scratch = new Float64Array(state.values.length);
    if (!state.dynamics.couple) return;
    clearFields(problem, 0);
    state.dynamics.couple(this.at(0), surroundingsOf(problem));
  }

  static readonly #started = new WeakMap<Problem, MotionDriver>();

  /** Couples a motion with a state to a problem whose constant tables are ready. It may clear the fields. */
  static start(problem: Problem, state: MotionState): MotionDriver {
    const driver = new MotionDriver(problem, state);
    this.#started.set(problem, driver);
    return driver;
  }

  /** The one that was started for a problem, if its motion has a state. */
  static of(problem: Problem): MotionDriver | undefined {
    return this.#started.get(problem);
  }

  /** Makes the part of a stage that gives the loads, in the cells at the walls alone. */
  #closeWalls(time: number): void {
    const { engine, mesh, extensions } = this.#problem;
    const driven = engine.faceClasses.filter(({ condition }) => condition.driven);
    const atWalls = [...new Set(driven.map(({ cells }) => cells))];
    mesh.moveTo(time);
    for (const pass of ["recover", WALL_GEOMETRY] as const) {
      engine.run(atWalls.flatMap((cells) => engine.tasksFor(cells, pass)));
    }
    // Extensions fill the given tables, such as that of a medium that varies.
    if (driven.some(({ tables }) => Object.values(tables).some(({ spec }) => spec.role === "given" && spec.arrays))) {
      for (const run of extensions.values()) run.beforeStage?.(time);
    }
    engine.run(driven.flatMap((faces) => engine.tasksFor(faces, "close")));
  }

  #gradients(time: number): Float64Array[] {
    const { engine, mesh, topology, ranks } = this.#problem;
    const byGroup = topology.mesh.groups.map(({ count }) => new Float64Array(count));
    mesh.moveTo(time);
    engine.run(GRADIENT);
    for (const { tables, members, group, element } of engine.movingClasses) {
      members.forEach((cell, slot) =>
        byGroup[group][cell] = Math.sqrt(tables[GRADIENT].get(slot, 0, 0) / element.size)
      );
    }
    for (const gradients of byGroup) ranks.addUp(gradients);
    return byGroup;
  }

  #fields(group: number, cell: number): Float64Array[] {
    const { engine, work } = this.#problem;
    const { cells: { tables, element, scheme }, slot } = engine.locate({ group, cell });
    const own = slot < 0
      ? undefined
      : tables.q.read(work.reset(), slot).map((field, f) =>
        work.apply(element.atNodes.V, field).map((value) => value * scheme.physics.scales[f])
      );
    return firstOverRanks(this.#problem.ranks, own)!;
  }

  /** The present state, taken to be at `time`. Within a stage, the fields and the loads are there already. */
  at(time: number, withinStage = false): MotionMoment {
    let recovered = withinStage;
    let closed = withinStage;
    const recover = () => {
      if (!recovered) this.#problem.engine.recover();
      recovered = true;
    };
    const solution: SolutionView = {
      wall: (name) => {
        const wall = this.#walls.get(name);
        if (!wall) throw new Error(`"${name}" is not among the motion's drivenBoundaries: ${list(this.#walls.keys())}`);
        if (!closed) this.#closeWalls(time);
        closed = true;
        wall.read();
        return wall;
      },
      gradients: () => {
        recover();
        return this.#gradients(time);
      },
      fields: (group, cell) => {
        recover();
        return this.#fields(group, cell);
      },
    };
    return { time, state: this.#state.values, solution };
  }

  /** Makes a stage for the motion's state. It comes last, since all else needs the mesh where it was. */
  advance(t: number, a: number, dt: number, b: number): void {
    const { values, residual, dynamics, hold } = this.#state;
    if (hold) {
      residual.fill(0);
      return;
    }
    const rate = this.#scratch.fill(0);
    dynamics.rate(this.at(t, true), rate);
    this.#state.requireFinite("rate", rate, t);
    for (let i = 0; i < values.length; i++) {
      // A first stage must forget the old residual, even one that is not finite.
      const kept = a === 0 ? 0 : a * residual[i];
      residual[i] = kept + dt * rate[i];
      values[i] += b * residual[i];
    }
  }

  /** Lets the motion fit itself to the initial data, which `initialize` puts on the mesh as it then is. */
  settle(initialize: () => void): void {
    const { dynamics, values } = this.#state;
    if (!dynamics.settle) return;
    for (let round = 0, again = true; again; round++) {
      if (round === MOST_ROUNDS) throw new Error(`The motion's settle still returns true after ${MOST_ROUNDS} rounds`);
      again = dynamics.settle(this.at(0), round);
      this.#state.requireFinite("settled state", values, 0);
      initialize();
    }
  }

  /** Lets the motion change its state between two steps, and tells whether it did. */
  beforeStep(time: number, step: number): boolean {
    const { dynamics, values } = this.#state;
    if (!dynamics.beforeStep) return false;
    const before = this.#scratch;
    before.set(values);
    dynamics.beforeStep(this.at(time), step);
    this.#state.requireFinite("state", values, time);
    return values.some((value, i) => value !== before[i]);
  }

  /** The longest step that the motion itself allows. */
  longestStep(time: number): number {
    const step = this.#state.dynamics.longestStep?.(this.at(time), this.#problem.stepper.stabilityRadius) ?? Infinity;
    if (step > 0) return step;
    throw new Error(`The motion's longestStep must give a number above 0; got ${show(step)} at t = ${time}`);
  }

  /** Its history and its identity, in the form that runs and checkpoints know. */
  asExtension(): ExtensionRun {
    const { history, identity } = this.#state.dynamics;
    const told = { identity: identity && { given: this.#problem.spec.motion, ...identity } };
    if (!history) return told;
    const records = times(1 + history.count, (): number[] => []);
    return {
      ...told,
      records,
      afterStep: (time) => {
        const values = history.at(this.at(time));
        if (!isPoint(values, history.count)) {
          throw new Error(`The motion's history must give ${history.count} finite number(s); got ${show(values)}`);
        }
        [time, ...values].forEach((value, k) => records[k].push(value));
      },
      results: () => history.results(records[0], records.slice(1)),
    };
  }
}
