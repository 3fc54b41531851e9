/** The problem as a stepper sees it. */
import type { Problem } from "../problem/problem.ts";
import type { System } from "../slots/stepper.ts";
import { derivativeAlongJ } from "./along_jacobian.ts";
import { energyProduct } from "./integrals.ts";
import { phasesOf } from "./phases.ts";

/** A stepper needs a norm of the whole state, so here the hidden cells count too. */
function energyOf(problem: Problem): number {
  problem.engine.recover();
  return energyProduct(problem, "U", problem.engine.allCellClasses);
}

export function createSystem(problem: Problem): System {
  const { engine, stopwatch } = problem;
  const phases = phasesOf(problem);
  return {
    state: engine.storage.state,
    residual: engine.storage.residual,
    stage(t, a, dt, b) {
      engine.beginStage(a, dt, b);
      stopwatch.start();
      for (const { name, run } of phases) {
        run({ t, a, dt, b });
        stopwatch.charge(name);
      }
    },
    energy: () => energyOf(problem),
    energyRate() {
      engine.recover();
      return 2 * energyProduct(problem, "residual", engine.allCellClasses) +
        (derivativeAlongJ(problem, () => [energyOf(problem)])?.[0] ?? 0);
    },
  };
}
