/** What a run can resolve, and the warnings for what it cannot. */
import type { Problem } from "../problem/problem.ts";
import { driverWatch, type Outlook } from "./driver_watch.ts";
import { warnOfDrownedMotion } from "./drowned_motion.ts";
import { meshFrequency, momentsUpTo } from "./mesh_frequency.ts";
import { warnOfPointSources } from "./point_sources.ts";
import { stepFrequency } from "./step_frequency.ts";

export interface Accuracy {
  /** The highest frequency that the mesh and the step carry well. */
  readonly resolvedFrequency: number;
  /** To be called with the time of each step. In a long run it sometimes looks further ahead. */
  watch(t: number): void;
}

/** Warns of all that can be known before the first step. It leaves the state alone. */
export function assessAccuracy(problem: Problem, outlook: Outlook): Accuracy {
  const { from, to, step } = outlook;
  const limits = {
    mesh: meshFrequency(problem, problem.mesh.state ? [from] : momentsUpTo(to)),
    step: stepFrequency(problem.stepper, step),
  };
  warnOfPointSources(problem, from);
  warnOfDrownedMotion(problem, from, to);
  return { resolvedFrequency: Math.min(limits.mesh, limits.step), watch: driverWatch(problem, limits, outlook) };
}
