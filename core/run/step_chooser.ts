/**
 * The step under a motion with a state, which is chosen anew as the run goes. Each choice follows from the state and
 * from what the grid remembers, so it is the same after a resume.
 */
import { formatNumbers } from "../basics/options.ts";
import type { MotionDriver } from "../problem/motion_driver.ts";
import type { Problem } from "../problem/problem.ts";
import type { System } from "../slots/stepper.ts";
import { rehearsedShare } from "./automatic_step.ts";
import type { ChooserMemory, Clock, Grid, Measurement } from "./clock.ts";
import { stepRateFrom } from "./similar_meshes.ts";
import { stableStep } from "./stable_step.ts";
import { type Strain, strainAt } from "./strain.ts";
import { asTrial } from "./trial.ts";

/** The step is chosen anew after at most this many steps. */
const MOST_STEPS = 8;

/** It is also chosen anew before the mesh has moved through this share of a cell. */
const MOST_MESH_TRAVEL = 0.02;

/** A measurement serves for a mesh whose rates, as shares of its own, all lie in this range. */
const SIMILAR = { min: 0.8, max: 1.1 };

/** A step is kept while it lies in this range of the one that would be chosen, so that gentle runs have equal steps. */
const KEPT = { min: 0.93, max: 1.02 };

/** A step that the user gave gets a warning once it is this many times the motion's own limit. */
const TOLERATED_EXCESS = 1.25;

/** A run remembers its latest measurements, up to this many. */
const MOST_MEASUREMENTS = 64;

export class StepChooser {
  #warned = false;

  constructor(readonly problem: Problem, readonly system: System, readonly motionDriver: MotionDriver) {}

  /** It costs as much as six to ten steps. */
  #measure(time: number, { rates }: Strain): Measurement {
    const { problem, system } = this;
    const stable = asTrial(problem, { time, still: false }, () => stableStep(problem, system, time));
    return { rates, stepRate: 1 / stable };
  }

  /** The grid with which a run begins at `time`, from the state as it then is. */
  first(time: number): Grid {
    const { problem, system } = this;
    const { end, step } = problem.spec.time;
    const gridOf = (step: number): Grid => ({ origin: time, stretches: [{ count: 0, step }], taken: 0, drift: 0 });
    if (step || time >= end) return gridOf(step ?? 1);
    const measurement = this.#measure(time, strainAt(problem, time));
    const stable = Math.min(1 / measurement.stepRate, end);
    const stepsAt = (share: number) => [{ count: Math.ceil((end - time) / (share * stable)), step: share * stable }];
    const share = asTrial(problem, { time, still: true }, () => rehearsedShare(problem, system, time, stepsAt));
    const grid = this.#chosen(time, gridOf(Infinity), { share, measured: [measurement], firstStep: NaN });
    return { ...grid, remembered: { ...grid.remembered!, firstStep: grid.stretches[0].step } };
  }

  /** The grid from `time` on. It is the same one, made longer, if its step is still near the best. */
  #chosen(time: number, grid: Grid, remembered: ChooserMemory): Grid {
    const { end, cfl = 1 } = this.problem.spec.time;
    const strain = strainAt(this.problem, time);
    let { measured } = remembered;
    if (stepRateFrom(measured, strain.rates, SIMILAR) === Infinity) {
      measured = [...measured, this.#measure(time, strain)].slice(-MOST_MEASUREMENTS);
    }
    const stable = remembered.share / stepRateFrom(measured, strain.rates, SIMILAR);
    const limit = cfl * this.motionDriver.longestStep(time);
    const best = Math.min(cfl * Math.min(stable, end), limit);
    const [{ step }] = grid.stretches;
    const isKept = step >= KEPT.min * best && step <= Math.min(KEPT.max * best, limit);
    const count = Math.max(1, Math.min(MOST_STEPS, Math.floor(MOST_MESH_TRAVEL / (best * strain.meshCrossing))));
    const renewed = { ...remembered, measured };
    if (isKept) return { ...grid, stretches: [{ count: grid.taken + count, step }], remembered: renewed };
    // A step at the motion's very limit would have to change with each flicker of that limit.
    const next = Math.min(best, limit / KEPT.max);
    return { origin: time, stretches: [{ count, step: next }], taken: 0, drift: 0, remembered: renewed };
  }

  /** A step that the user gave stays as it is, but the mesh and the motion's own limit are still watched. */
  #watchGivenStep(time: number, step: number): void {
    strainAt(this.problem, time);
    const limit = this.motionDriver.longestStep(time);
    if (this.#warned || step <= TOLERATED_EXCESS * limit) return;
    this.#warned = true;
    this.problem.warn(
      `The step ${formatNumbers(step)} is longer than the motion allows at t = ${formatNumbers(time)}, which is ` +
        `${formatNumbers(limit)}. Use a smaller "step", or leave it out`,
    );
  }

  /** Prepares for the next step, at the start of a new run and after each whole step. */
  prepareStep(clock: Clock): void {
    const { time, grid, steps } = clock;
    const [{ count, step }] = grid.stretches;
    const changed = this.motionDriver.beforeStep(time, step);
    if (!grid.remembered) {
      if (steps % MOST_STEPS === 0 && this.problem.spec.time.step) this.#watchGivenStep(time, step);
    } else if (changed || grid.taken >= count) {
      clock.changeTo(this.#chosen(time, grid, grid.remembered));
    }
  }
}
