/** Finds out why a solution blew up, so that the error advises only what helps. */
import { formatNumbers } from "../basics/options.ts";
import { clearFields } from "../problem/clear_fields.ts";
import type { Problem } from "../problem/problem.ts";
import { firstOverRanks, largestOverRanks } from "../ranks/reductions.ts";
import type { System } from "../slots/stepper.ts";
import { inversionAt } from "./geometry_checks.ts";
import { fillWithNoise, TRIAL_SIZE } from "./noise.ts";
import { stableStep } from "./stable_step.ts";
import { squeezeAt } from "./strain.ts";
import { emptyWalls } from "./wall_memory.ts";

/** A blow-up is noticed within this many steps, so the search for its cause goes back as far. */
const RECENT_STEPS = 8;

/** The trial's short steps are this many times shorter than a stable one. */
const REFINEMENT = 4;

/** Sources and boundary data that change the fields by less than this do not disturb a trial. */
const NEGLIGIBLE_DATA = 1e-6 * TRIAL_SIZE;

/** Energy that grows by this factor in a trial has clearly grown. */
const CLEAR_GROWTH = 1.1;

/** Growth lasts if halved steps keep this share of its logarithm. */
const LASTING_SHARE = 0.8;

/** Two trials whose growth differs by less than this factor grow alike. */
const SAME_GROWTH = 1.001;

/** The squares of fields of this size are about to overflow. */
const NEAR_OVERFLOW = 1e140;

/** What to do about equations that gain energy by themselves. */
export const GAIN_REMEDY =
  "A smaller step will not help. Check that the flux, the boundary conditions and the mass inverse cannot add energy";

/** The factor by which the energy of the blown-up `fields` grows over some steps, without sources and boundary data. */
function growthOver(
  problem: Problem,
  system: System,
  fields: Float64Array,
  { from, step, count }: { from: number; step: number; count: number },
): number {
  const U = problem.engine.storage.linear;
  const factor = TRIAL_SIZE / largestOverRanks(problem.ranks, fields);
  if (factor > 0 && factor < Infinity) {
    clearFields(problem, from);
    for (let i = 0; i < U.length; i++) U[i] = factor * fields[i];
    emptyWalls(problem);
  } else {
    fillWithNoise(problem, from);
  }
  const advance = problem.stepper.bind(system);
  const before = system.energy();
  for (let n = 0; n < count; n++) advance(from + n * step, step);
  return system.energy() / before;
}

/** What made the fields grow, found by repeating the last steps with shorter ones. It overwrites the state. */
function culpritOf(problem: Problem, system: System, t: number, dt: number): "step" | "equations" | "data" {
  const U = problem.engine.storage.linear;
  const fields = U.slice();
  // Data that are too large to be drowned would spoil the trials, and are the cause in any case.
  clearFields(problem, t);
  system.stage(t, 0, dt, 0);
  if (!(largestOverRanks(problem.ranks, system.residual.subarray(0, U.length)) < NEGLIGIBLE_DATA)) return "data";
  const stable = Math.min(dt, stableStep(problem, system, t));
  const count = Math.max(1, Math.min(RECENT_STEPS, Math.floor(t / stable)));
  const from = Math.max(0, t - count * stable);
  const trial = (parts: number) =>
    growthOver(problem, system, fields, { from, step: stable / parts, count: count * parts });
  const short = trial(REFINEMENT);
  // Growth that is the stepper's fault fades as the step shrinks. That of the equations stays as it is.
  if (short > CLEAR_GROWTH && trial(2 * REFINEMENT) > short ** LASTING_SHARE) return "equations";
  const overflowed = !(largestOverRanks(problem.ranks, fields) < NEAR_OVERFLOW);
  return overflowed && dt === stable && trial(1) <= SAME_GROWTH * short ? "data" : "step";
}

/** The error for a blow-up that was noticed at time `t`, with steps of `dt`. It overwrites the state. */
export function explainBlowUp(problem: Problem, system: System, t: number, dt: number): Error {
  const fault = `The solution blew up by t = ${formatNumbers(t)}`;
  const looks = problem.mesh.moving ? 2 * RECENT_STEPS : 0;
  for (let k = looks; k >= 0; k--) {
    const inversion = firstOverRanks(problem.ranks, inversionAt(problem, Math.max(0, t - k * dt / 2), true));
    if (inversion) return new Error(`${fault}. ${inversion}`);
  }
  const culprit = culpritOf(problem, system, t, dt);
  if (culprit === "data") {
    return new Error(
      `${fault}: its numbers overflow. ` +
        "Check the size of the initial, source and boundary data, and that no flux or boundary condition adds energy",
    );
  }
  if (culprit === "equations") {
    return new Error(`${fault}: the discrete equations gain energy by themselves. ${GAIN_REMEDY}`);
  }
  const { step, cfl = 1 } = problem.spec.time;
  const remedy = step === undefined && cfl <= 1
    ? 'Use a smaller "cfl"'
    : 'Use a smaller "step" or "cfl", or leave both out for the automatic step';
  const reasons = [`${fault}: the time step ${formatNumbers(dt)} is too large`, squeezeAt(problem, t) ?? [], remedy];
  return new Error(reasons.flat().join(". "));
}
