/** The problem as a stepper sees it. */
import { CENTRAL } from "../geometry/derivative.ts";
import type { Locator } from "../geometry/locator.ts";
import { formatNumbers } from "../options.ts";
import type { Problem } from "../problem.ts";
import type { System } from "../slots/stepper.ts";
import { eachCell, energyProduct } from "./fields.ts";
import { checkGeometry } from "./geometry_checks.ts";
import { sourceAdder } from "./probes.ts";
import { boundaryDataWriter } from "./walls.ts";

export function createSystem(problem: Problem, locator: Locator): System {
  const { engine, mesh, work } = problem, { state, residual, U } = engine.storage;
  const writeBoundaryData = boundaryDataWriter(problem), addSources = sourceAdder(problem, locator);

  function energy(): number {
    engine.recover();
    return energyProduct(problem, "U");
  }

  /** The energy's derivative along the `J` part of the residual. It is smooth in `J`, so differences reach round-off. */
  function rateFromJ(): number {
    let fastest = 0;
    eachCell(problem, ({ element: { volume: { V } }, J, dJ }, cell) => {
      const [value, rate] = [J, dJ].map((table) => work.apply(V, table.read(work, cell)[0]));
      value.forEach((x, i) => fastest = Math.max(fastest, Math.abs(rate[i] / x)));
    });
    if (!fastest) return 0;
    const J = state.subarray(U.length), dJ = residual.subarray(U.length), start = J.slice(), h = 2e-3 / fastest;
    const energyAt = (shift: number) => {
      for (let i = 0; i < J.length; i++) J[i] = start[i] + shift * dJ[i];
      return energy();
    };
    const rate = CENTRAL.reduce(
      (total, weight, k) => total + weight * (energyAt((k + 1) * h) - energyAt(-(k + 1) * h)),
      0,
    );
    J.set(start);
    return rate / h;
  }

  return {
    state,
    residual,
    stage(t, a, dt, b) {
      mesh.moveTo(t);
      writeBoundaryData(t);
      if (!engine.stage(a, dt, b)) {
        checkGeometry(problem, t);
        throw new Error(
          `A cell is on the verge of inverting, or a wall of the speed of sound, at t = ${formatNumbers(t)}`,
        );
      }
      addSources(t, dt, b);
    },
    energy,
    energyRate() {
      engine.recover();
      return 2 * energyProduct(problem, "dU") + rateFromJ();
    },
  };
}
