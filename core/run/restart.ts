/** How a run starts: anew, or from a checkpoint. */
import { formatNumbers } from "../basics/options.ts";
import { subjectOf } from "../checkpoint/engine_access.ts";
import type { Plan, RunProgress, Start } from "../checkpoint/header.ts";
import { cannotResume, engineOf, openCheckpoint, type Resumed } from "../checkpoint/resume.ts";
import { MotionDriver } from "../problem/motion_driver.ts";
import type { Problem } from "../problem/problem.ts";
import { type Grid, placeOn, slack } from "./clock.ts";
import { initialize } from "./given_fields.ts";
import { energyProduct, integrals } from "./integrals.ts";

/** Sets the initial state, and measures it. */
export function start(problem: Problem): Start {
  initialize(problem);
  MotionDriver.of(problem)?.settle(() => initialize(problem));
  problem.engine.recover();
  const energy = energyProduct(problem, "U");
  if (!Number.isFinite(energy)) throw new Error("The initial energy is not finite: the initial data are too large");
  return { energy, integral: integrals(problem) };
}

export function planOf({ spec: { time: { end, step, cfl } }, stepper }: Problem): Plan {
  return { end, step, cfl, radius: stepper.stabilityRadius };
}

/** The checkpoint that the spec names, or else the first that an output offers. */
function originOf({ resume }: Problem["spec"], outputs: Problem["outputs"]): Problem["spec"]["resume"] {
  let origin = resume;
  for (const output of outputs) origin ??= output.resumeFrom?.();
  return origin;
}

/** The engine that wrote the checkpoint from which a run will go on, if that is known. */
export async function earlierEngine(spec: Problem["spec"], outputs: Problem["outputs"]): Promise<string | undefined> {
  const origin = originOf(spec, outputs);
  return origin === undefined ? undefined : await engineOf(origin);
}

/** Opens the run's checkpoint, if it has one. It throws if the run cannot use it. */
export async function openResumed(problem: Problem): Promise<Resumed | undefined> {
  const { end } = problem.spec.time;
  const origin = originOf(problem.spec, problem.outputs);
  if (origin === undefined) return undefined;
  const resumed = await openCheckpoint(origin, subjectOf(problem));
  const { time, grid } = resumed.progress;
  if (end >= time - slack(grid, end)) return resumed;
  resumed.close();
  throw cannotResume(origin, `it is at t = ${formatNumbers(time)}, after the end, ${formatNumbers(end)}`);
}

/** The checkpoint's own steps, if the run can go on with them. */
export function continuedGrid(problem: Problem, { grid, plan, time }: RunProgress): Grid | undefined {
  const now = { ...planOf(problem) };
  const onGrid = Math.abs(placeOn(grid).time - time) <= slack(grid, time);
  // Steps that are chosen as the run goes do not depend on its end.
  if (problem.mesh.state && "remembered" in grid) now.end = plan.end;
  const same = now.step ? now.step === plan.step : JSON.stringify(now) === JSON.stringify(plan);
  return same && onGrid ? grid : undefined;
}
