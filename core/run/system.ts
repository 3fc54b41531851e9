/** The problem as a stepper sees it. */
import { formatNumbers } from "../basics/options.ts";
import { MotionDriver } from "../problem/motion_driver.ts";
import type { Problem } from "../problem/problem.ts";
import type { System } from "../slots/stepper.ts";
import { derivativeAlongJ } from "./along_jacobian.ts";
import { checkGeometry } from "./geometry_checks.ts";
import { energyProduct } from "./integrals.ts";
import { phasesOf } from "./phases.ts";

/** A stepper needs a norm of the whole state, so here the hidden cells count too. */
function energyOf(problem: Problem): number {
  problem.engine.recover();
  return energyProduct(problem, "U", problem.engine.allCellClasses);
}

export function createSystem(problem: Problem): System {
  const { engine, physics, stopwatch } = problem;
  const phases = phasesOf(problem);
  const motionDriver = MotionDriver.of(problem);
  return {
    state: engine.storage.state,
    residual: engine.storage.residual,
    stage(t, a, dt, b) {
      engine.beginStage(a, dt, b);
      stopwatch.start();
      for (const { name, run } of phases) {
        run(t, dt, b);
        stopwatch.charge(name);
      }
      if (engine.takeAlarm()) {
        checkGeometry(problem, t);
        const speed = physics.equation.speedName ?? "the wave speed";
        throw new Error(`A cell is on the verge of inverting, or a wall of ${speed}, at t = ${formatNumbers(t)}`);
      }
      if (!motionDriver) return;
      motionDriver.advance(t, a, dt, b);
      stopwatch.charge("motion");
    },
    energy: () => energyOf(problem),
    energyRate() {
      engine.recover();
      return 2 * energyProduct(problem, "residual", engine.allCellClasses) +
        (derivativeAlongJ(problem, () => [energyOf(problem)])?.[0] ?? 0);
    },
  };
}
