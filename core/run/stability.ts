/** The automatic step, and the watch for a blow-up. Both measure the discrete operator itself, whatever its plugins. */
import { dot, largest, noise } from "../lists.ts";
import { brief } from "../options.ts";
import type { Problem } from "../problem.ts";
import type { System } from "../slots/stepper.ts";
import { eachCell, project } from "./fields.ts";
import { type Sample, sampleAt } from "./survey.ts";

/** A state of this size drowns sources and boundary data in round-off, which leaves the linear part of `f`. */
const LOUD = 2 ** 200;

/** The share of the stepper's stability radius that the automatic step uses. */
const SAFETY = 0.85;

/** The size of the largest eigenvalue at time `t`, by power iteration. It overwrites the state. */
function spectralRadius(problem: Problem, system: System, t: number): number {
  const { U, residual } = problem.engine.storage, dU = residual.subarray(0, U.length), random = noise();
  project(problem, t);
  eachCell(problem, (group, cell) => {
    group.U.write(cell, group.U.read(problem.work, cell).map((field) => field.map(() => LOUD * random())));
  });
  const settle = 10, count = 12;
  let logarithm = 0;
  for (let n = 0; n < settle + count; n++) {
    system.stage(t, 0, 1, 0);
    // The largest entry sees one stiff cell at once, where a sum over the mesh would take many rounds.
    const growth = largest(dU) / LOUD;
    if (!Number.isFinite(growth)) {
      throw new Error(`The equations are not finite at t = ${brief(t)}: check the plugins' formulas`);
    }
    if (growth < 1e-30) return 0;
    if (n >= settle) logarithm += Math.log(growth) / count;
    for (let i = 0; i < U.length; i++) U[i] = dU[i] / growth;
  }
  return Math.exp(logarithm);
}

/** Homes in on the time near the best of some samples at which one of their paces peaks. */
function peak(problem: Problem, samples: readonly Sample[], pace: number): Sample {
  for (let round = 0;; round++) {
    const k = samples.reduce((best, { paces }, i) => paces[pace] > samples[best].paces[pace] ? i : best, 0);
    const [before = samples[k], top, after = samples[k]] = [samples[k - 1], samples[k], samples[k + 1]];
    const flat = Math.min(before.paces[pace], after.paces[pace]) >= 0.97 * top.paces[pace];
    if (flat || round === 12) return top;
    const between = (a: Sample, b: Sample) => a === b ? [] : [sampleAt(problem, (a.time + b.time) / 2, a.time)];
    samples = [...new Set([before, ...between(before, top), top, ...between(top, after), after])];
  }
}

/** A step that is stable at the stiffest of the surveyed times. It overwrites the state. */
export function stableStep(problem: Problem, system: System, samples: readonly Sample[]): number {
  const stiffest: Sample[] = [];
  for (const candidate of [0, 1, 2].map((pace) => peak(problem, samples, pace))) {
    const covered = stiffest.some(({ paces }) => paces.every((pace, k) => candidate.paces[k] <= 1.03 * pace));
    if (!covered) stiffest.push(candidate);
  }
  const radius = Math.max(...stiffest.map(({ time }) => spectralRadius(problem, system, time)));
  return SAFETY * problem.stepper.stabilityRadius / radius;
}

/**
 * Returns a check that throws once the solution has blown up. Growth alone proves nothing, because sources and walls
 * feed the field. A blow-up is growth of a state that is too rough for the step, and that goes on without them.
 */
export function blowUpWatch(
  { engine, stepper }: Problem,
  system: System,
  advance: (t: number, dt: number) => unknown,
): (t: number, dt: number) => void {
  const { U, state, residual } = engine.storage, dU = residual.subarray(0, U.length);
  let cleared = dot(U, U);

  function growsByItself(t: number, dt: number, size: number): boolean {
    const factor = LOUD / 2 ** Math.round(Math.log2(size) / 2);
    for (let i = 0; i < U.length; i++) U[i] *= factor;
    system.stage(t, 0, dt, 0);
    let grows = dot(dU, dU) > (0.7 * stepper.stabilityRadius) ** 2 * dot(U, U);
    if (grows) {
      const saved = state.slice(), before = system.energy();
      advance(t, dt);
      grows = !(system.energy() <= before);
      state.set(saved);
    }
    for (let i = 0; i < U.length; i++) U[i] /= factor;
    residual.fill(0);
    return grows;
  }

  return (t, dt) => {
    const size = dot(U, U);
    if (size <= 16 * cleared + 1e-200) return void (cleared = Math.min(cleared, 4 * size));
    // The trial starts a step back, so that it asks nothing of the user's functions beyond the end.
    if (size < 1e300 && !growsByItself(Math.max(0, t - dt), dt, size)) return void (cleared = size);
    throw blowUp(t, dt);
  };
}

export function blowUp(t: number, dt: number): Error {
  return new Error(
    `The solution blew up by t = ${brief(t)}: the time step ${brief(dt)} is too large, or the scheme is unstable. ` +
      'Use a smaller "step" or "cfl", or leave both out for the automatic step',
  );
}
