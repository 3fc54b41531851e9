/**
 * A rehearsal of a run's first steps. Eigenvalues miss two kinds of growth, both of which need a coarse mesh: that of an
 * operator far from normal, and that of a mesh which changes much within one step.
 */
import { sum } from "../basics/lists.ts";
import type { Problem } from "../problem/problem.ts";
import type { System } from "../slots/stepper.ts";
import { placeOn, type Stretch } from "./clock.ts";
import { fillWithNoise } from "./noise.ts";
import { emptyWalls } from "./wall_memory.ts";

/** A rehearsal has at most this many steps. */
const MAX_STEPS = 48;

/** Its steps times the unknowns are at most this many. */
const MAX_WORK = 1e5;

/** The energy may rise by this factor more than it does with halved steps. */
const TOLERATED = 1.05;

/** Whether these steps make noise grow by their own fault. It overwrites the state. */
export function amplifiesNoise(
  problem: Problem,
  system: System,
  origin: number,
  stretches: readonly Stretch[],
): boolean {
  const { unknowns, storage: { linear } } = problem.engine;
  const steps = sum(stretches.map(({ count }) => count));
  const affordable = Math.min(MAX_STEPS, Math.floor(MAX_WORK / unknowns));
  const count = Math.min(steps, affordable);
  if (count < Math.min(steps, 4)) return false;
  const advance = problem.stepper.bind(system);
  const rounds = Math.min(3, Math.floor(affordable / count));

  /** The most that the energy grows, with each step cut into parts. A short run is repeated on what it left. */
  function growth(parts: number): number {
    fillWithNoise(problem, origin);
    const rest = system.state.slice(linear.length);
    let most = 1;
    for (let round = 0; round < rounds; round++) {
      system.state.set(rest, linear.length);
      emptyWalls(problem);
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
    return problem.ranks.together(() => {
      const whole = growth(1);
      return !(whole <= TOLERATED || whole <= TOLERATED * growth(2));
    });
  } catch {
    // If the steps are not to blame, the run itself meets this error and reports it.
    return true;
  }
}
