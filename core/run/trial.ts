/** Trials: work on numbers that are not the solution's, in the solution's own storage. */
import type { Hold } from "../problem/motion_state.ts";
import type { Problem } from "../problem/problem.ts";

/** Runs a trial that overwrites the state, with any motion that has a state held, and puts the state back. */
export function asTrial<T>({ engine, mesh }: Problem, hold: Hold, trial: () => T): T {
  const { state, residual } = engine.storage;
  const saved = state.slice();
  try {
    return mesh.holding(hold, trial);
  } finally {
    state.set(saved);
    residual.fill(0);
  }
}
