/**
 * A rehearsal of a run's first steps. Eigenvalues miss two kinds of growth, both of which need a coarse mesh: that of an
 * operator far from normal, and that of a mesh which changes much within one step.
 */
import { noise, sum } from "../lists.ts";
import type { Problem } from "../problem.ts";
import type { System } from "../slots/stepper.ts";
import { placeOn, type Stretch } from "./clock.ts";
import { eachCell, project } from "./fields.ts";
import { LOUD } from "./system.ts";

/** A rehearsal has at most this many steps, and this many steps times unknowns. */
const MAX_STEPS = 48, MAX_WORK = 1e5;

/** The energy may rise by this factor more than it does with halved steps. */
const TOLERATED = 1.05;

/** Sets the state at time `t` to white noise that drowns sources and boundary data. */
export function fillWithNoise(problem: Problem, t: number): void {
  const { work, scheme: { physics } } = problem, random = noise();
  project(problem, t);
  eachCell(problem, ({ U, element: { factor, axes, volume, finish } }, cell) => {
    const fields = physics.fields.map(() => {
      const values = work.take(factor.rule.points.length ** axes);
      for (let i = 0; i < values.length; i++) values[i] = LOUD * random();
      return work.apply(finish, work.apply(volume.P, values));
    });
    U.write(cell, fields);
  });
}

/** Whether these steps make noise grow by their own fault. It overwrites the state. */
export function amplifiesNoise(
  problem: Problem,
  system: System,
  origin: number,
  stretches: readonly Stretch[],
): boolean {
  const { U } = problem.engine.storage, steps = sum(stretches.map(({ count }) => count));
  const affordable = Math.min(MAX_STEPS, Math.floor(MAX_WORK / U.length)), count = Math.min(steps, affordable);
  if (count < Math.min(steps, 4)) return false;
  const advance = problem.stepper.bind(system), rounds = Math.min(3, Math.floor(affordable / count));

  /** The most that the energy grows, with each step cut into parts. A short run is repeated on what it left. */
  function growth(parts: number): number {
    fillWithNoise(problem, origin);
    const J = system.state.slice(U.length);
    let most = 1;
    for (let round = 0; round < rounds; round++) {
      system.state.set(J, U.length);
      const initial = system.energy();
      for (let taken = 0; taken < count; taken++) {
        const { time, step } = placeOn({ origin, stretches, taken, drift: 0 });
        const dt = Math.min(step, problem.spec.time.end - time) / parts;
        for (let k = 0; k < parts; k++) advance(time + k * dt, dt);
        most = Math.max(most, system.energy() / initial);
      }
    }
    return most;
  }

  try {
    const whole = growth(1);
    return !(whole <= TOLERATED || whole <= TOLERATED * growth(2));
  } catch {
    // If the steps are not to blame, the run itself meets this error and reports it.
    return true;
  }
}
