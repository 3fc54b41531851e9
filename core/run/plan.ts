/** Prepares a run for its first step: the steps to take, and the state to take them from. */
import type { RunProgress, Start } from "../checkpoint/header.ts";
import type { Resumed } from "../checkpoint/resume.ts";
import { MotionDriver } from "../problem/motion_driver.ts";
import type { Problem } from "../problem/problem.ts";
import type { Recording } from "../slots/output.ts";
import type { System } from "../slots/stepper.ts";
import { automaticSteps } from "./automatic_step.ts";
import { Clock, type Grid, placeOn, shortestStep } from "./clock.ts";
import { tryExact } from "./given_fields.ts";
import { checkProbesStayInside } from "./probe_check.ts";
import { emptyRecords } from "./receivers.ts";
import { continuedGrid, start } from "./restart.ts";
import { StepChooser } from "./step_chooser.ts";
import { survey } from "./survey.ts";
import { createSystem } from "./system.ts";

/** All that a run has ready before its first step. */
export interface RunPlan {
  readonly system: System;
  readonly clock: Clock;
  readonly start: Start;
  readonly receivers: Record<string, Recording>;
  /** Present if the steps are chosen as the run goes. */
  readonly chooser?: StepChooser;
}

/** Checks the motion ahead and chooses the steps. It overwrites the state. */
function planSteps(problem: Problem, system: System, resumed?: RunProgress): Grid {
  const { end, step, cfl = 1 } = problem.spec.time;
  const origin = Math.min(resumed?.time ?? 0, end);
  const samples = survey(problem, origin, end);
  const continued = resumed && continuedGrid(problem, resumed);
  if (continued) return continued;
  const stretches = step || origin === end
    ? [{ count: 1, step: step ?? 1 }]
    : automaticSteps(problem, system, samples, end, cfl);
  return { origin, stretches, taken: 0, drift: 0 };
}

/** Sets the state from the initial data or a checkpoint. */
async function setState(problem: Problem, resumed?: Resumed) {
  const receivers = emptyRecords(problem);
  await resumed?.load(receivers);
  // The run makes the last entry again.
  for (const column of Object.values(receivers).flatMap((record) => Object.values(record))) column.pop();
  return { start: resumed?.progress.start ?? start(problem), receivers };
}

/** A motion that is given in advance lets all steps be planned. That overwrites the state, which is so set last. */
async function planAhead(problem: Problem, system: System, resumed?: Resumed): Promise<RunPlan> {
  const { end } = problem.spec.time;
  const clock = new Clock(planSteps(problem, system, resumed?.progress), end, resumed?.progress.steps ?? 0);
  problem.mesh.adaptToStep(Math.min(shortestStep(clock.grid), end || 1));
  tryExact(problem);
  const timeAfter = (steps: number) => Math.min(end, placeOn({ ...clock.grid, taken: clock.grid.taken + steps }).time);
  checkProbesStayInside(problem, Math.ceil(clock.planned), timeAfter);
  return { system, clock, ...await setState(problem, resumed) };
}

/** The mesh of a motion with a state is known only once that is set, so here the steps are planned last. */
async function planFirstSteps(problem: Problem, chooser: StepChooser, resumed?: Resumed): Promise<RunPlan> {
  const { end } = problem.spec.time;
  const origin = Math.min(resumed?.progress.time ?? 0, end);
  if (!resumed) survey(problem, origin, end);
  const state = await setState(problem, resumed);
  const continued = resumed && continuedGrid(problem, resumed.progress);
  const grid = continued ?? chooser.first(origin);
  const clock = new Clock(grid, end, resumed?.progress.steps ?? 0);
  problem.mesh.adaptToStep(Math.min(grid.remembered?.firstStep ?? shortestStep(grid), end || 1));
  tryExact(problem, origin);
  checkProbesStayInside(problem, 0, () => origin);
  return { system: chooser.system, clock, chooser, ...state };
}

/** Plans the steps, and sets the state. */
export function planRun(problem: Problem, resumed?: Resumed): Promise<RunPlan> {
  const system = createSystem(problem);
  const motionDriver = MotionDriver.of(problem);
  if (!motionDriver) return planAhead(problem, system, resumed);
  return planFirstSteps(problem, new StepChooser(problem, system, motionDriver), resumed);
}
