/** The problem as a stepper sees it. */
import { formatNumbers } from "../basics/options.ts";
import type { Problem } from "../problem/problem.ts";
import { WALL_GEOMETRY } from "../scheme/wall_geometry.ts";
import type { System } from "../slots/stepper.ts";
import { derivativeAlongJ } from "./along_jacobian.ts";
import { energyProduct } from "./fields.ts";
import { checkGeometry } from "./geometry_checks.ts";
import { inflowAdder } from "./inflow.ts";
import { sourceAdder } from "./probes.ts";
import { driftWriter } from "./sliding_memory.ts";
import { Evolution } from "../problem/evolution.ts";

/** One part of a stage. */
interface Phase {
  readonly name: string;
  run(t: number, dt: number, b: number): void;
}

/** What a stage does, in order. Each phase needs all that come before it. */
function phasesOf(problem: Problem): Phase[] {
  const { engine, mesh, walls } = problem;
  const pass = (name: string): Phase => ({ name, run: () => engine.run(name) });
  const writeDrift = driftWriter(problem);
  const addInflow = inflowAdder(problem);
  return [
    { name: "motion", run: (t) => mesh.moveTo(t) },
    pass("recover"),
    pass(WALL_GEOMETRY),
    { name: "boundary data", run: (t) => walls.writeData(t) },
    ...writeDrift ? [{ name: "sliding along walls", run: writeDrift }] : [],
    ...[...problem.extensions].flatMap(([{ name }, { beforeStage }]) => beforeStage ? { name, run: beforeStage } : []),
    pass("close"),
    ...addInflow ? [{ name: "inflow", run: addInflow }] : [],
    pass("update"),
    { name: "sources", run: sourceAdder(problem) },
  ];
}

/** A stepper needs a norm of the whole state, so here the hidden cells count too. */
function energyOf(problem: Problem): number {
  problem.engine.recover();
  return energyProduct(problem, "U", problem.engine.allCellClasses);
}

export function createSystem(problem: Problem): System {
  const { engine, physics, stopwatch } = problem;
  const phases = phasesOf(problem);
  const evolution = Evolution.of(problem);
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
      if (!evolution) return;
      evolution.advance(t, a, dt, b);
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
